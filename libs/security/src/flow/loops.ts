import { getOrSet } from '@ultrarust/core';
import type { Node } from '@ultrarust/syntax';
import { evaluate } from './evaluate';
import type { Flow } from './flow';
import { bind } from './patterns';
import type { Branch } from './state';
import { isSameFlow } from './taint';
import { elementOf, join, joinAll, NOTHING, type Value } from './value';

const MOST_ROUNDS = 4;

export function evaluateLoop(flow: Flow, node: Node): Value {
  const written = node.child('value');
  const items = evaluate(flow, written);
  const outerBreaks = flow.breaks;
  flow.breaks = [];
  const ends = repeat(flow, node, () => {
    if (written) bind(flow, node.child('pattern'), elementOf(items, written), written);
    flow.state.assume(evaluate(flow, node.child('condition')).whenTrue);
    evaluate(flow, node.child('body'));
  });
  // A `for` that checks each element, and returns at the first bad one, has checked the whole.
  const { identity } = items;
  if (identity && flow.breaks.length === 0 && ends.length > 0) {
    flow.state.assume([{ identity, clears: ends.reduce((all, { checks }) => all & (checks.get(identity) ?? 0), -1) }]);
  }
  const value = joinAll(flow.breaks);
  flow.breaks = outerBreaks;
  return node.kind === 'loop_expression' ? value : NOTHING;
}

/**
 * Runs a loop's body until no variable gains a flow, and gives the ways in which its last round ended.
 * Only the outermost loop repeats. Those within it carry their variables over from its last round,
 * so nesting does not multiply the work.
 */
function repeat(flow: Flow, node: Node, body: () => void): Branch[] {
  const { state } = flow;
  const [outerRound, outerHandler] = [flow.round, state.onLoopExit];
  const carried = getOrSet(flow.carried, node, () => new Map<Node, Value>());
  const hitCount = flow.hits.length;
  let ends: Branch[] = [];
  for (let count = 1; ; count++) {
    const round = outerRound ?? { hasGrown: false };
    flow.round = round;
    ends = [];
    state.onLoopExit = (branch) => ends.push(branch);
    const end = state.branch(() => {
      carryOver(flow, carried);
      flow.scoped(body);
    });
    if (end.exit !== 'function') ends.push(end);
    for (const { values } of ends) if (absorb(flow, carried, values)) round.hasGrown = true;
    if (outerRound || !round.hasGrown || count === MOST_ROUNDS) break;
    flow.hits.length = hitCount;
  }
  [flow.round, state.onLoopExit] = [outerRound, outerHandler];
  carryOver(flow, carried);
  return ends;
}

function carryOver({ state }: Flow, carried: ReadonlyMap<Node, Value>): void {
  for (const [variable, value] of carried) {
    const current = state.get(variable);
    if (current) state.set(variable, join(current, value));
  }
}

/** Adds `values` to `carried`, and says whether that brought a new flow. */
function absorb({ state }: Flow, carried: Map<Node, Value>, values: ReadonlyMap<Node, Value>): boolean {
  let hasGrown = false;
  for (const [variable, value] of values) {
    const before = carried.get(variable) ?? NOTHING;
    const known = [...before.taints, ...(state.get(variable)?.taints ?? [])];
    hasGrown ||= value.taints.some((taint) => !known.some((other) => isSameFlow(other, taint)));
    carried.set(variable, join(before, value));
  }
  return hasGrown;
}
