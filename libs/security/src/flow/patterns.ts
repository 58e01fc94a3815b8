import { type Node, plainName, segmentsOf } from '@ultrarust/syntax';
import { COMPONENT_HAZARDS } from '../tables/guards';
import { TEXT, UNKNOWN } from '../types/type';
import { literalValue } from './evaluate';
import { either, excludedBy, factsAbout, negated, type Outcomes } from './facts';
import type { Flow } from './flow';
import { ALL_HAZARDS, Hazard, PATH_HAZARDS } from './hazard';
import { altered, cleared, elementOf, fieldOf, newValue, opaque, type Value } from './value';

/** Declares the variables of a pattern. `written` is the expression that gave the value. */
export function bind(flow: Flow, root: Node | undefined, whole: Value, written: Node | undefined): void {
  const pending = root ? [{ pattern: root, value: whole }] : [];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { pattern, value } = next;
    if (isVariable(pattern)) {
      const name = plainName(pattern.text);
      flow.declare(name, pattern, written ? flow.labelled(value, name, written) : value);
    }
    for (const [inner, part] of destructure(flow, pattern, value)) pending.push({ pattern: inner, value: part });
  }
}

/** What follows from a value matching a pattern, or not. */
export function outcomesOf(flow: Flow, pattern: Node | undefined, value: Value): Outcomes {
  if (!pattern) return {};
  const alternatives: Outcomes[] = [];
  const pending = [pattern];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.kind === 'or_pattern' || next.kind === 'reference_pattern') pending.push(...next.children);
    else if (next.kind === 'captured_pattern') pending.push(...next.children.slice(1));
    else if (isSuccess(next) && next.children[1] && isRefutable(next.children[1])) pending.push(next.children[1]);
    else alternatives.push(outcomesOfOne(flow, next, value));
  }
  return alternatives.length > 0 ? alternatives.reduce(either) : {};
}

function outcomesOfOne(flow: Flow, pattern: Node, value: Value): Outcomes {
  const name = constructorName(pattern);
  const about = (hazards: number) => factsAbout(flow, value, hazards, pattern);
  if (isSuccess(pattern) || pattern.text === 'true') return value;
  if (name === 'None' || name === 'Err' || pattern.text === 'false') return negated(value);
  if (name === 'Normal' || name === 'CurDir') return { whenTrue: about(PATH_HAZARDS) };
  const excluded = excludedBy(literalValue(pattern)) || COMPONENT_HAZARDS.get(name);
  if (excluded) return { whenFalse: about(excluded) };
  if (pattern.kind === 'range_pattern' && !pattern.child('right')) return { whenFalse: about(Hazard.magnitude) };
  const isConstant = /_literal$|^range_pattern$/.test(pattern.kind) || /^[A-Z][A-Z\d_]+$/.test(name);
  return isConstant ? { whenTrue: about(ALL_HAZARDS) } : {};
}

function destructure(flow: Flow, pattern: Node, value: Value): (readonly [Node, Value])[] {
  const inner = pattern.children.filter(({ field, kind }) => field !== 'type' && kind !== 'mutable_specifier');
  const name = constructorName(pattern);
  switch (pattern.kind) {
    case 'ref_pattern':
    case 'mut_pattern':
    case 'reference_pattern':
    case 'captured_pattern':
    case 'or_pattern':
      return inner.map((child) => [child, value]);
    case 'slice_pattern':
      return inner.map((child) => [child, altered(elementOf(value, child), { identity: undefined })]);
    case 'struct_pattern':
      return inner.flatMap((field) => {
        const written = field.child('name');
        if (!written) return [];
        return [[field.child('pattern') ?? written, fieldOf(value, plainName(written.text), written, name)] as const];
      });
    case 'tuple_struct_pattern':
      if (isSuccess(pattern))
        return inner.map((child) => [child, altered(value, { whenTrue: undefined, whenFalse: undefined })]);
      if (name === 'Err') return inner.map((child) => [child, opaque(child)]);
      if (name === 'Normal')
        return inner.map((child) => [child, cleared(altered(value, { type: TEXT }), PATH_HAZARDS)]);
      if (isOutsideWrapper(flow, pattern, value)) return inner.map((child) => [child, unwrapped(value)]);
      return positional(inner, value, name);
    case 'tuple_pattern':
      return inner.length === 1 && !pattern.text.includes(',')
        ? inner.map((child) => [child, value])
        : positional(inner, value);
    default:
      return [];
  }
}

function positional(patterns: Node[], value: Value, variant?: string): [Node, Value][] {
  const gap = patterns.findIndex(({ kind }) => kind === 'remaining_field_pattern');
  return patterns.map((child, index) => [
    child,
    gap !== -1 && index > gap
      ? newValue({ type: UNKNOWN, taints: value.taints })
      : fieldOf(value, String(index), child, variant),
  ]);
}

/** `Json(body)` opens a wrapper that the types read through. */
function isOutsideWrapper(flow: Flow, pattern: Node, { type }: Value): boolean {
  if (!type.isWrapped && !type.origin?.only) return false;
  return !flow.scope.resolve(segmentsOf(pattern.child('type')) ?? [], 'value').item;
}

function unwrapped(value: Value): Value {
  return altered(value, { type: { ...value.type, isWrapped: false } });
}

function isVariable({ kind, text }: Node): boolean {
  return (kind === 'identifier' || kind === 'shorthand_field_identifier' || kind === 'self') && !/^\p{Lu}/u.test(text);
}

function isSuccess(pattern: Node): boolean {
  return pattern.kind === 'tuple_struct_pattern' && /^(Some|Ok)$/.test(constructorName(pattern));
}

function isRefutable({ kind }: Node): boolean {
  return /_literal$|^(or|range|captured|tuple_struct)_pattern$|^scoped_identifier$/.test(kind);
}

function constructorName(pattern: Node): string {
  return segmentsOf(pattern.child('type') ?? pattern)?.at(-1) ?? '';
}
