import { outcomesBy } from '../across/apply-summary';
import type { Summary } from '../across/summary';
import { CANONICALISERS, CHECKS, type Check, type GuardRow, SANITISERS } from '../tables/guards';
import { matcher } from '../tables/table';
import { isInert } from '../types/type';
import type { Applied } from './calls';
import { factsAbout, isBound, negated, type Outcomes, together } from './facts';
import type { Flow } from './flow';
import { Hazard, hazardsNeeding, TEXT_HAZARDS } from './hazard';
import { isUntrusted, type Taint } from './taint';
import { altered, cleared, clearedTaints, type Fact, type Value } from './value';

const isCanonicaliser = matcher(CANONICALISERS);

/** The result of a call, with the hazards that it removes and with what its outcome shows. */
export function applyGuards(flow: Flow, call: Applied, result: Value): Value {
  const { names, subject, args } = call;
  if (isCanonicaliser(...names))
    return altered(result, { isCanonical: true, derivedFrom: subject.identity && [subject.identity] });

  let value = result;
  for (const { clears, needsBound } of SANITISERS.all(names)
    .filter((row) => applies(row, call))
    .slice(0, 1)) {
    const limits = clears === Hazard.magnitude && call.name === 'min' ? call.operands : args.slice(-1);
    if (call.summaries) value = sanitisedByName(value, clears);
    else if (!needsBound || limits.some(isBound)) value = cleared(altered(value, { identity: undefined }), clears);
  }
  if (/^(filter|find|take_while)$/.test(call.name)) value = filtered(value, call);

  const check = CHECKS.all(names).find((row) => applies(row, call));
  if (!check) flow.summary.noteCall(call);
  const outcomes = call.summaries
    ? outcomesOfBody(flow, call, call.summaries, check)
    : check
      ? withDenyList(flow, call, outcomesOfCheck(flow, call, check))
      : outcomesOfAdapter(flow, call, value);
  return outcomes ? altered(value, { whenTrue: outcomes.whenTrue, whenFalse: outcomes.whenFalse }) : value;
}

/** A sanitiser's name speaks only for the flows that its body sends through code that cannot be read. */
function sanitisedByName(result: Value, clears: number): Value {
  const vouched = (taint: Taint): number => {
    if (taint.doubted || taint.source.kind === 'unknown') return clears;
    // What deals with single quotes may be meant for a shell as well as for SQL.
    return taint.cleared & Hazard.sql ? clears & Hazard.shell : 0;
  };
  if (result.taints.every((taint) => (vouched(taint) & ~taint.cleared) === 0)) return result;
  const taints = result.taints.flatMap((taint) => clearedTaints([taint], vouched(taint)));
  return altered(result, { taints, parts: undefined, identity: undefined });
}

/** Likewise, a validator's name speaks only for the operands that its body hands to code that cannot be read. */
function outcomesOfBody(flow: Flow, call: Applied, summaries: Summary[], check: Check | undefined): Outcomes {
  const shown = outcomesBy(flow, summaries, call);
  if (!check) return shown;
  flow.summary.noteCall(call);
  const facts = call.operands
    .filter((value, index) => !isStream(value) && summaries.some(({ unexplained }) => unexplained.has(index)))
    .flatMap((value) => factsAbout(flow, value, check.clears, call.node));
  return together(shown, check.when ? { whenTrue: facts } : { whenFalse: facts });
}

/** What is not among some constant characters is none of them. */
function withDenyList(flow: Flow, { name, subject, args: [sought], node }: Applied, outcomes: Outcomes): Outcomes {
  if (name !== 'contains' || !sought) return outcomes;
  const [list, value] = subject.taints.length === 0 ? [subject, sought] : [sought, subject];
  const isCharacters = list.type.name === 'Char' || list.type.args[0]?.name === 'Char' || sought.type.name === 'Char';
  const hazards = list.taints.length === 0 && (isCharacters || list.text?.length === 1) ? hazardsNeeding(list.text) : 0;
  return hazards === 0 ? outcomes : together(outcomes, { whenFalse: factsAbout(flow, value, hazards, node) });
}

/** Whatever is checked of a stream, what it yields next has not been seen. */
function isStream({ type }: Value): boolean {
  return /^(Socket|Reader|File|Body)$/.test(type.name);
}

function applies({ given, replacement, on, receiver }: GuardRow, call: Applied): boolean {
  if (receiver === 'canonical' && !call.subject.isCanonical) return false;
  if (receiver === 'trusted' && call.subject.taints.some(isUntrusted)) return false;
  if (receiver === 'component' && !((call.subject.checked ?? 0) & Hazard.separator)) return false;
  return fits(given, call.args[0]) && fits(replacement, call.args[1]) && fits(on, call.receiver);
}

function fits(pattern: RegExp | undefined, value: Value | undefined): boolean {
  if (!pattern) return true;
  return (
    value?.text !== undefined && pattern.test(value.type.args[0]?.name === 'Char' ? `[${value.text}]` : value.text)
  );
}

function outcomesOfCheck(flow: Flow, call: Applied, { about, when, clears }: Check): Outcomes {
  const values =
    about === 'subject' ? [call.subject] : about === 'arguments' || call.args.length > 0 ? call.args : call.operands;
  const whenTrue = values
    .filter((value) => !isStream(value))
    .flatMap((value) => factsAbout(flow, value, clears, call.node));
  return when ? { whenTrue } : { whenFalse: whenTrue };
}

/** The calls that hand on what their receiver or their closure shows. */
function outcomesOfAdapter(flow: Flow, call: Applied, result: Value): Outcomes | undefined {
  const { name, subject, args, node, definition } = call;
  if (definition) return undefined;
  const test: Outcomes = args.at(-1) ?? {};
  const aboutOthers = (facts: readonly Fact[] = []): Fact[] =>
    facts.filter(({ identity }) => identity !== subject.identity);
  switch (name) {
    case 'is_ok':
    case 'is_some':
    case 'then':
    case 'then_some':
      return subject;
    case 'is_err':
    case 'is_none':
      return negated(subject);
    case 'is_some_and':
    case 'is_ok_and':
    case 'is_none_or':
    case 'map_or':
      return test;
    case 'all':
      return { whenTrue: test.whenTrue, whenFalse: aboutOthers(test.whenFalse) };
    case 'any':
    case 'find':
    case 'position':
      return { whenTrue: aboutOthers(test.whenTrue), whenFalse: test.whenFalse };
    case 'contains':
      return withDenyList(flow, call, {});
    case 'starts_with':
    case 'strip_prefix':
      return subject.identity?.access && subject.type.name === 'Path'
        ? { whenTrue: [{ identity: subject.identity, clears: Hazard.outside }] }
        : undefined;
    case 'parse':
      return isInert(result.type) ? { whenTrue: factsAbout(flow, subject, TEXT_HAZARDS, node) } : undefined;
    default:
      return undefined;
  }
}

/** What passes a filter has passed its test. */
function filtered(result: Value, { subject, args }: Applied): Value {
  const passed = args[0]?.whenTrue?.find(({ identity }) => identity === subject.identity);
  return cleared(altered(result, { identity: undefined }), passed?.clears ?? 0);
}
