import { getOrSet } from '@ultrarust/core';
import { type Node, segmentsOf } from '@ultrarust/syntax';
import { TYPES, type TypeRow } from '../tables/types';
import type { Scope } from './scope';
import { BYTE, type Definition, family, isInert, isUnknown, type Type, UNKNOWN } from './type';

/** What the generic parameters in scope stand for, by name. */
export type Generics = ReadonlyMap<string, Type>;

interface Reading {
  scope: Scope;
  generics?: Generics;
  /** Shared by one whole reading. It ends cycles of aliases, and aliases that double at each step. */
  budget: { nodes: number };
}

const MOST_NODES = 96;

/** The type that a node in type position spells. */
export function declaredType(node: Node | undefined, scope: Scope, generics?: Generics): Type {
  if (!node) return UNKNOWN;
  const reading = { scope, generics, budget: { nodes: MOST_NODES } };
  if (generics?.size) return read(node, reading);
  return getOrSet(scope.types, node, () => read(node, reading));
}

/** Pairs the generic parameters of an item with `args`. */
export function genericsOf(item: Node, args: readonly Type[]): Generics {
  const parameters = item.child('type_parameters')?.children.filter(({ kind }) => kind === 'type_parameter') ?? [];
  return new Map(parameters.map((parameter, index) => [parameter.child('name')?.text ?? '', args[index] ?? UNKNOWN]));
}

/** The type arguments written on a path or a call. */
export function typeArgumentsOf(node: Node): Node[] {
  const written = node.child('type_arguments')?.children ?? [];
  return written.filter(({ kind }) => kind !== 'lifetime');
}

export function ownType(definition: Definition): Type {
  return readOwn(definition, [], { scope: definition.scope, budget: { nodes: MOST_NODES } });
}

function read(node: Node | undefined, reading: Reading): Type {
  if (!node || reading.budget.nodes-- <= 0) return UNKNOWN;
  switch (node.kind) {
    case 'reference_type':
    case 'type_binding':
      return read(node.child('type'), reading);
    case 'array_type':
      return family('List', read(node.child('element'), reading));
    case 'tuple_type':
      return family('Tuple', ...node.children.map((child) => read(child, reading)));
    case 'unit_type':
      return family('Inert');
    case 'never_type':
      return family('Never');
    case 'abstract_type':
    case 'dynamic_type':
    case 'bounded_type':
      return readBounds(node.children, reading);
    case 'bracketed_type':
    case 'qualified_type':
      return read(node.children[0], reading);
    default:
      return readPath(node, reading);
  }
}

function readPath(node: Node, reading: Reading): Type {
  const path = segmentsOf(node);
  if (!path) return UNKNOWN;
  const { scope, generics } = reading;
  const given = path.length === 1 ? generics?.get(path[0] ?? '') : undefined;
  if (given && !isUnknown(given)) return given;
  if (path[0] === 'Self') return readSelf(path[1], reading);

  const { paths, isGuess, item, generic, rest } = scope.resolve(path, 'type');
  if (rest.length > 0) return UNKNOWN;
  if (generic) return readBounds(boundsOf(generic), reading);
  const args = typeArgumentsOf(node).map((argument) => read(argument, reading));
  const row = TYPES.first(paths);
  if (row) return fromRow(row, paths, args);
  if (item) return readOwn(item, args, reading);
  const [name] = paths;
  return name === undefined || isGuess ? UNKNOWN : { name, args, paths, origin: algorithmAmong(args) };
}

function readSelf(associated: string | undefined, reading: Reading): Type {
  const { holder } = reading.scope;
  const block = holder.kind === 'impl_item' ? holder : holder.enclosing('impl_item');
  if (associated === undefined) return read(block?.child('type'), reading);
  const alias = block?.child('body')?.children.find((member) => member.child('name')?.text === associated);
  return read(alias?.child('type'), reading);
}

function readOwn(own: Definition, args: Type[], reading: Reading): Type {
  const { node, scope } = own;
  const inner = { ...reading, scope, generics: genericsOf(node, args) };
  if (node.kind === 'type_item') return read(node.child('type'), inner);
  const body = node.child('body');
  const isPlainEnum = node.kind === 'enum_item' && !body?.children.some((variant) => variant.child('body'));
  const [only, second] = body?.kind === 'ordered_field_declaration_list' ? body.childrenOf('type') : [];
  const isInertNewtype = only !== undefined && second === undefined && isInert(read(only, inner));
  return { name: 'own', args, own, isInert: isPlainEnum || isInertNewtype };
}

function fromRow(row: TypeRow, paths: string[], args: Type[]): Type {
  const { is, origin, isWrapped, isLimited } = row;
  if (is === 'Bytes') return { name: 'List', args: [BYTE], paths, origin };
  if (is !== 'inner') return { name: is, args, paths, origin: origin ?? algorithmAmong(args) };
  const inner = args[0] ?? UNKNOWN;
  if (!origin && !isWrapped && !isLimited) return inner;
  return { ...inner, origin: origin ?? inner.origin, isWrapped, isLimited: isLimited ?? inner.isLimited };
}

/** `Hmac<Sha1>` is as weak as what it is built on. */
export function algorithmAmong(args: readonly Type[]): Type['origin'] {
  return args.find(({ origin }) => origin?.kind === 'weak-hash' || origin?.kind === 'weak-cipher')?.origin;
}

/** The first bound that says something: a family of the table, or else a trait of the workspace. */
function readBounds(bounds: readonly Node[], reading: Reading): Type {
  const types = bounds.map((bound) => read(bound, reading));
  return types.find(({ name }) => /^[A-Z]\w*$/.test(name)) ?? types.find(({ own }) => own) ?? UNKNOWN;
}

export function boundsOf(parameter: Node): Node[] {
  const name = parameter.child('name')?.text;
  const predicates = parameter.parent?.parent?.childOfKind('where_clause')?.children ?? [];
  return [parameter, ...predicates.filter((predicate) => predicate.child('left')?.text === name)].flatMap(
    (holder) => holder.child('bounds')?.children ?? [],
  );
}
