import {
  byGravity,
  type JudgedFinding,
  relativePath,
  STAGES,
  type Stage,
  sha256,
  type Verdict,
  WHOLE_WORKSPACE,
} from '@ultrarust/core';
import { nameSome } from '../frame';
import type { Checkout } from './checkout';

/** A finding, or the cause of an incomplete stage in the shape of one. It is in a file, and its fingerprint is its own. */
export interface Problem extends JudgedFinding {
  stage: Stage;
  /** `file`, from the repository's root. */
  path: string;
}

export const INCOMPLETE = 'incomplete';

/**
 * What CI tools and editors are to show, worst first. They read an empty list as a pass and drop what is in no file,
 * so an incomplete stage leads the list, and what has no file goes to a manifest.
 */
export function problemsOf({ stages }: Verdict, checkout: Checkout): Problem[] {
  const causes = STAGES.flatMap((stage) => {
    const { status, errors } = stages[stage];
    const unexplained = status === 'incomplete' && errors.length === 0;
    return (unexplained ? [{ message: 'It gave no cause.', crates: [WHOLE_WORKSPACE] }] : errors).map((error) =>
      causeOf(stage, error.message, error.crates, checkout),
    );
  });
  const findings = STAGES.flatMap((stage) => stages[stage].findings.map((finding) => ({ ...finding, stage })));
  const folder = relativePath(checkout.repository, checkout.root);
  const seen = new Map<string, number>();
  return [...causes, ...findings.sort(byGravity)].map((finding) => {
    const placed = checkout.pathOf(finding.file) === undefined ? atManifest(finding, checkout) : finding;
    const repeats = seen.get(finding.fingerprint) ?? 0;
    seen.set(finding.fingerprint, repeats + 1);
    // Tools show equal fingerprints once, also where the reports of two workspaces meet.
    const fingerprint =
      folder === '.' && repeats === 0 ? finding.fingerprint : digest([folder, finding.fingerprint, repeats]);
    return { ...placed, path: checkout.pathOf(placed.file) ?? placed.file, fingerprint };
  });
}

/** The message, the trace and the fix, for a format that has only one text for them all. */
export function fullText({ message, trace = [], crates, fix, rule }: Problem, checkout: Checkout): string {
  return [
    message,
    ...trace.map((step) => `trace: ${step.message} (${checkout.pathOf(step.file) ?? step.file}:${step.line})`),
    ...(crates.length > 1 && rule !== INCOMPLETE ? [`reaches: ${nameSome(crates)}`] : []),
    ...(fix ? [`fix: ${fix}`] : []),
  ].join('\n');
}

type Unplaced = Omit<Problem, 'path'>;

function causeOf(stage: Stage, cause: string, crates: string[], checkout: Checkout): Unplaced {
  return {
    ...checkout.manifestOf(crates.length === 1 ? crates[0] : undefined),
    stage,
    rule: INCOMPLETE,
    source: 'ultrarust',
    level: 'deny',
    severity: 'critical',
    confidence: 'high',
    message: `The ${stage} stage could not check ${nameSome(crates)} in full: ${cause}`,
    fix: '',
    crate: crates[0] ?? WHOLE_WORKSPACE,
    crates,
    snippet: '',
    snippetCol: 1,
    anchor: { code: digest([stage, cause]) },
    fingerprint: digest([stage, cause]),
  };
}

function atManifest(finding: Unplaced, checkout: Checkout): Unplaced {
  const message = `${finding.message} (at ${finding.file}:${finding.line})`;
  return { ...finding, ...checkout.manifestOf(finding.crate), message, snippet: '' };
}

function digest(parts: (string | number)[]): string {
  return sha256(JSON.stringify(parts)).slice(0, 32);
}
