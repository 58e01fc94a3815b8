import { type Node, plainName } from '@ultrarust/syntax';
import { declaredType } from '../types/declared';
import { completed, elementTypeOf, isNumber, mayBeText, NUMBER, type Type, UNKNOWN } from '../types/type';
import { evaluate } from './evaluate';
import { both, condition, either, equality, isBound, negated, ordering } from './facts';
import type { Flow } from './flow';
import { Hazard } from './hazard';
import { alteredTaint, isRandom, isSecretOrMac, outlastsItsFunction, union } from './taint';
import { concatenate } from './text';
import { altered, cleared, elementOf, fieldOf, join, NOTHING, named, newValue, typed, type Value } from './value';

/** The expressions whose first operand is run first. */
export const OPERATOR_KINDS = new Set([
  'field_expression',
  'try_expression',
  'await_expression',
  'parenthesized_expression',
  'reference_expression',
  'unary_expression',
  'type_cast_expression',
  'index_expression',
  'binary_expression',
]);

const MOST_DERIVATIONS = 4;
const ENDS_IN_SHIFT = /(<< ?[78]|\* ?(10|16|128|256))\)?$/;

export function applyOperator(flow: Flow, node: Node, operand: Value): Value {
  switch (node.kind) {
    case 'field_expression': {
      const field = node.child('field') ?? node;
      return named(fieldOf(operand, plainName(field.text), field), field.text, field);
    }
    case 'try_expression':
      flow.state.assume(operand.whenTrue);
      return altered(operand, { whenTrue: undefined, whenFalse: undefined });
    case 'unary_expression':
      return node.text.startsWith('!') ? not(operand) : operand;
    case 'type_cast_expression':
      return typed(operand, declaredType(node.child('type'), flow.scope), node);
    case 'index_expression':
      return index(flow, node, operand);
    case 'binary_expression':
      return binary(flow, node, operand);
    default:
      return operand;
  }
}

export function evaluateAssignment(flow: Flow, node: Node): Value {
  const [left, right] = [node.child('left'), node.child('right')];
  const assigned = evaluate(flow, right);
  const isItem = left?.kind === 'index_expression';
  const target = evaluate(flow, isItem ? left.children[0] : left);
  const operator = node.child('operator')?.text.slice(0, -1);
  if (left?.kind === 'tuple_expression') {
    for (const [key, part] of target.parts?.known ?? []) flow.write(part.place, fieldOf(assigned, key, node), node);
  } else if (isItem) {
    flow.write(target.place, newValue({ type: target.type, taints: union(target.taints, assigned.taints) }), node);
  } else {
    const value = operator === undefined ? assigned : arithmetic(operator, target, assigned, node);
    const stored = typed(value, target.type, node);
    flow.write(target.place, stored, node);
    if (left?.kind === 'field_expression' && stored.taints.some(outlastsItsFunction))
      flow.noteStored(evaluate(flow, left.child('value')), left.child('field')?.text ?? '', stored, node);
  }
  return NOTHING;
}

export function compare(flow: Flow, node: Node, operator: Node, left: Value, right: Value): Value {
  const at = node.kind === 'binary_expression' ? node : { start: operator.start, end: node.end };
  if (mayBeText(left.type) && mayBeText(right.type) && left.taints.length > 0 && right.taints.length > 0)
    flow.summary.compared.push(...left.taints, ...right.taints);
  if (left.taints.some(isSecretOrMac) || right.taints.some(isSecretOrMac))
    flow.record({ kind: 'comparison', node, at, name: operator.text, value: left, other: right });
  const equal = equality(flow, left, right, node);
  return condition(operator.text === '!=' || operator.text === 'ne' ? negated(equal) : equal);
}

function not(operand: Value): Value {
  if (isNumber(operand.type)) return operand;
  const symbol = operand.symbol === 'true' ? 'false' : operand.symbol === 'false' ? 'true' : undefined;
  return altered(condition(negated(operand)), { symbol });
}

function index(flow: Flow, node: Node, whole: Value): Value {
  const written = node.children[1];
  const key = evaluate(flow, written);
  if (written?.kind === 'range_expression') {
    const slice = altered(whole, { parts: undefined, text: undefined });
    return written.children.at(-1)?.end === written.end && isBound(key) ? cleared(slice, Hazard.length) : slice;
  }
  const name = written && written.end - written.start < 40 ? written.text : undefined;
  const listed = name === undefined ? undefined : whole.parts?.known.get(name);
  const item =
    listed ?? altered(elementOf(whole, node), { identity: name ? whole.identity?.part(`[${name}]`) : undefined });
  // A constant table picked from at random is as random as the index. Picked from by input, it is an allow-list.
  const value = altered(item, { type: UNKNOWN, taints: union(item.taints, key.taints.filter(isRandom)) });
  return named(typed(value, completed(itemTypeOf(whole.type), item.type), node), key.text ?? '', node);
}

function itemTypeOf(type: Type): Type {
  if (type.name === 'Map') return type.args[1] ?? UNKNOWN;
  return type.name === 'Document' ? type : elementTypeOf(type);
}

function binary(flow: Flow, node: Node, left: Value): Value {
  const operator = node.child('operator') ?? node;
  if (operator.text === '&&' || operator.text === '||') {
    const isAnd = operator.text === '&&';
    let right = NOTHING;
    const branch = flow.state.branch(() => {
      flow.state.assume(isAnd ? left.whenTrue : left.whenFalse);
      right = evaluate(flow, node.child('right'));
    });
    flow.state.merge([branch, flow.state.branch(() => {})]);
    return condition(isAnd ? both(left, right) : either(left, right));
  }
  const right = evaluate(flow, node.child('right'));
  // The grammar reads `break &value` and `break *value` as operations on a bare `break`.
  if (node.children[0]?.kind === 'break_expression') flow.breaks.push(right);
  switch (operator.text) {
    case '==':
    case '!=':
      return compare(flow, node, operator, left, right);
    case '<':
    case '<=':
      return condition(ordering(flow, left, right, node));
    case '>':
    case '>=':
      return condition(ordering(flow, right, left, node));
    default:
      return arithmetic(operator.text, left, right, node);
  }
}

function arithmetic(operator: string, left: Value, right: Value, node: Node): Value {
  if (operator === '+' && (left.type.name === 'Text' || right.type.name === 'Text'))
    return concatenate([left, right], node);
  const isNumeric = operator !== '+' || isNumber(left.type) || isNumber(right.type);
  const grows = operator === '+' || operator === '*';
  const identities = [left, right].flatMap(({ identity, derivedFrom = [] }) => [...derivedFrom, identity ?? []].flat());
  const result: Value = newValue({
    type: UNKNOWN,
    taints: join(left, right).taints,
    // A bound on a sum is a bound on its terms.
    derivedFrom: grows ? identities.slice(0, MOST_DERIVATIONS) : undefined,
  });
  if (assemblesNumber(operator, left, right, node))
    result.taints = result.taints.map((taint) =>
      alteredTaint(taint, {
        decoded: true,
        cleared: taint.cleared & ~Hazard.magnitude,
        via: undefined,
      }),
    );
  const isMasked = (operator === '%' || operator === '&') && isBound(right);
  return typed(isMasked ? cleared(result, Hazard.magnitude) : result, isNumeric ? NUMBER : UNKNOWN, node);
}

/** Bytes make a length as large as any if they are shifted far, by a varying amount as in a varint, or again and again. */
function assemblesNumber(operator: string, left: Value, right: Value, node: Node): boolean {
  if (operator === '<<' && Number(node.child('right')?.text) >= 16) return true;
  const shifted = node.child('left');
  const addsDigit = /^[|+]$/.test(operator) && shifted !== undefined && ENDS_IN_SHIFT.test(shifted.text.slice(-10));
  if (operator !== '<<' && !addsDigit) return false;
  const isRepeated = node.enclosing('for_expression', 'while_expression', 'loop_expression', 'closure_expression');
  // A byte has no magnitude to speak of, which tells it from a number that the caller gave.
  const isOfBytes = (addsDigit ? right : left).taints.every(
    (taint) => taint.decoded || taint.cleared & Hazard.magnitude,
  );
  return isRepeated !== undefined && isOfBytes;
}
