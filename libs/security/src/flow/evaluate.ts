import { type Node, plainName, stringValue } from '@ultrarust/syntax';
import { declaredType } from '../types/declared';
import { BOOL, BYTE, family, NUMBER, TEXT } from '../types/type';
import { evaluateCall, receiverOf } from './calls';
import { runClosure, runInline } from './closures';
import { evaluateBlock, evaluateExit, evaluateIf, evaluateLet, evaluateLetChain, evaluateMatch } from './control';
import type { Flow } from './flow';
import { evaluateLoop } from './loops';
import { evaluateMacro } from './macros';
import { applyOperator, evaluateAssignment, OPERATOR_KINDS } from './operators';
import { evaluatePath } from './paths';
import {
  altered,
  composite,
  constant,
  NOTHING,
  newValue,
  opaque,
  repeated,
  sequence,
  taintsOf,
  type Value,
} from './value';

/** Far beyond code that people write, and far within the call stack. */
const DEEPEST_NESTING = 150;

/** Runs an expression or a statement on abstract values. */
export function evaluate(flow: Flow, node: Node | undefined): Value {
  if (!node) return NOTHING;
  if (flow.depth > DEEPEST_NESTING) {
    flow.deferred.add(node);
    return opaque(node);
  }
  flow.depth++;
  // Chains of calls and operators nest to the left without limit, so they are walked in a loop.
  const chain: Node[] = [];
  let first = node;
  for (let operand = firstOperandOf(first); operand; operand = firstOperandOf(first)) {
    chain.push(first);
    first = operand;
  }
  let value = evaluateAlone(flow, first);
  for (let link = chain.pop(); link; link = chain.pop()) {
    const result = link.kind === 'call_expression' ? evaluateCall(flow, link, value) : applyOperator(flow, link, value);
    value = flow.state.refined(result);
  }
  flow.depth--;
  if (flow.summary.results.has(node)) flow.summary.leave(flow, node, value);
  return value;
}

export function literalValue(node: Node): Value | undefined {
  switch (node.kind) {
    case 'string_literal':
      return constant(node.text.startsWith('b') ? family('List', BYTE) : TEXT, stringValue(node.text));
    case 'char_literal':
      return constant(family('Char'), stringValue(`"${node.text.replace(/^b?'|'$/g, '')}"`));
    case 'integer_literal':
    case 'float_literal':
    case 'negative_literal':
      return constant(node.text.endsWith('u8') ? BYTE : NUMBER);
    case 'boolean_literal':
      return newValue({ type: BOOL, taints: [], symbol: node.text });
    default:
      return undefined;
  }
}

function firstOperandOf(node: Node): Node | undefined {
  if (node.kind === 'call_expression') return receiverOf(node);
  if (!OPERATOR_KINDS.has(node.kind)) return undefined;
  return node.kind === 'reference_expression' ? node.child('value') : node.children[0];
}

function evaluateAlone(flow: Flow, node: Node): Value {
  switch (node.kind) {
    case 'identifier':
    case 'self':
    case 'scoped_identifier':
    case 'generic_function':
      return evaluatePath(flow, node);
    case 'call_expression':
      return evaluateCall(flow, node, undefined);
    case 'macro_invocation':
      return evaluateMacro(flow, node);
    case 'block':
      return evaluateBlock(flow, node);
    case 'expression_statement':
    case 'unsafe_block':
    case 'const_block':
      return evaluate(flow, node.children[0]);
    case 'let_declaration':
      return evaluateLet(flow, node);
    case 'let_condition':
    case 'let_chain':
      return evaluateLetChain(flow, node);
    case 'if_expression':
      return evaluateIf(flow, node);
    case 'match_expression':
      return evaluateMatch(flow, node);
    case 'for_expression':
    case 'while_expression':
    case 'loop_expression':
      return evaluateLoop(flow, node);
    case 'return_expression':
    case 'break_expression':
    case 'continue_expression':
      return evaluateExit(flow, node);
    case 'assignment_expression':
    case 'compound_assignment_expr':
      return evaluateAssignment(flow, node);
    case 'closure_expression':
      runClosure(flow, node, []);
      return altered(opaque(node), { closure: node });
    case 'async_block':
    case 'try_block':
    case 'gen_block':
      return runInline(flow, () => evaluate(flow, node.children[0]));
    case 'struct_expression':
      return evaluateStruct(flow, node);
    case 'tuple_expression':
      return sequence('Tuple', evaluateAll(flow, node.children));
    case 'array_expression':
      return evaluateArray(flow, node.children);
    case 'range_expression':
      return repeated('Iter', newValue({ type: NUMBER, taints: taintsOf(evaluateAll(flow, node.children)) }));
    default:
      return literalValue(node) ?? evaluateOther(flow, node);
  }
}

export function evaluateAll(flow: Flow, nodes: readonly Node[]): Value[] {
  return nodes.map((node) => evaluate(flow, node));
}

/** The items of `[a, b]`, or of `[a; n]`, whose count says nothing of its content. */
export function evaluateArray(flow: Flow, nodes: readonly Node[]): Value {
  // Zero without a suffix is most often the filler of a byte buffer.
  const items = nodes.map((node) =>
    node.kind === 'integer_literal' && node.text === '0' ? constant(BYTE) : evaluate(flow, node),
  );
  const [first = NOTHING] = items;
  return nodes[1]?.field === 'length' ? repeated('List', first) : listOf(items);
}

/** A list of characters has them as its text. */
export function listOf(items: readonly Value[]): Value {
  const isCharacterSet = items.length > 0 && items.every(({ type }) => type.name === 'Char');
  return altered(sequence('List', items), {
    text: isCharacterSet ? items.map(({ text }) => text).join('') : undefined,
  });
}

function evaluateStruct(flow: Flow, node: Node): Value {
  const type = declaredType(node.child('name'), flow.scope);
  const fields: [string, Value][] = [];
  let base = NOTHING;
  for (const field of node.child('body')?.children ?? []) {
    const written = field.child('value') ?? field.children[0];
    const value = evaluate(flow, written);
    if (field.kind === 'base_field_initializer') base = value;
    else if (written) {
      const name = plainName((field.child('field') ?? written).text);
      flow.noteStored(constant(type), name, value, written);
      fields.push([name, flow.labelled(value, name, written)]);
    }
  }
  return composite(type, [...(base.parts?.known ?? []), ...fields], base.parts?.rest ?? base.taints);
}

/** An item is run by itself. In anything else there may be expressions. */
function evaluateOther(flow: Flow, node: Node): Value {
  if (!/_item$|_declaration$|^macro_definition$/.test(node.kind)) evaluateAll(flow, node.children);
  return NOTHING;
}
