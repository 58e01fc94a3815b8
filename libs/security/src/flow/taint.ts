import type { Node, SourceFile, Span } from '@ultrarust/syntax';
import type { Scope } from '../types/scope';

/** Where data comes from, most alarming first. */
const DATA_KINDS = ['request', 'network', 'archive', 'parameter', 'local', 'unknown'] as const;
/** What a value is, where a rule must know that far from the place at which it was made. */
const MARK_KINDS = ['weak-random', 'mac', 'weak-cipher', 'weak-hash', 'library-random', 'secret', 'clock'] as const;
const KINDS: readonly SourceKind[] = [...MARK_KINDS, ...DATA_KINDS];
const RANKS = new Map(KINDS.map((kind, rank) => [kind, rank]));

export type SourceKind = (typeof DATA_KINDS)[number] | (typeof MARK_KINDS)[number];

export interface Source {
  kind: SourceKind;
  at: Span;
  /** Set when the flow leaves the function in which it started. */
  file?: SourceFile;
  /** A noun phrase for messages. For a secret, its name. It never quotes a literal. */
  what: string;
  parameter?: Parameter;
  /** A file whose path is a constant. */
  isFixedFile?: boolean;
  /** For a response, the flows that chose the server. */
  server?: readonly Taint[];
  /** Only its type tells of it. Where it was made, and what was checked there, is out of sight. */
  isByType?: boolean;
}

export interface Parameter {
  /** Its function. */
  owner: Scope;
  index: number;
  isText: boolean;
  isPublic: boolean;
  isSelf: boolean;
}

/** A parameter by index, and the fields or accessors that lead from it to a value. */
export interface Access {
  index: number;
  path: readonly string[];
}

/** Stands for one run-time value, so that a check made through one name holds for its other names. */
export class Identity {
  parts?: Map<string, Identity>;

  /** `access` is set if the caller gave the value, and so has a name for it too. */
  constructor(readonly access?: Access) {}

  part(name: string): Identity {
    this.parts ??= new Map();
    const known = this.parts.get(name);
    if (known) return known;
    const { access } = this;
    const isNamed = access && access.path.length < DEEPEST_FIELD;
    const part = new Identity(isNamed ? { index: access.index, path: [...access.path, name] } : undefined);
    this.parts.set(name, part);
    return part;
  }
}

/** One flow from a source into a value. */
export interface Taint {
  source: Source;
  /** The hazards that guards have ruled out. */
  cleared: number;
  /** Where it stands in text that was built around it. */
  spliced?: 'leading' | 'inner';
  /** It was read as a number. */
  decoded?: boolean;
  /** It went through a function whose effect is not known, or too far to be sure of. */
  doubted?: boolean;
  /** How many times it was passed to a function, or returned from the one that had it. */
  hops: number;
  /** The call by which this flow is counted once: a join onto a path, or a draw from a generator. */
  site?: Node;
  /** The value that it was before it became part of this one. A later check of that still counts. */
  via?: Identity;
  /** Which part of a parameter it is: the fields that lead to it, and the type that has the last of them. */
  part?: { path: readonly string[]; of: Node | undefined };
  steps: readonly Step[];
}

export interface Step {
  at: Span;
  /** As in `Source`. */
  file?: SourceFile;
  message: string;
  /** It is the first to go from a long trace. */
  isMinor?: boolean;
}

const MOST_TAINTS = 12;
const MOST_STEPS = 10;
const DEEPEST_FIELD = 4;
const NO_STEPS: readonly Step[] = [];

export function taintFrom(source: Source): Taint {
  return alteredTaint({ source, cleared: 0, hops: 0, steps: NO_STEPS }, undefined);
}

/** Like `altered` for a value, it keeps all taints in one shape. */
export function alteredTaint(taint: Taint, changes: Partial<Taint> | undefined): Taint {
  const copy: Record<keyof Taint, unknown> & Taint = {
    source: taint.source,
    cleared: taint.cleared,
    hops: taint.hops,
    steps: taint.steps,
    spliced: taint.spliced,
    decoded: taint.decoded,
    doubted: taint.doubted,
    site: taint.site,
    via: taint.via,
    part: taint.part,
  };
  return Object.assign(copy, changes);
}

export function isUntrusted({ source: { kind } }: Taint): boolean {
  return kind === 'request' || kind === 'network' || kind === 'archive';
}

export function isData({ source }: Taint): boolean {
  return rankOf(source) >= MARK_KINDS.length;
}

export function isRandom({ source: { kind } }: Taint): boolean {
  return kind === 'weak-random' || kind === 'library-random';
}

export function isSecretOrMac({ source: { kind } }: Taint): boolean {
  return kind === 'secret' || kind === 'mac';
}

/** Whether the flow is followed from where a field is set to wherever that field is read. */
export function outlastsItsFunction({ decoded, source }: Taint): boolean {
  return decoded === true || source.kind === 'archive';
}

/** Whether the taint is data that can still do harm in one of these ways. */
export function threatens(taint: Taint, hazards: number): boolean {
  return isData(taint) && (hazards & ~taint.cleared) !== 0;
}

export function withStep(taint: Taint, step: Step): Taint {
  if (taint.source.kind === 'unknown' || (step.isMinor && taint.doubted)) return taint;
  const last = taint.steps.at(-1);
  if (last?.at === step.at && (step.isMinor || last.message === step.message)) return taint;
  if (taint.steps.length < MOST_STEPS) return alteredTaint(taint, { steps: [...taint.steps, step] });
  if (step.isMinor) return taint;
  const minor = taint.steps.findIndex(({ isMinor }) => isMinor);
  return alteredTaint(taint, { steps: [...taint.steps.toSpliced(minor === -1 ? MOST_STEPS / 2 : minor, 1), step] });
}

/** Of a parameter's flow, what is in one field. Once the data has been reshaped, its fields are not the parameter's. */
export function inField(taint: Taint, field: string, of: Node | undefined): Taint {
  const path = taint.part?.path ?? [];
  if (!taint.source.parameter || taint.doubted || taint.spliced || path.length >= DEEPEST_FIELD) return taint;
  return alteredTaint(taint, { part: { path: [...path, field], of } });
}

/** The flow once it is in doubt. Details that would only multiply such flows are dropped. */
export function doubted(taint: Taint): Taint {
  if (taint.doubted || taint.source.kind === 'unknown') return taint;
  const { part } = taint;
  return alteredTaint(taint, {
    doubted: true,
    part: part && part.path.length > 1 ? { path: part.path.slice(0, 1), of: undefined } : part,
  });
}

/** The flows of both lists. Their number is bounded, which keeps the analysis linear. */
export function union(left: readonly Taint[], right: readonly Taint[]): readonly Taint[] {
  if (left === right || right.length === 0) return left;
  if (left.length === 0 && right.length === 1) return right;
  let grown: Taint[] | undefined;
  for (const taint of right) {
    if (
      (grown ?? left).some(
        (known) =>
          known === taint || ((known.via === taint.via || taint.source.kind === 'unknown') && isSameFlow(known, taint)),
      )
    )
      continue;
    grown ??= [...left];
    grown.push(taint);
  }
  if (!grown || grown.length <= MOST_TAINTS) return grown ?? left;
  // What only repeats another flow from a different place is the first to go.
  const firsts: Taint[] = [];
  const repeats: Taint[] = [];
  for (const taint of grown) (firsts.some((other) => isAlike(other, taint)) ? repeats : firsts).push(taint);
  const byRank = (a: Taint, b: Taint): number => rankOf(a.source) - rankOf(b.source);
  return [...firsts.sort(byRank), ...repeats.sort(byRank)].slice(0, MOST_TAINTS);
}

export function isSameFlow(a: Taint, b: Taint): boolean {
  if (a.site !== b.site || !isAlike(a, b)) return false;
  const [first, second] = [a.source, b.source];
  if (first.parameter || !isData(a))
    return first.at.start === second.at.start && isSamePath(a.part?.path, b.part?.path);
  // One trace is enough for input of one kind, wherever it came in.
  return (
    first.isFixedFile === second.isFixedFile &&
    first.isByType === second.isByType &&
    first.server?.length === second.server?.length
  );
}

function isSamePath(a: readonly string[] = [], b: readonly string[] = []): boolean {
  return a.length === b.length && a.every((field, index) => field === b[index]);
}

function isAlike(a: Taint, b: Taint): boolean {
  return (
    a.source.kind === b.source.kind &&
    a.cleared === b.cleared &&
    a.spliced === b.spliced &&
    a.decoded === b.decoded &&
    a.doubted === b.doubted &&
    a.source.parameter?.isText === b.source.parameter?.isText
  );
}

function rankOf({ kind }: Source): number {
  return RANKS.get(kind) ?? 0;
}
