import type { Target } from '@ultrarust/cargo';
import { getOrSet } from '@ultrarust/core';
import type { Source, Taint } from '../flow/taint';
import type { Value } from '../flow/value';
import type { Scope } from '../types/scope';

/** How much of a function's text may be run again for lists of operands that are new, and for flows that are. */
const TEXT_FOR_EXACT = 4_000;
const TEXT_FOR_FLOWS = 40_000;
const FEWEST_RUNS = 6;

interface Seen {
  /** Whole lists of operands. */
  exact: Set<string>;
  /** Single flows, each with its parameter and field. */
  flows: Set<string>;
}

/**
 * Remembers with what each function has been run. After a few runs, only a kind of flow that is new to
 * one of its parameters earns another, so the work grows with the parameters and not with their combinations.
 */
export class Contexts {
  private readonly seen = new Map<Target, Map<Scope, Seen>>();

  admits(body: Scope, target: Target, operands: readonly Value[], brought?: ReadonlySet<Source>): boolean {
    const bodies = getOrSet(this.seen, target, () => new Map<Scope, Seen>());
    const seen = getOrSet(bodies, body, () => ({ exact: new Set<string>(), flows: new Set<string>() }));
    const spent = seen.exact.size * Math.max(250, body.holder.end - body.holder.start);
    if (spent > TEXT_FOR_FLOWS && seen.exact.size >= FEWEST_RUNS) return false;

    const flows = operands.flatMap((value, index) => flowsIn(value, String(index), brought));
    const key = [...flows, ...operands.map(constantsIn)].join(' ');
    const isNew = spent < TEXT_FOR_EXACT ? !seen.exact.has(key) : flows.some((flow) => !seen.flows.has(flow));
    if (!isNew) return false;
    seen.exact.add(key);
    for (const flow of flows) seen.flows.add(flow);
    return true;
  }
}

function flowsIn({ taints, parts }: Value, place: string, brought: ReadonlySet<Source> | undefined): string[] {
  const counts = (taint: Taint): boolean => !brought || brought.has(taint.source);
  if (!taints.some(counts)) return [];
  const own = [...new Set((parts?.rest ?? taints).filter(counts).map((taint) => `${place}=${kindOf(taint)}`))].sort();
  return [
    ...own,
    ...[...(parts?.known ?? [])].flatMap(([name, part]) =>
      flowsIn(part, place.includes('.') ? place : `${place}.${name}`, brought),
    ),
  ];
}

function kindOf({ source: { kind, what, parameter }, cleared, spliced, decoded, doubted, site }: Taint): string {
  const detail = kind === 'secret' ? what : parameter?.isPublic && parameter.isText;
  return [kind, detail, cleared, spliced, decoded, doubted, site !== undefined].join();
}

/** What else decides how a callee treats its data: a concrete type, a function, or the words of a command line. */
function constantsIn({ type, text, taints, parts, functionItem, command }: Value): string {
  const words = [...(parts?.known.values() ?? [])].map(constantsIn);
  const word = taints.length === 0 && text !== undefined && text.length < 24 ? text : '';
  return [type.name, type.own?.node.start, functionItem?.node.start, command?.expects, word, ...words].join();
}
