import type { Confidence, RuleMeta, Severity } from '@ultrarust/core';
import type { MountedFile, Node, Span } from '@ultrarust/syntax';
import type { Hit, HitKind } from './flow/flow';
import type { Taint } from './flow/taint';

export interface SecurityRule {
  meta: RuleMeta;
  check(crate: CheckedCrate): Report[];
}

export interface CheckedCrate {
  files: readonly MountedFile[];
  /** What reached these kinds of sink, in the crate or in a dependency. One sink may come up more than once; its surest report is kept. */
  hits(...kinds: HitKind[]): Hit[];
}

export interface Report {
  mounted: MountedFile;
  node: Node;
  at: Span;
  confidence: Confidence;
  message: string;
  fix: string;
  severity?: Severity;
  /** Where it is not the rule's usual one. */
  cwe?: number;
  /** The flow that the trace follows, and what happens at its end. */
  flow?: { taint: Taint; arrival: string };
  /** It is reported in test code under every profile. */
  mattersInTests?: boolean;
}

export function securityMeta(
  own: Required<Pick<RuleMeta, 'name' | 'severity' | 'cwe' | 'summary' | 'docs'>>,
): RuleMeta {
  return { ...own, stage: 'security', source: 'security', levels: { strict: 'deny', recommended: 'deny' } };
}

export function reportOf(
  { mounted, node, at }: Hit,
  taint: Taint | undefined,
  details: Pick<Report, 'confidence' | 'message' | 'fix' | 'severity' | 'cwe'> & { arrival: string },
): Report {
  const { arrival, ...rest } = details;
  return { mounted, node, at, ...rest, flow: taint && { taint, arrival } };
}

/** Names a place in a flow across a crate. Files with equal text share their nodes, so a node does not. */
export function placeKey({ mounted }: Hit, { source }: Taint, { start, end }: Span): string {
  return `${(source.file ?? mounted.file).name} ${start} ${end}`;
}
