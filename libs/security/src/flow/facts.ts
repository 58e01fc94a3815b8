import type { Node } from '@ultrarust/syntax';
import { COMPONENT_HAZARDS } from '../tables/guards';
import { BOOL, isNumber } from '../types/type';
import type { Flow } from './flow';
import { ALL_HAZARDS, Hazard, hazardsNeeding, PATH_HAZARDS, SIZE_HAZARDS } from './hazard';
import { isUntrusted, threatens } from './taint';
import type { Fact, Value } from './value';
import { altered, newValue } from './value';

/** What follows from a test's outcome. */
export type Outcomes = Pick<Value, 'whenTrue' | 'whenFalse'>;

const MOST_FACTS = 32;

export function condition({ whenTrue, whenFalse }: Outcomes): Value {
  return newValue({ type: BOOL, taints: [], whenTrue, whenFalse });
}

export function negated({ whenTrue, whenFalse }: Outcomes): Outcomes {
  return { whenTrue: whenFalse, whenFalse: whenTrue };
}

export function both(a: Outcomes, b: Outcomes): Outcomes {
  return { whenTrue: combined(a.whenTrue, b.whenTrue), whenFalse: common(a.whenFalse, b.whenFalse) };
}

/** What follows if two accounts of one test both hold. */
export function together(a: Outcomes, b: Outcomes): Outcomes {
  return { whenTrue: combined(a.whenTrue, b.whenTrue), whenFalse: combined(a.whenFalse, b.whenFalse) };
}

export function either(a: Outcomes, b: Outcomes): Outcomes {
  return negated(both(negated(a), negated(b)));
}

/** The facts that `value` is free of `hazards`. A test of a number says nothing of the text that it measures. */
export function factsAbout(flow: Flow, value: Value, hazards: number, node: Node): Fact[] {
  const isPieceOfText = value.type.name === 'Byte' && !value.derivedFrom;
  const clears = isNumber(value.type) && !isPieceOfText ? hazards & SIZE_HAZARDS : hazards;
  if (clears & PATH_HAZARDS && value.taints.length > 0) {
    const other = altered(value, { checked: clears });
    flow.record({ kind: 'path-check', node, at: node, name: '', value, other });
  }
  const identities = [...(value.identity ? [value.identity] : []), ...(value.derivedFrom ?? [])];
  return identities.map((identity) => ({ identity, clears }));
}

/** What follows from `a == b`. */
export function equality(flow: Flow, a: Value, b: Value, node: Node): Outcomes {
  const oneWay = (value: Value, other: Value): Outcomes => {
    if (other.taints.some(isUntrusted) || value.taints.length === 0) return {};
    const variant = other.symbol?.match(/Component::(\w+)$/)?.[1] ?? '';
    const excluded = excludedBy(other) || COMPONENT_HAZARDS.get(variant);
    if (excluded) return { whenFalse: factsAbout(flow, value, excluded, node) };
    const isAllowListed =
      other.taints.length === 0 || value.taints.some(isUntrusted) || isAgainstOwnState(value, other);
    return isAllowListed ? { whenTrue: factsAbout(flow, value, ALL_HAZARDS, node) } : {};
  };
  return together(oneWay(a, b), oneWay(b, a));
}

/** The hazards that are ruled out if no piece of a value is this text. */
export function excludedBy(piece: Value | undefined): number {
  return piece?.text === '..' ? Hazard.parent : piece?.type.name === 'Char' ? hazardsNeeding(piece.text) : 0;
}

/** As in `self.tools.iter().any(|tool| tool == name)`. */
function isAgainstOwnState(value: Value, other: Value): boolean {
  const isArgument = value.taints.some(({ source }) => source.parameter && !source.parameter.isSelf);
  return isArgument && other.taints.every(({ source }) => source.parameter?.isSelf);
}

/** What follows from `smaller < larger`. */
export function ordering(flow: Flow, smaller: Value, larger: Value, node: Node): Outcomes {
  const bounded = (value: Value, bound: Value): Fact[] =>
    isBound(bound) ? factsAbout(flow, value, SIZE_HAZARDS, node) : [];
  return { whenTrue: bounded(smaller, larger), whenFalse: bounded(larger, smaller) };
}

/** Whether a number can serve as a limit: the input does not choose it, and it is not the largest there is. */
export function isBound(value: Value): boolean {
  const isChosen = value.taints.some(
    (taint) => (taint.decoded || isUntrusted(taint)) && threatens(taint, Hazard.magnitude),
  );
  return !isChosen && !isLargestNumber(value);
}

export function isLargestNumber({ symbol }: Value): boolean {
  return /^(std::)?[ui](64|128|size)::MAX$/.test(symbol ?? '');
}

export function combined(a: readonly Fact[] = [], b: readonly Fact[] = []): readonly Fact[] {
  if (a.length === 0 || b.length === 0) return a.length === 0 ? b : a;
  const clearsOf = new Map(a.map(({ identity, clears }) => [identity, clears]));
  for (const { identity, clears } of b) clearsOf.set(identity, clears | (clearsOf.get(identity) ?? 0));
  return [...clearsOf].slice(-MOST_FACTS).map(([identity, clears]) => ({ identity, clears }));
}

export function common(a: readonly Fact[] = [], b: readonly Fact[] = []): Fact[] {
  return a.flatMap(({ identity, clears }) => {
    const other = b.find((fact) => fact.identity === identity);
    return other ? [{ identity, clears: clears & other.clears }] : [];
  });
}
