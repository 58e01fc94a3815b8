import { getOrSet } from '@ultrarust/core';
import type { Span } from '@ultrarust/syntax';
import type { Applied } from '../flow/calls';
import { common, factsAbout, type Outcomes } from '../flow/facts';
import type { Flow } from '../flow/flow';
import { Hazard, PATH_HAZARDS, TEXT_HAZARDS } from '../flow/hazard';
import { drawn } from '../flow/results';
import {
  alteredTaint,
  doubted,
  type Identity,
  isData,
  isRandom,
  isUntrusted,
  type Taint,
  taintFrom,
  union,
  withStep,
} from '../flow/taint';
import {
  altered,
  cleared,
  composite,
  type Fact,
  fieldOf,
  join,
  joinAll,
  NOTHING,
  opaque,
  typed,
  unknownAt,
  type Value,
} from '../flow/value';
import { isNumber, isSequence, isUnknown, mayBeText, type Type } from '../types/type';
import { afterHop, isField } from './boundary';
import type { Summary } from './summary';

type Site = Pick<Applied, 'operands' | 'node' | 'at' | 'name'>;

/** What a call returns, with its operands in the place of the callee's parameters. */
export function resultBy(summaries: readonly Summary[], call: Site, declared: Type): Value {
  const { operands, node } = call;
  const results = summaries.map(({ result }) =>
    altered(instantiated(result, call), {
      identity: operandFor(result.identity, call)?.identity,
      derivedFrom: result.derivedFrom?.flatMap((identity) => operandFor(identity, call)?.identity ?? []),
    }),
  );
  const result = joinAll(results);
  // What is picked with a generator's help holds none of its data, and is as random all the same.
  const generators = operands.filter(({ type }) => type.name === 'Rng').flatMap(({ taints }) => taints);
  const draws = result.parts?.known.size ? [] : generators.filter(isRandom).map((taint) => drawn(taint, node));
  const isOpen = declared.own?.node.kind === 'trait_item' && result.type.own !== undefined;
  return typed(altered(result, { taints: union(result.taints, draws) }), isOpen ? result.type : declared, node);
}

/** Stores what a call writes through its operands, and what its returning at all shows of them. */
export function applyEffects(flow: Flow, summaries: readonly Summary[], call: Site): void {
  flow.state.assume(factsBy(flow, summaries, 'always', call));
  for (const [index, operand] of call.operands.entries()) {
    if (!operand.place || !summaries.some(({ changes }) => changes.has(index))) continue;
    const values = summaries.map(({ changes }) => {
      const changed = changes.get(index);
      return changed ? instantiated(changed, call) : operand;
    });
    flow.write(
      operand.place,
      typed(altered(joinAll(values), { identity: undefined }), operand.type, call.node),
      call.node,
    );
  }
}

export function outcomesBy(flow: Flow, summaries: readonly Summary[], call: Site): Outcomes {
  return {
    whenTrue: factsBy(flow, summaries, 'whenTrue', call),
    whenFalse: factsBy(flow, summaries, 'whenFalse', call),
  };
}

/** What the callee gives to the callback that comes after the call's operands so far. */
export function callbackArgumentsBy(summaries: readonly Summary[], call: Site): Value[] {
  const args: Value[] = [];
  for (const { callbacks } of summaries) {
    for (const [index, value] of (callbacks.get(call.operands.length) ?? []).entries())
      args[index] = join(args[index] ?? NOTHING, instantiated(value, call));
  }
  return args;
}

function factsBy(flow: Flow, summaries: readonly Summary[], when: 'always' | keyof Outcomes, call: Site): Fact[] {
  const translated = ({ identity, clears }: Fact): Fact[] => {
    const value = operandFor(identity, call);
    const isInside = clears & Hazard.outside && value?.isCanonical;
    return value ? factsAbout(flow, value, isInside ? clears | PATH_HAZARDS : clears, call.node) : [];
  };
  return summaries.map((summary) => summary[when].flatMap(translated)).reduce((a, b) => common(a, b));
}

/** The caller's value for one that the callee reached from a parameter. */
function operandFor(identity: Identity | undefined, { operands, node }: Site): Value | undefined {
  if (!identity?.access) return undefined;
  let value = operands[identity.access.index];
  for (const name of identity.access.path) {
    if (!value) break;
    value = isField(name)
      ? fieldOf(value, name, node)
      : altered(NOTHING, { taints: value.taints, identity: value.identity?.part(name) });
  }
  return value;
}

function instantiated(value: Value, call: Site): Value {
  if (value.taints.every(({ source }) => source.kind === 'unknown' || source.kind === 'local')) return value;
  const { parts, checked = 0 } = value;
  const unlisted = parts?.rest ?? value.taints;
  const same = unchangedOperand(value, unlisted, call);
  if (same && !parts)
    return cleared(altered(same, { place: undefined, whenTrue: undefined, whenFalse: undefined }), checked);
  const substituted = (taints: readonly Taint[]): readonly Taint[] =>
    taints.reduce<readonly Taint[]>((all, taint) => union(all, substituteOnce(taint, call)), []);
  if (!parts) return altered(value, { taints: substituted(value.taints), identity: undefined, derivedFrom: undefined });

  const inherited = [...(same?.parts?.known ?? [])].map(
    ([name, part]) => [name, cleared(part, same?.checked ?? 0)] as const,
  );
  const own = [...parts.known].map(([name, part]) => [name, instantiated(part, call)] as const);
  const whole = composite(value.type, [...inherited, ...own], same?.parts?.rest ?? substituted(unlisted));
  const marks = value.taints.filter((taint) => !isData(taint));
  return cleared(altered(whole, { text: value.text, taints: union(whole.taints, substituted(marks)) }), checked);
}

/** The operand that a struct is, apart from its listed parts. Handed on whole, it keeps its own fields apart. */
function unchangedOperand({ type, parts }: Value, taints: readonly Taint[], call: Site): Value | undefined {
  const [only, second] = taints;
  if (!only?.source.parameter || second || only.doubted || only.spliced || only.decoded || only.cleared)
    return undefined;
  const operand = selected(only, call);
  if (type.own) return operand.type.own?.node === type.own.node ? operand : undefined;
  return isUnknown(type) && !parts && only.steps.length === 0 && operand.type.own ? operand : undefined;
}

const substitutions = new WeakMap<Site, Map<Taint, readonly Taint[]>>();

/** The fields of a large struct mostly hold the same few flows. */
function substituteOnce(taint: Taint, call: Site): readonly Taint[] {
  const known = getOrSet(substitutions, call, () => new Map<Taint, readonly Taint[]>());
  return getOrSet(known, taint, () => substitute(taint, call));
}

/** The flows in the caller that one flow in the callee stands for. */
function substitute(taint: Taint, call: Site): readonly Taint[] {
  const { node, at, name } = call;
  const { source } = taint;
  if (source.server?.some((chooser) => chooser.source.parameter)) {
    const server = source.server
      .flatMap((chooser) => substitute(chooser, call))
      .filter(({ spliced }) => spliced !== 'inner');
    return [
      afterHop(alteredTaint(taint, { source: { ...source, server: union([], server) } }), {
        at,
        message: `It comes out of \`${name}\`.`,
      }),
    ];
  }
  if (!source.parameter) return [afterHop(drawn(taint, node), { at, message: `It comes out of \`${name}\`.` })];
  const operand = selected(taint, call);
  const isDigested = (~taint.cleared & (TEXT_HAZARDS | Hazard.length)) === 0;
  const steps = taint.steps.filter(({ isMinor }) => !isMinor);
  const through = { at, message: `It goes through \`${name}\`.`, isMinor: steps.length === 0 };
  const isPlain = taint.cleared === 0 && !taint.spliced && !taint.decoded;
  // Context such as a database or settings goes into every call. What unknown code makes of it is just not constant.
  const isContext =
    taint.doubted && !mayBeText(operand.type) && !isNumber(operand.type) && operand.type.name !== 'Path';
  const isDull = (given: Taint): boolean => isData(given) && !isUntrusted(given) && !given.decoded && !taint.decoded;
  const isBlurred = (given: Taint): boolean =>
    isDull(given) && (isContext || (taint.doubted && given.doubted)) === true;
  const flows = operand.taints.some(isBlurred)
    ? [alteredTaint(taintFrom(unknownAt(node)), { cleared: taint.cleared })]
    : [];
  for (const given of operand.taints) {
    if (isBlurred(given)) continue;
    const { kind } = given.source;
    if (operand.type.name === 'Rng' && isRandom(given)) flows.push(drawn(given, node));
    else if (!isData(given)) {
      // What a field is says nothing of what unknown code makes of the struct's content.
      const isLost = kind === 'secret' ? taint.doubted || given.doubted || isDigested : taint.doubted && taint.part;
      if (!isLost) flows.push(taint.doubted ? doubted(given) : given);
    } else if (isPlain && (kind === 'unknown' || given.doubted)) flows.push(given);
    else if (taint.doubted && !taint.decoded) flows.push(doubted(isPlain ? given : reshaped(given, taint, undefined)));
    else {
      const passed = withStep(reshaped(given, taint, operand.type.own ? undefined : operand.identity), through);
      flows.push(steps.reduce(withStep, taint.doubted ? doubted(passed) : passed));
    }
  }
  return flows;
}

/** A flow of the caller, with what the callee did to its parameter. */
function reshaped(given: Taint, inCallee: Taint, via: Identity | undefined): Taint {
  const { cleared, spliced, decoded, site } = inCallee;
  return alteredTaint(given, {
    // A few bytes, however well their count is checked, can spell any number.
    cleared: (decoded ? given.cleared & ~Hazard.magnitude : given.cleared) | cleared,
    spliced: given.spliced === 'inner' ? 'inner' : (spliced ?? given.spliced),
    decoded: given.decoded ?? decoded,
    site: given.site ?? site,
    via: decoded ? undefined : (given.via ?? via),
  });
}

function selected({ source, part }: Taint, { operands, node }: Site): Value {
  const operand = operands[source.parameter?.index ?? -1] ?? opaque(node);
  return (part?.path ?? []).reduce((value, field) => partOf(value, field, node), operand);
}

/** The callee may have reached the field through a list or a conversion. If in doubt, all of the value is in it. */
export function partOf(value: Value, field: string, at: Span): Value {
  const { parts, type } = value;
  if (parts && isSequence(type) && parts.rest.length === 0)
    return cleared(joinAll([...parts.known.values()].map((item) => partOf(item, field, at))), value.checked ?? 0);
  return !parts || parts.known.has(field) || parts.rest.length > 0 ? fieldOf(value, field, at) : value;
}
