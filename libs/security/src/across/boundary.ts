import type { SourceFile, Span } from '@ultrarust/syntax';
import type { State } from '../flow/state';
import { alteredTaint, type Identity, type Step, type Taint, union, withStep } from '../flow/taint';
import { altered, composite, fieldOf, newValue, type Value } from '../flow/value';

const DEEPEST_PART = 3;
const MOST_HOPS = 10;
/** What a program fetches becomes its own model of the world within a few calls, and then is in everything. */
const MOST_HOPS_OF_A_RESPONSE = 3;

/** The value with the checks of its fields written into it, since no other function knows of those checks. */
export function settled(state: State, value: Value, at: Span, depth = 0): Value {
  if (!state.hasChecks || value.taints.length === 0) return value;
  const whole = state.refined(value);
  if (depth === DEEPEST_PART) return whole;
  const checked = [...(whole.identity?.parts ?? [])]
    .filter(([name, part]) => isField(name) && isChecked(state, part, depth))
    .map(([name]) => [name, fieldOf(whole, name, at)] as const);
  const before = [...(whole.parts?.known ?? []), ...checked];
  const after = before.map(([name, part]) => [name, settled(state, part, at, depth + 1)] as const);
  if (after.every(([, part], index) => part === before[index]?.[1]) && checked.length === 0) return whole;
  return altered(whole, { parts: composite(whole.type, after, whole.parts?.rest ?? whole.taints).parts });
}

function isChecked(state: State, identity: Identity, depth: number): boolean {
  if (state.checksOf(identity) !== 0) return true;
  return (
    depth < DEEPEST_PART && [...(identity.parts?.values() ?? [])].some((part) => isChecked(state, part, depth + 1))
  );
}

/** Whether a part of an identity is a field, rather than an accessor or an index. */
export function isField(name: string): boolean {
  return /^\w+$/.test(name);
}

/** The value with `change` made to each of its flows, and without what means something only in one function. */
export function carried(value: Value, change: (taint: Taint) => Taint | undefined): Value {
  const { type, text, symbol, checked, isCanonical, command, functionItem, parts } = value;
  const changed = (taints: readonly Taint[]): readonly Taint[] =>
    union(
      [],
      taints.map(change).filter((taint) => taint !== undefined),
    );
  return newValue({
    type,
    taints: changed(value.taints),
    parts: parts && {
      known: new Map([...parts.known].map(([name, part]) => [name, carried(part, change)])),
      rest: changed(parts.rest),
      size: parts.size,
    },
    text,
    symbol,
    checked,
    isCanonical,
    command,
    functionItem,
  });
}

/** A flow that leaves a function of `file`. Whatever in it names no file yet was made there. */
export function leaving(taint: Taint, file: SourceFile): Taint {
  taint.source.file ??= file;
  for (const step of taint.steps) step.file ??= file;
  return taint.via ? alteredTaint(taint, { via: undefined }) : taint;
}

/** The flow one function further on. Each call blurs what is in which field, so in the end it is in doubt. */
export function afterHop(taint: Taint, step: Step): Taint {
  if (taint.source.kind === 'unknown') return taint;
  const isFar = taint.hops >= (taint.source.server ? MOST_HOPS_OF_A_RESPONSE : MOST_HOPS);
  return alteredTaint(withStep(taint, step), { hops: taint.hops + 1, doubted: taint.doubted ?? (isFar || undefined) });
}
