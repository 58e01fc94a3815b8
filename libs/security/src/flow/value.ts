import type { Node, Span } from '@ultrarust/syntax';
import { secrecyOf } from '../tables/secret-names';
import { fieldType } from '../types/members';
import {
  BOOL,
  completed,
  type Definition,
  elementTypeOf,
  family,
  isInert,
  isSequence,
  isUnknown,
  mayBeText,
  type Type,
  UNKNOWN,
} from '../types/type';
import type { CommandLine } from './command-line';
import { ALL_HAZARDS, Hazard, TEXT_HAZARDS } from './hazard';
import {
  alteredTaint,
  doubted,
  type Identity,
  inField,
  isData,
  type Source,
  type Taint,
  taintFrom,
  union,
} from './taint';

/** What is known of the value of an expression. One without taints is made of constants only. */
export interface Value {
  type: Type;
  /** Those of its parts too. */
  taints: readonly Taint[];
  /** Fields by name, and items by index. The part `*` is any item. */
  parts?: Parts;
  /** Its text, with `{}` for what is not constant. */
  text?: string;
  /** `true`, `false`, or the full path of an outside constant. */
  symbol?: string;
  identity?: Identity;
  /** The values that it is the size or the canonical form of, so that a check of it is a check of them. */
  derivedFrom?: readonly Identity[];
  isCanonical?: boolean;
  /** The hazards that checks have ruled out. */
  checked?: number;
  /** What holds if it is true, `Some` or `Ok`, and what holds if it is not. */
  whenTrue?: readonly Fact[];
  whenFalse?: readonly Fact[];
  /** Where it is stored. */
  place?: Place;
  command?: CommandLine;
  closure?: Node;
  /** The function of the workspace that it names. */
  functionItem?: Definition;
}

export interface Parts {
  known: ReadonlyMap<string, Value>;
  /** The taints of the parts that are not listed. */
  rest: readonly Taint[];
  /** How many values are nested in it. */
  size: number;
}

export interface Fact {
  identity: Identity;
  clears: number;
}

export interface Place {
  variable: Node;
  fields: readonly string[];
}

/** The value of what yields none, and of `None` and `Err`. */
export const NOTHING: Value = newValue({ type: UNKNOWN, taints: [] });
export const SOME_BOOL: Value = newValue({ type: BOOL, taints: [] });

const MOST_PARTS = 64;

/**
 * Values are made only here and by `altered`, so that all have one shape. A spread gives each place that has
 * one a shape of its own, and reading so many shapes took a third of the analysis.
 */
export function newValue(fields: Value): Value {
  return altered(fields, undefined);
}

export function altered(value: Value, changes: Partial<Value> | undefined): Value {
  const copy: Record<keyof Value, unknown> & Value = {
    type: value.type,
    taints: value.taints,
    parts: value.parts,
    text: value.text,
    symbol: value.symbol,
    identity: value.identity,
    derivedFrom: value.derivedFrom,
    isCanonical: value.isCanonical,
    checked: value.checked,
    whenTrue: value.whenTrue,
    whenFalse: value.whenFalse,
    place: value.place,
    command: value.command,
    closure: value.closure,
    functionItem: value.functionItem,
  };
  return Object.assign(copy, changes);
}

export function constant(type: Type, text?: string): Value {
  return newValue({ type, taints: [], text });
}

export function sourced(type: Type, source: Source): Value {
  return typed(newValue({ type, taints: [taintFrom(source)] }), type, source.at);
}

export function opaque(at: Span, type: Type = UNKNOWN): Value {
  return sourced(type, unknownAt(at));
}

export function unknownAt(at: Span): Source {
  return { kind: 'unknown', at, what: 'a value that is not constant' };
}

/** The value as one of `type`, with what that type adds and what it rules out. */
export function typed(value: Value, declared: Type, at: Span): Value {
  const type = completed(declared, value.type);
  const { origin } = type;
  let { taints, checked } = value;
  if (origin && !origin.only && !taints.some(({ source }) => source.kind === origin.kind)) {
    const server = type.name === 'Response' ? [] : undefined;
    taints = union([taintFrom({ kind: origin.kind, what: origin.what, at, isByType: true, server })], taints);
    checked = undefined;
  }
  if (!isInert(type)) return cleared(altered(value, { type, taints, checked }), type.isLimited ? Hazard.length : 0);
  const isSmall = type.name === 'Byte' || type.name === 'Short' || type.name === 'Bool';
  const kept = taints.filter(({ source }) => source.kind !== 'secret');
  // A byte is still a piece of text, unless it is printed as a number.
  const hazards = type.name === 'Byte' ? Hazard.magnitude : isSmall ? ALL_HAZARDS : TEXT_HAZARDS;
  return altered(value, { type, taints: clearedTaints(kept, hazards) });
}

export function cleared(value: Value, hazards: number): Value {
  if ((hazards & ~(value.checked ?? 0)) === 0) return value;
  return altered(value, { taints: clearedTaints(value.taints, hazards), checked: (value.checked ?? 0) | hazards });
}

export function clearedTaints(taints: readonly Taint[], hazards: number): readonly Taint[] {
  return taints.map((taint) =>
    (hazards & ~taint.cleared) !== 0 && isData(taint)
      ? alteredTaint(taint, { cleared: taint.cleared | hazards })
      : taint,
  );
}

/** Marks text that goes by a secret's name. */
export function named(value: Value, name: string, at: Span): Value {
  const secrecy = secrecyOf(name);
  if (secrecy === undefined || secrecy === 'material' || !mayBeText(value.type)) return value;
  if (value.taints.some(({ source }) => source.kind === 'secret' && source.what === name)) return value;
  return altered(value, { taints: union(value.taints, [taintFrom({ kind: 'secret', at, what: name })]) });
}

export function taintsOf(values: readonly Value[]): readonly Taint[] {
  return values.reduce<readonly Taint[]>((all, { taints }) => union(all, taints), []);
}

/** A struct, tuple or list. Past a size, only what its parts hold together is kept. */
export function composite(type: Type, parts: Iterable<readonly [string, Value]>, rest: readonly Taint[] = []): Value {
  const known = new Map(parts);
  const values = [...known.values()];
  const size = values.reduce((sum, part) => sum + 1 + (part.parts?.size ?? 0), 0);
  if (size <= MOST_PARTS)
    return newValue({ type, taints: union(taintsOf(values), rest), parts: { known, rest, size } });
  if (type.own && known.size <= MOST_PARTS)
    return composite(
      type,
      [...known].map(([name, part]) => [name, blurred(part)]),
      rest,
    );
  return newValue({ type, taints: union(taintsOf(values), rest) });
}

/** The value without its parts. If it is a struct, nothing is sure any more of one field. */
function blurred(value: Value): Value {
  if (!value.parts) return value;
  return altered(value, {
    parts: undefined,
    taints: value.type.own ? union(value.parts.rest, value.taints.map(doubted)) : value.taints,
  });
}

export function sequence(name: 'List' | 'Iter' | 'Tuple' | 'Filter', items: readonly Value[]): Value {
  const types = items.map(({ type }) => type);
  const args = name === 'Tuple' ? types : [types.find((type) => !isUnknown(type)) ?? UNKNOWN];
  return composite(
    { name, args },
    items.map((item, index) => [String(index), item]),
  );
}

/** A sequence of any number of values like `element`. */
export function repeated(name: 'List' | 'Iter', element: Value): Value {
  return composite(family(name, element.type), [['*', altered(element, { identity: undefined })]]);
}

/** The items of a sequence in order, or one value that stands for them all. */
export function itemsOf(value: Value, at: Span): Value[] {
  const { parts, checked = 0 } = value;
  if (!parts || parts.rest.length > 0) return [elementOf(value, at)];
  return [...parts.known.values()].map((item) => cleared(item, checked));
}

/** Any one element. It shares the identity of the whole, so a check of each element is a check of the whole. */
export function elementOf(value: Value, at: Span): Value {
  const { parts, identity, checked = 0 } = value;
  const isListed = parts && parts.rest.length === 0 && isSequence(value.type);
  const element = isListed ? joinAll([...parts.known.values()]) : newValue({ type: UNKNOWN, taints: value.taints });
  return cleared(
    typed(altered(element, { identity, place: undefined }), elementTypeOf(value.type), at),
    checked & ~Hazard.magnitude,
  );
}

export function fieldOf(value: Value, field: string, at: Span, variant?: string): Value {
  const { type, parts, place, identity, checked = 0 } = value;
  if (type.isWrapped && field === '0') return altered(value, { type: { ...type, isWrapped: false } });
  const stored = parts?.known.get(field);
  const part = typed(
    cleared(stored ?? newValue({ type: UNKNOWN, taints: restIn(value, field) }), checked),
    fieldType(type, field, variant),
    at,
  );
  return altered(part, {
    identity: part.identity ?? identity?.part(field),
    place:
      place && place.fields.length < 4 ? { variable: place.variable, fields: [...place.fields, field] } : undefined,
  });
}

/** The flows in a field that is not listed. What makes the whole a secret or a digest says nothing of one field. */
function restIn({ type, parts, taints }: Value, field: string): readonly Taint[] {
  const isPositional = /^[\d*]/.test(field);
  return (parts?.rest ?? taints)
    .filter((taint) => isPositional || isData(taint))
    .map((taint) => (type.own || !isPositional ? inField(taint, field, type.own?.node) : taint));
}

export function withField(value: Value, field: string, part: Value): Value {
  const known = [...(value.parts?.known ?? []), [field, part] as const];
  return altered(composite(value.type, known, value.parts?.rest ?? value.taints), { identity: value.identity });
}

/** A value that is one of the two. */
export function join(a: Value, b: Value): Value {
  if (a === b || b === NOTHING) return a;
  if (a === NOTHING) return b;
  return newValue({
    type: completed(a.type, b.type),
    taints: union(a.taints, b.taints),
    parts: joinParts(a, b),
    text: a.text === b.text ? a.text : longer(a.text, b.text),
    symbol: a.symbol === b.symbol ? a.symbol : undefined,
    identity: a.identity === b.identity ? a.identity : undefined,
    isCanonical: a.isCanonical && b.isCanonical,
    command: b.command?.expects === 'script' ? b.command : (a.command ?? b.command),
  });
}

export function joinAll(values: readonly Value[]): Value {
  return values.reduce(join, NOTHING);
}

function joinParts(a: Value, b: Value): Parts | undefined {
  const isStruct = (a.parts ? a : b).type.own !== undefined;
  if (isStruct ? !a.parts && !b.parts : !a.parts || !b.parts) return undefined;
  const partsOf = ({ parts, taints }: Value): Parts => parts ?? { known: new Map(), rest: taints, size: 0 };
  const [left, right] = [partsOf(a), partsOf(b)];
  const partOf = ({ known, rest }: Parts, whole: Value, key: string): Value =>
    cleared(
      known.get(key) ?? (rest.length > 0 ? newValue({ type: UNKNOWN, taints: restIn(whole, key) }) : NOTHING),
      whole.checked ?? 0,
    );
  const keys = new Set([...left.known.keys(), ...right.known.keys()]);
  const known = [...keys].map((key) => [key, join(partOf(left, a, key), partOf(right, b, key))] as const);
  const rest = union(clearedTaints(left.rest, a.checked ?? 0), clearedTaints(right.rest, b.checked ?? 0));
  return composite(completed(a.type, b.type), known, rest).parts;
}

/** Of two texts that a value may have, the one that says more. It counts as empty only if it always is. */
function longer(a = '', b = ''): string | undefined {
  return (b.length > a.length ? b : a) || undefined;
}
