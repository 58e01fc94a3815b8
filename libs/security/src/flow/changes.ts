import { applyEffects } from '../across/apply-summary';
import { completed, family, isSequence, isUnknown, mayBeText } from '../types/type';
import type { Applied } from './calls';
import type { Flow } from './flow';
import { Hazard } from './hazard';
import { drawn } from './results';
import { union } from './taint';
import { altered, clearedTaints, composite, join, NOTHING, newValue, opaque, taintsOf, type Value } from './value';

const MOST_LISTED_ITEMS = 16;

/** Stores what a call does to its receiver, and to the arguments that it borrows mutably. */
export function applyChanges(flow: Flow, call: Applied, result: Value): void {
  const { signature, receiver, args, written, node } = call;
  if (call.summaries) {
    applyEffects(flow, call.summaries, call);
    return;
  }
  if (signature?.unwraps) flow.state.assume(receiver?.whenTrue);
  if (receiver && signature?.changes) flow.write(receiver.place, changed(receiver, call, result), node);

  const target = args[signature?.fills ?? -1];
  if (target) {
    const source = receiver ?? (signature?.fills === 0 ? result : call.subject);
    const data = source.taints.length > 0 ? source.taints : opaque(node).taints;
    const taints = clearedTaints(data, signature?.isBounded ? Hazard.length : 0).map((taint) => drawn(taint, node));
    flow.write(target.place, newValue({ type: target.type, taints: union(target.taints, taints) }), node);
  }
  if (signature) return;
  for (const [index, value] of args.entries()) {
    const isBuffer =
      written[index]?.childOfKind('mutable_specifier') && mayBeText(value.type) && !isUnknown(value.type);
    if (isBuffer)
      flow.write(value.place, newValue({ type: value.type, taints: union(value.taints, result.taints) }), node);
  }
}

function changed(receiver: Value, { signature, args }: Applied, result: Value): Value {
  if (signature?.changes === 'result') return altered(result, { identity: undefined });
  if (signature?.changes === 'push' && isSequence(receiver.type)) return pushed(receiver, args.at(-1) ?? NOTHING);
  return newValue({ type: receiver.type, taints: union(receiver.taints, taintsOf(args)) });
}

/** A short list keeps its items in order, since the words of a command line are often gathered in one. */
function pushed(list: Value, item: Value): Value {
  const type = completed(list.type, family('List', item.type));
  const known = list.parts?.known ?? new Map<string, Value>();
  const rest = list.parts?.rest ?? list.taints;
  if (known.size < MOST_LISTED_ITEMS) return composite(type, [...known, [String(known.size), item]], rest);
  return composite(type, [...known, ['*', join(known.get('*') ?? NOTHING, item)]], rest);
}
