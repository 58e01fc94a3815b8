import { type Node, plainName, segmentsOf, stringValue, walk } from '@ultrarust/syntax';
import { SOURCES } from '../tables/sources';
import { TYPES } from '../tables/types';
import { algorithmAmong, declaredType, ownType, typeArgumentsOf } from '../types/declared';
import { hasVariant, memberOf } from '../types/members';
import type { Scope } from '../types/scope';
import { type Definition, family, isUnknown, type Type, UNKNOWN } from '../types/type';
import { listOf, literalValue } from './evaluate';
import type { Flow } from './flow';
import { type Taint, taintFrom } from './taint';
import { altered, constant, NOTHING, named, newValue, opaque, typed, type Value } from './value';

/** What a path in an expression names, where it is no variable. */
export interface Meaning {
  name: string;
  /** What the tables know it by. */
  names: string[];
  /** The type before its last `::`, or the type that it constructs. */
  owner: Type;
  /** The function, constant or static of the workspace. */
  definition?: Definition;
  /** It is a tuple struct or a variant of the workspace. */
  constructs?: boolean;
}

const DEEPEST_CONSTANT = 4;

export function evaluatePath(flow: Flow, node: Node): Value {
  if (node.kind === 'identifier' || node.kind === 'self')
    return evaluateName(flow, plainName(node.text), node, node.start);
  return evaluateItem(flow, meaningOf(flow.scope, segmentsOf(node) ?? [], node), node);
}

/** A bare name. In a format string it has no node of its own, only an offset. */
export function evaluateName(flow: Flow, name: string, node: Node, offset: number): Value {
  const variable = flow.read(name, offset);
  return variable ? named(variable, name, node) : evaluateItem(flow, meaningOf(flow.scope, [name], undefined), node);
}

export function meaningOf(scope: Scope, path: readonly string[], node: Node | undefined): Meaning {
  const name = path.at(-1) ?? '';
  const { paths, item, rest } = scope.resolve(path, 'value');
  const prefix = (node?.child('function') ?? node)?.child('path');
  const owner = /^([A-Z]|[uif]\d|[ui]size$|str$|char$)/.test(path.at(-2) ?? '') ? declaredType(prefix, scope) : UNKNOWN;
  if (owner.own) {
    if (hasVariant(owner, name)) return { name, names: [], owner, constructs: true };
    return { name, names: [`own::${name}`], owner, definition: memberOf(owner, name) };
  }
  if (item && /^(struct|enum)_item$/.test(item.node.kind))
    return { name, names: [], owner: ownType(item), constructs: true };
  if (item && rest.length === 0 && paths.length === 0)
    return { name, names: [`own::${name}`], owner, definition: item };
  const throughOwner = isUnknown(owner) ? [] : [...(owner.paths ?? []), owner.name].map((type) => `${type}::${name}`);
  const names = [...paths, ...throughOwner];
  return { name, names: names.length > 0 ? names : [`?::${name}`], owner };
}

/** The weak hash or cipher that a path names, itself or in its type arguments. It is recorded as a hit. */
export function algorithmOf(flow: Flow, { name, names, owner }: Meaning, node: Node): Taint[] {
  const written = typeArgumentsOf(node).map((argument) => declaredType(argument, flow.scope));
  const row = SOURCES.first(names) ?? TYPES.first(names)?.origin;
  const found = row?.kind === 'weak-hash' || row?.kind === 'weak-cipher' ? row : algorithmAmong([owner, ...written]);
  if (!found || /^(List|Map|own)$/.test(owner.name)) return [];
  const taints = [taintFrom({ kind: found.kind, what: found.what, at: node })];
  flow.record({ kind: 'algorithm', node, at: node, name, value: newValue({ type: owner, taints }) });
  return taints;
}

function evaluateItem(flow: Flow, meaning: Meaning, node: Node): Value {
  const { name, names, owner, definition, constructs } = meaning;
  if (constructs) return constant(owner);
  if (name === 'None') return NOTHING;
  if (definition?.node.kind === 'function_item') return altered(opaque(node), { functionItem: definition });
  if (definition) return named(constantValue(definition, node, 0), name, node);
  if (!/^[A-Z]/.test(name)) return opaque(node);
  const [symbol = ''] = names;
  const source = SOURCES.first(names);
  const taints = source?.kind === 'clock' ? [taintFrom({ ...source, at: node })] : algorithmOf(flow, meaning, node);
  const unit = TYPES.first(names)?.is;
  // An outside constant is known by its path. `Kind::Comma` is of the type before the `::`.
  const type = unit === 'Rng' ? family(unit) : !isUnknown(owner) || /^(own|\?)::/.test(symbol) ? owner : family(symbol);
  return named(newValue({ type, taints, symbol }), name, node);
}

/** A constant holds no data. A static may, unless it is a literal. */
function constantValue({ node, scope }: Definition, at: Node, depth: number): Value {
  const literal = literalIn(node.child('value'), scope, at, depth);
  const isConstant = node.kind === 'const_item' || (literal && !node.childOfKind('mutable_specifier'));
  const value = typed(
    isConstant ? (literal ?? constant(UNKNOWN)) : opaque(at),
    declaredType(node.child('type'), scope),
    at,
  );
  return value.type.name === 'Regex' ? altered(value, { text: patternIn(node) }) : value;
}

/** The pattern of a lazily built `Regex`. */
function patternIn(item: Node): string | undefined {
  let pattern: string | undefined;
  walk(item, (node) => {
    const isPattern =
      node.kind === 'string_literal' && node.parent?.parent?.child('function')?.text.endsWith('Regex::new');
    if (isPattern) pattern = stringValue(node.text);
  });
  return pattern;
}

function literalIn(node: Node | undefined, scope: Scope, at: Node, depth: number): Value | undefined {
  if (!node || depth > DEEPEST_CONSTANT) return undefined;
  if (node.kind === 'reference_expression') return literalIn(node.child('value'), scope, at, depth + 1);
  if (node.kind === 'array_expression') {
    const isShort = node.children.length <= 32;
    return isShort ? listOf(node.children.map((item) => literalValue(item) ?? constant(UNKNOWN))) : constant(UNKNOWN);
  }
  const path = segmentsOf(node);
  if (!path) return literalValue(node);
  const { definition, names } = meaningOf(scope, path, node);
  return definition ? constantValue(definition, at, depth + 1) : altered(constant(UNKNOWN), { symbol: names[0] });
}
