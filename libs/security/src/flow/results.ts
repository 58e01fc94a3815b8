import type { Node } from '@ultrarust/syntax';
import { resultBy } from '../across/apply-summary';
import { secrecyOfResult } from '../tables/secret-names';
import type { Signature } from '../tables/signatures';
import { LOOKUPS, SEEDING, SOURCES, type SourceRow } from '../tables/sources';
import { matcher } from '../tables/table';
import { returnType } from '../types/members';
import { isNumber, isSequence, isUnknown, mayBeText, NUMBER, TEXT, type Type, UNKNOWN } from '../types/type';
import type { Applied } from './calls';
import type { Flow } from './flow';
import { Hazard, SIZE_HAZARDS, TEXT_HAZARDS } from './hazard';
import { resultType } from './result-type';
import { serverOf } from './servers';
import { alteredTaint, doubted, isData, isRandom, type Taint, taintFrom, union, withStep } from './taint';
import { concatenate } from './text';
import {
  altered,
  cleared,
  clearedTaints,
  constant,
  elementOf,
  itemsOf,
  join,
  joinAll,
  NOTHING,
  named,
  newValue,
  opaque,
  repeated,
  sequence,
  sourced,
  taintsOf,
  typed,
  type Value,
} from './value';

const isSeeding = matcher(SEEDING);
const isLookup = matcher(LOOKUPS);
const returnsOnlyCallback = matcher('.{map,and_then,filter_map}');

/** The value that a call returns. */
export function resultOf(flow: Flow, call: Applied): Value {
  const { names, signature, definition, node, args } = call;
  const source = SOURCES.first(names);
  let result: Value;
  if (definition) result = ownResult(flow, call, returnType(definition, call.owner));
  else if (source && source.kind !== 'weak-hash' && source.kind !== 'weak-cipher') result = newData(call, source);
  else if (isSeeding(...names)) result = seeded(call);
  else if (signature) result = knownResult(call, signature);
  else result = unknownResult(call.receiver ? UNKNOWN : constructedType(call), call.receiver, args, node);

  if (signature && result.type.name === 'HttpClient') result = altered(result, { taints: serverOf(call) });
  if (isFixedText(call)) result = cleared(result, TEXT_HAZARDS);
  if (call.algorithm?.length)
    result = altered(result, { taints: union(call.algorithm, result.taints.filter(isNoAlgorithm)) });
  if (isLookup(...names) && args[0]?.text !== undefined) result = named(result, args[0].text, node);
  return altered(result, { identity: result.identity ?? accessorIdentity(call) });
}

/** What a function of unknown effect returns. It is taken to hand on its receiver, and perhaps its arguments. */
export function unknownResult(type: Type, receiver: Value | undefined, args: readonly Value[], at: Node): Value {
  const own = receiver?.taints.filter(survivesUnknownCall) ?? [];
  const others = args.flatMap((value) =>
    value.taints
      .filter(survivesUnknownCall)
      .map((taint) => (value.type.name === 'Rng' ? drawn(taint, at) : doubted(taint))),
  );
  return typed(newValue({ type, taints: union(union(own, others), opaque(at).taints) }), type, at);
}

/** What its summaries say a workspace function returns. Without them, only its signature speaks for it. */
function ownResult(flow: Flow, call: Applied, type: Type): Value {
  const { definition, operands, receiver, written, name, node, at, summaries } = call;
  const parameters = definition?.node.child('parameters')?.children ?? [];
  for (const [index, argument] of written.entries()) {
    const position = index + (receiver ? 1 : 0);
    const parameter = parameters[position]?.child('pattern');
    if (parameter?.kind === 'identifier')
      flow.hitIfNameMatters('named', operands[position] ?? NOTHING, parameter.text, argument);
  }
  const result = summaries ? resultBy(summaries, call, type) : unknownResult(type, undefined, operands, node);
  const secrecy = mayBeText(type) ? secrecyOfResult(name) : undefined;
  if (secrecy === undefined || secrecy === 'material') return result;
  return altered(result, { taints: union(result.taints, [taintFrom({ kind: 'secret', at, what: name })]) });
}

function newData(call: Applied, { kind, what, returns, opensFile }: SourceRow): Value {
  const [path] = call.args;
  const isFixedFile = opensFile && path?.taints.every((taint) => !isData(taint));
  const server = returns === 'Response' ? serverOf(call) : undefined;
  const value = sourced(resultType(returns ?? '?', call), { kind, what, at: call.at, isFixedFile, server });
  // A size that was checked through the path holds for the file.
  return opensFile ? cleared(value, (path?.checked ?? 0) & Hazard.length) : value;
}

function seeded({ owner, subject, node }: Applied): Value {
  const type = { ...owner, name: 'Rng' };
  const isFromClock = subject.taints.some(({ source }) => source.kind === 'clock');
  if (subject.type.name !== 'Rng' && (isFromClock || subject.taints.length === 0)) {
    const what = isFromClock ? 'a generator seeded from the clock' : 'a generator with a fixed seed';
    return newValue({ type, taints: [taintFrom({ kind: 'weak-random', at: node, what })] });
  }
  return typed(newValue({ type, taints: subject.taints.filter(isRandom) }), type, node);
}

function knownResult(call: Applied, signature: Signature): Value {
  const { subject, node, at } = call;
  const type = resultType(signature.returns, call);
  const data = dataOf(call, signature, type);
  if (signature.unescapes)
    return newValue({
      type,
      taints: data.taints.map((taint) =>
        alteredTaint(taint, { cleared: taint.cleared & SIZE_HAZARDS, via: undefined }),
      ),
    });
  const step = (taint: Taint): Taint => {
    if (subject.type.name === 'Rng' && signature.from !== 'view') return drawn(taint, node);
    const isDecoded =
      signature.decodes &&
      isData(taint) &&
      (isNumber(type) || isUnknown(type) || (type.own !== undefined && call.name !== 'parse'));
    // A few bytes, however well their count is checked, can spell any number.
    const number = alteredTaint(taint, { decoded: true, cleared: taint.cleared & ~Hazard.magnitude, via: undefined });
    return isDecoded ? withStep(number, { at, message: 'A number is read from it.' }) : taint;
  };
  const keepsType = isUnknown(type) && (signature.from === 'element' || signature.from === 'either');
  return typed(
    altered(data, { type: keepsType || isSequence(type) ? data.type : type, taints: data.taints.map(step) }),
    type,
    at,
  );
}

function dataOf(call: Applied, { from, decodes }: Signature, type: Type): Value {
  const { subject, operands, args, node, names } = call;
  const last = operands.at(-1) ?? NOTHING;
  switch (from) {
    case 'view':
      if (type.name === 'Text' && isNumber(subject.type))
        return newValue({ type, taints: clearedTaints(subject.taints, TEXT_HAZARDS) });
      return operands.length === 0
        ? constant(type, '')
        : altered(subject, { parts: type.name === 'Text' ? undefined : subject.parts });
    case 'element':
      return altered(elementOf(subject, node), { identity: undefined });
    case 'either':
      // The fallback of a size or a test takes nothing from what a check of it shows.
      return altered(join(subject, last), {
        derivedFrom: subject.derivedFrom,
        whenTrue: last.symbol === 'false' ? subject.whenTrue : undefined,
      });
    case 'all':
      return newValue({ type, taints: taintsOf(operands.map(viaIdentity)) });
    case 'text':
      return concatenate(operands, node);
    case 'joined':
      return concatenate(
        [
          constant(TEXT, subject.parts?.known.has('0') ? '' : ' '),
          ...itemsOf(subject, node).flatMap((item) => [item, ...args]),
        ],
        node,
      );
    case 'callback':
      if (type.name === 'Iter') return repeated('Iter', call.name === 'flat_map' ? elementOf(last, node) : last);
      return returnsOnlyCallback(...names) ? altered(last, { place: undefined }) : joinAll(args);
    case 'last':
      return altered(last, { text: undefined, parts: undefined, checked: undefined });
    case 'pairs': {
      const [own, other] = [elementOf(subject, node), args[0] && elementOf(args[0], node)];
      return repeated('Iter', sequence('Tuple', other ? [own, other] : [constant(NUMBER), own]));
    }
    case 'measure':
      return newValue({
        type,
        taints: decodes ? subject.taints : [],
        derivedFrom: [subject.identity ?? [], subject.derivedFrom ?? []].flat().slice(0, 4),
      });
    case 'digest': {
      const taints = taintsOf(operands).filter(({ source }) => source.kind !== 'secret');
      return newValue({ type, taints: clearedTaints(taints, TEXT_HAZARDS | Hazard.length) });
    }
    case 'elsewhere':
      return opaque(node, type);
    case 'nothing':
      return constant(type, type.name === 'Text' ? '' : undefined);
    default:
      return newValue({ type, taints: subject.taints });
  }
}

/** `Type::new(…)` and its like are taken to make that type. */
function constructedType({ owner, name }: Applied): Type {
  const isOwnConstructor = /^(new|default|from|try_from|parse|from_str)$/.test(name);
  return owner.own && !isOwnConstructor ? UNKNOWN : owner;
}

/** `entry.name()` and `query.get("id")` give the same value each time, so a check of one call holds for the next. */
function accessorIdentity({ receiver, args, name }: Applied): Value['identity'] {
  if (/^(next|pop|read|recv|get_[ui]|take|remove|gen|random)/.test(name)) return undefined;
  const keys = args.map(({ text, taints }) => (taints.length === 0 ? text : undefined));
  return keys.includes(undefined) ? undefined : receiver?.identity?.part(`${name}(${keys.join()})`);
}

function viaIdentity(value: Value): Value {
  return altered(value, {
    taints: value.taints.map((taint) => alteredTaint(taint, { via: taint.via ?? value.identity })),
  });
}

/** Each draw from a generator is a flow of its own. */
export function drawn(taint: Taint, site: Node): Taint {
  return isRandom(taint) ? alteredTaint(taint, { site }) : taint;
}

function survivesUnknownCall({ source: { kind } }: Taint): boolean {
  return kind !== 'secret' && kind !== 'weak-cipher';
}

function isNoAlgorithm({ source: { kind } }: Taint): boolean {
  return kind !== 'weak-hash' && kind !== 'weak-cipher';
}

/** What a plain enum says of itself, and text that lives for ever, is one of a few constants. */
function isFixedText({ receiver, args, definition }: Applied): boolean {
  if (receiver?.type.isInert && args.length === 0) return true;
  return definition?.node.child('return_type')?.text.includes("&'static str") === true;
}
