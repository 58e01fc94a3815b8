import type { Crate } from '@ultrarust/cargo';
import type { Attribute, Node } from '@ultrarust/syntax';
import { DERIVABLE_EXTRACTORS, ROUTE_ATTRIBUTES } from '../tables/sources';
import { matcher } from '../tables/table';
import { SERVER_PACKAGES } from '../tables/types';
import { declaredType } from '../types/declared';
import { memberOf } from '../types/members';
import type { Scope } from '../types/scope';
import { elementTypeOf, isBytes, type Type } from '../types/type';
import type { Flow } from './flow';
import { ALL_HAZARDS, PATH_HAZARDS } from './hazard';
import { bind } from './patterns';
import { doubted, Identity, isData } from './taint';
import { altered, cleared, opaque, sequence, sourced, typed, type Value } from './value';

const isRouteAttribute = matcher(ROUTE_ATTRIBUTES);

/** What is known of the calls of a function. */
export interface Callers {
  /** A router calls it. */
  isRouted: boolean;
  /** How many calls lie between it and the function in which the flow started. */
  distance: number;
  /** Values for its parameters, by index. */
  given: readonly (Value | undefined)[];
}

export function bindParameters(flow: Flow, item: Node, callers?: Callers): void {
  const { scope } = flow;
  const parameters = (item.child('parameters')?.children ?? []).map((node) => ({
    node,
    pattern: node.child('pattern') ?? node.childOfKind('self') ?? node,
    type: declaredType(node.child('type') ?? selfTypeOf(item), scope),
  }));
  const route = item.attributes.find(({ path }) => isRouteAttribute(path));
  const isHandler = callers?.isRouted || route !== undefined || looksLikeHandler(item, parameters, scope);
  const isPublic = item.childOfKind('visibility_modifier')?.text === 'pub';
  for (const [index, { node, pattern, type }] of parameters.entries()) {
    const given = callers?.given[index];
    // Only constants live that long, in practice.
    const isStatic = node.child('type')?.childOfKind('lifetime')?.text === "'static";
    const isText = !isStatic && (type.name === 'Text' || elementTypeOf(type).name === 'Text') && !type.origin;
    const what = type.origin?.kind === 'parameter' ? type.origin.what : describe(pattern);
    const parameter = { owner: scope, index, isText, isPublic, isSelf: pattern.kind === 'self' };
    const value =
      (given && typed(given, isOpen(type, given) ? given.type : type, pattern)) ??
      flow.program.custom.sourceOfType(type, pattern) ??
      extractedValue(type, pattern, scope) ??
      (isHandler ? handlerValue(flow, node, type, pattern, route) : undefined) ??
      sourced(type, { kind: 'parameter', at: pattern, what, parameter });
    bind(flow, pattern, altered(value, { identity: new Identity({ index, path: [] }) }), undefined);
    if (/^[^:]*&|^[^&<]*:\s*&/.test(node.text)) flow.summary.borrowed.set(index, pattern);
  }
}

function selfTypeOf(method: Node): Node | undefined {
  const block = method.enclosing('impl_item', 'trait_item');
  return block?.child('type') ?? block?.child('name');
}

/** Whether the declared type only names a trait, and the caller knows better. */
function isOpen(declared: Type, given: Value): boolean {
  if (declared.own?.node.kind === 'trait_item') return given.type.own !== undefined;
  return declared.name === 'Reader' && !given.type.own && /^[A-Z]/.test(given.type.name);
}

/** The value of a parameter whose type extracts something from a request. */
export function extractedValue(type: Type, at: Node, scope: Scope): Value | undefined {
  const { origin } = type;
  const members = type.name === 'Tuple' && !origin ? type.args.map((member) => extractedValue(member, at, scope)) : [];
  if (members.some(Boolean))
    return sequence(
      'Tuple',
      members.map((member, index) => member ?? opaque(at, type.args[index])),
    );
  if (isDerivedExtractor(type)) return requestValue(type, at);
  if (origin?.kind !== 'request' || (origin.only === 'parameter of a server' && !isServer(scope.mounted.module.crate)))
    return undefined;
  return requestValue(type, at);
}

/** axum's `#[from_request(via(Query))]` makes a struct of the crate's own an extractor of the request. */
function isDerivedExtractor({ own }: Type): boolean {
  const via = own?.node.attributes.find(({ path }) => path === 'from_request')?.arguments ?? [];
  const extractor = via[via.findIndex(({ text }) => text === 'via') + 1]?.children.at(-1)?.text ?? '';
  return DERIVABLE_EXTRACTORS.includes(extractor);
}

export function requestValue(type: Type, at: Node): Value {
  return sourced(type, { kind: 'request', at, what: 'the request' });
}

/** A handler also gets the body as plain text or bytes, and in Rocket whatever its route names. */
function handlerValue(
  flow: Flow,
  parameter: Node,
  type: Type,
  pattern: Node,
  route: Attribute | undefined,
): Value | undefined {
  const template = route?.arguments.map(({ text }) => text).join(' ') ?? '';
  const segment = [...template.matchAll(/<(\w+)(?:\.\.)?>/g)].find(([, name]) => name === pattern.text);
  if (segment && type.own && template.split(/[?"]/).some((part) => part.includes(`/<${pattern.text}`)))
    return parsedSegment(flow, requestValue(type, pattern));
  // Rocket rejects `..` and hidden files when it makes a `PathBuf` of the segments.
  if (segment) return cleared(requestValue(type, pattern), type.name === 'Path' ? PATH_HAZARDS : 0);
  const isOwned = parameter.child('type')?.kind !== 'reference_type';
  return isOwned && !type.origin && (type.name === 'Text' || isBytes(type)) ? requestValue(type, pattern) : undefined;
}

/** Rocket makes an own type of a segment with the type's `from_param`, which is there to check it. */
function parsedSegment(flow: Flow, value: Value): Value {
  const parser = memberOf(value.type, 'from_param');
  const [summary] = (parser && flow.program.summariesOf(parser, flow)) ?? [];
  if (!summary) return altered(value, { taints: value.taints.map(doubted) });
  return cleared(
    value,
    summary.result.taints.filter(isData).reduce((all, taint) => all & taint.cleared, ALL_HAZARDS),
  );
}

/** An async function that takes an extractor, and everything by value, is a handler wherever it is routed. */
function looksLikeHandler(item: Node, parameters: { node: Node; type: Type }[], scope: Scope): boolean {
  if (!item.childOfKind('function_modifiers')?.text.includes('async')) return false;
  if (parameters.some(({ node }) => node.kind === 'self_parameter' || node.child('type')?.kind === 'reference_type'))
    return false;
  if (parameters.some(({ type }) => type.origin?.only === 'parameter')) return true;
  return parameters.length === 1 && declaredType(item.child('return_type'), scope).name === 'Reply';
}

export function isServer(crate: Crate): boolean {
  return crate.dependencies.some((used) => used.kind === 'normal' && SERVER_PACKAGES.has(used.package));
}

function describe(pattern: Node): string {
  if (pattern.kind === 'self') return '`self`';
  return pattern.kind === 'identifier' ? `the parameter \`${pattern.text}\`` : 'a parameter';
}
