import { type Node, plainName, type Span, segmentsOf } from '@ultrarust/syntax';
import { callbackArgumentsBy } from '../across/apply-summary';
import { settled } from '../across/boundary';
import type { Summary } from '../across/summary';
import { EXITS, METHOD_PATHS, SIGNATURES, type Signature } from '../tables/signatures';
import { matcher } from '../tables/table';
import { callbackTypes } from '../types/callbacks';
import { declaredType, typeArgumentsOf } from '../types/declared';
import { derefTarget, extensionMethod, memberOf } from '../types/members';
import { type Definition, isSequence, isUnknown, type Type, UNKNOWN } from '../types/type';
import { applyGuards } from './call-guards';
import { applyChanges } from './changes';
import { rerunClosure, runClosure } from './closures';
import { evaluate, evaluateAll } from './evaluate';
import type { Flow } from './flow';
import { compare } from './operators';
import { requestValue } from './parameters';
import { algorithmOf, meaningOf } from './paths';
import { resultOf, unknownResult } from './results';
import { evaluateRouting } from './routes';
import { recordSinks } from './sinks';
import type { Taint } from './taint';
import { altered, composite, elementOf, NOTHING, newValue, opaque, typed, type Value } from './value';

/** A call whose callee has been resolved. */
export interface Call {
  node: Node;
  at: Span;
  name: string;
  /** What the tables know the callee by. */
  names: string[];
  owner: Type;
  typeArgument: Type;
  receiver?: Value;
  /** The nodes of its arguments. */
  written: readonly Node[];
  /** The callee, if it is in the workspace. */
  definition?: Definition;
  /** One for each body that the callee may have, if they are all known. */
  summaries?: Summary[];
  constructs?: boolean;
  /** The weak hash or cipher that the callee's path names. */
  algorithm?: Taint[];
}

/** A call whose arguments have been run. The value of a callback among them is what it returns. */
export interface Applied extends Call {
  args: Value[];
  /** The receiver, or else the first argument. */
  subject: Value;
  operands: Value[];
  signature?: Signature;
}

const NO_VALUES: Value[] = [];
const isMethodPath = matcher(METHOD_PATHS);
const isExit = matcher(EXITS);
const isComparison = matcher('.{eq,ne,eq_ignore_ascii_case}');

export function receiverOf(call: Node): Node | undefined {
  const callee = withoutTurbofish(call.child('function'));
  return callee?.kind === 'field_expression' ? callee.child('value') : undefined;
}

export function evaluateCall(flow: Flow, node: Node, receiver: Value | undefined): Value {
  const callee = node.child('function') ?? node;
  const written = node.child('arguments')?.children ?? [];
  if (receiver) {
    const name = withoutTurbofish(callee)?.child('field') ?? callee;
    const call = alteredCall(baseOf(flow, node, callee, written), { at: { start: name.start, end: node.end } });
    const method = asMethod(flow, call, plainName(name.text), receiver);
    if (!isComparison(...method.names)) return run(flow, method);
    if (isColumn(receiver, receiverOf(node)))
      return unknownResult(UNKNOWN, undefined, evaluateAll(flow, written), node);
    return compare(flow, node, name, receiver, evaluate(flow, written[0]));
  }
  const variable = callee.kind === 'identifier' ? flow.read(callee.text, callee.start) : undefined;
  const call = variable ? undefined : asFunction(flow, node, callee, written);
  if (call && isMethodPath(...call.names))
    return run(
      flow,
      asMethod(flow, alteredCall(call, { written: written.slice(1) }), call.name, evaluate(flow, written[0])),
    );
  if (call) return run(flow, call);
  const called = variable ?? evaluate(flow, callee);
  return callValue(flow, called, evaluateAll(flow, written), node);
}

/** Calls a closure or a function that is held in a value. */
function callValue(flow: Flow, called: Value, args: Value[], node: Node): Value {
  const { closure, functionItem, identity } = called;
  if (functionItem) {
    const name = functionItem.node.child('name')?.text ?? '';
    const call = alteredCall(baseOf(flow, node, node, []), { name, names: [`own::${name}`], definition: functionItem });
    return apply(flow, withSummaries(flow, call), args);
  }
  const result = closure && rerunClosure(flow, closure, args);
  if (result) return result;
  const access = identity?.access;
  if (access?.path.length !== 0) return unknownResult(UNKNOWN, undefined, args, node);
  flow.summary.callBack(flow, access.index, args, node);
  // To the caller, the value of a callback is what it returns.
  return unknownResult(UNKNOWN, called, args, node);
}

function run(flow: Flow, resolved: Call): Value {
  const routed = evaluateRouting(flow, resolved);
  if (routed) return routed;
  const call = withSummaries(flow, resolved);
  const signature = SIGNATURES.first(call.names);
  const args: Value[] = [];
  for (const argument of call.written) args.push(evaluateArgument(flow, argument, call, signature, args));
  return apply(flow, call, args);
}

function withSummaries(flow: Flow, call: Call): Call {
  return call.definition ? alteredCall(call, { summaries: flow.program.summariesOf(call.definition, flow) }) : call;
}

function apply(flow: Flow, call: Call, args: Value[]): Value {
  const { receiver, names, owner } = call;
  if (call.constructs)
    return composite(
      owner,
      args.map((value, index) => [String(index), value]),
    );
  if (call.name === 'Err' && !receiver) return NOTHING;
  const given = receiver ? [receiver, ...args] : args;
  const operands = call.definition ? given.map((value) => settled(flow.state, value, call.node)) : given;
  const applied = alteredCall(call, {
    args,
    operands,
    subject: operands[0] ?? NOTHING,
    signature: SIGNATURES.first(names),
  });
  const result = flow.program.custom.applyTo(
    flow,
    applied,
    recordSinks(flow, applied, applyGuards(flow, applied, resultOf(flow, applied))),
  );
  recordOwnCall(flow, applied);
  applyChanges(flow, applied, result);
  if (isExit(...names) || result.type.name === 'Never') flow.state.exit = 'function';
  return result;
}

function recordOwnCall(flow: Flow, call: Applied): void {
  const { definition: callee, summaries, at, operands } = call;
  if (!callee || flow.program.custom.describes(call)) return;
  const isOpen = !summaries || callee.node.parent?.parent?.kind === 'trait_item';
  const reaches = [...(summaries ?? []).map(({ reach }) => reach), ...(isOpen ? [undefined] : [])];
  flow.calls.push({ callee, at, operands, reaches });
}

/** In diesel, `users::token.eq(…)` builds SQL. A column is named like a variable, and is none. */
function isColumn(receiver: Value, written: Node | undefined): boolean {
  return !receiver.place && /^[a-z]/.test(segmentsOf(written)?.at(-1) ?? '');
}

function evaluateArgument(
  flow: Flow,
  node: Node,
  call: Call,
  signature: Signature | undefined,
  earlier: Value[],
): Value {
  if (node.kind === 'closure_expression') {
    const holds = /^(then|map|and_then)$/.test(call.name) ? call.receiver?.whenTrue : undefined;
    return runClosure(flow, node, callbackArguments(call, signature, earlier), holds);
  }
  const index = earlier.length + (call.receiver ? 1 : 0);
  const takesCallback = call.definition
    ? call.summaries?.some(({ callbacks }) => callbacks.has(index))
    : node === call.written.at(-1) && (signature?.from === 'callback' || /^(all|any|filter|.*_else)$/.test(call.name));
  if (!takesCallback || !segmentsOf(node)) return evaluate(flow, node);
  // A function or a closure that is passed by name, as in `.map(String::from)`.
  const given = callbackArguments(call, signature, earlier);
  const variable = node.kind === 'identifier' ? flow.read(node.text, node.start) : undefined;
  if (variable) return callValue(flow, variable, given, node);
  const passed = asFunction(flow, node, node, []);
  if (!passed) return opaque(node);
  const [first, ...rest] = given;
  return first && isMethodPath(...passed.names)
    ? apply(flow, withSummaries(flow, asMethod(flow, passed, passed.name, first)), rest)
    : apply(flow, withSummaries(flow, passed), given);
}

function callbackArguments(call: Call, signature: Signature | undefined, earlier: Value[]): Value[] {
  const { receiver, node, definition, summaries = [] } = call;
  if (definition) {
    const operands = receiver ? [receiver, ...earlier] : earlier;
    const given = callbackArgumentsBy(summaries, alteredCall(call, { operands }));
    const types = callbackTypes(definition, operands.length);
    return Array.from({ length: Math.max(given.length, types.length) }, (_, index) =>
      typed(given[index] ?? opaque(node), types[index] ?? UNKNOWN, node),
    );
  }
  if (signature?.callback === 'request') return [requestValue({ name: 'Request', args: [] }, node)];
  if (!receiver || signature?.callback === 'nothing') return [];
  if (!signature) return receiver.type.own ? [] : [newValue({ type: UNKNOWN, taints: receiver.taints })];
  // `Option<T>` is read as `T`, so its `map` gets the receiver itself.
  const isIterated = receiver.type.name === 'Iter' || (isSequence(receiver.type) && signature.from !== 'callback');
  const element = isIterated
    ? elementOf(receiver, node)
    : altered(receiver, { whenTrue: undefined, whenFalse: undefined });
  return signature.callback === 'accumulator' ? [earlier[0] ?? NOTHING, element] : [element];
}

function baseOf(flow: Flow, node: Node, callee: Node, written: readonly Node[]): Call {
  const typeArgument = declaredType(typeArgumentsOf(callee)[0], flow.scope);
  return { node, at: node, name: '', names: [], owner: UNKNOWN, typeArgument, written };
}

function asFunction(flow: Flow, node: Node, callee: Node, written: readonly Node[]): Call | undefined {
  const path = segmentsOf(callee);
  if (!path) return undefined;
  const meaning = meaningOf(flow.scope, path, callee);
  const call = alteredCall(baseOf(flow, node, callee, written), meaning);
  return alteredCall(call, { algorithm: algorithmOf(flow, meaning, callee) });
}

function asMethod(flow: Flow, call: Call, name: string, receiver: Value): Call {
  const definition = memberOf(receiver.type, name);
  if (definition)
    return alteredCall(call, { name, names: [`own.${name}`], receiver, owner: receiver.type, definition });
  const target = name === 'clone' ? undefined : derefTarget(receiver.type);
  const type = target ?? receiver.type;
  const inherited = target && memberOf(target, name);
  // A method that an own type does not define comes from a derive or a trait, and nothing is known of it.
  const family = inherited ? 'own' : type.own ? 'Derived' : isUnknown(type) ? '?' : type.name;
  const names = [`${family}.${name}`];
  const extension = inherited || SIGNATURES.first(names) ? undefined : extensionMethod(type, name, flow.unit);
  if (extension)
    return alteredCall(call, { name, names: [`own.${name}`], receiver, owner: type, definition: extension });
  const seen = target ? altered(receiver, { type }) : receiver;
  return alteredCall(call, { name, names, receiver: seen, owner: type, definition: inherited });
}

/** Like `altered` for a value, it keeps all calls in one shape. */
function alteredCall(call: Call, changes: Partial<Applied>): Applied {
  const copy: Record<keyof Applied, unknown> & Applied = {
    node: call.node,
    at: call.at,
    name: call.name,
    names: call.names,
    owner: call.owner,
    typeArgument: call.typeArgument,
    receiver: call.receiver,
    written: call.written,
    definition: call.definition,
    summaries: call.summaries,
    constructs: call.constructs,
    algorithm: call.algorithm,
    args: NO_VALUES,
    subject: NOTHING,
    operands: NO_VALUES,
    signature: undefined,
  };
  return Object.assign(copy, changes);
}

function withoutTurbofish(callee: Node | undefined): Node | undefined {
  return callee?.kind === 'generic_function' ? callee.child('function') : callee;
}
