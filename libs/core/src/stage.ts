import type { Draft, Finding } from './finding';

export const STAGES = ['supply-chain', 'lint', 'security', 'modules'] as const;
export type Stage = (typeof STAGES)[number];

/** Stands where a crate's name would, for what is about the workspace as a whole. No package can have this name. */
export const WHOLE_WORKSPACE = '(workspace)';

export type StageStatus = 'complete' | 'skipped' | 'incomplete';

/** What a stage learned about one crate. */
export interface StageOutput {
  findings: Draft[];
  /** Why a part of the check could not run. Any entry makes the stage incomplete. */
  errors: string[];
  /** What the reader should know about a check that did run. */
  notices: string[];
  /** From a stage whose tools report what they read. */
  reads?: Reads[];
  /** What rules about the whole workspace need to know of this crate, as JSON. It is cached with the result. */
  facts?: unknown;
  /** Findings that hold only if such a rule confirms them. */
  candidates?: Draft[];
}

/** What was read to compile one crate. Paths are absolute, and may be folders. */
export interface Reads {
  crateDir: string;
  files: string[];
  variables: string[];
}

export function emptyOutput(): StageOutput {
  return { findings: [], errors: [], notices: [] };
}

/** A stage's sealed output for one crate: what Nx caches and the gate judges. */
export interface StageResult {
  stage: Stage;
  crate: string;
  status: StageStatus;
  findings: Finding[];
  errors: string[];
  notices: string[];
  facts?: unknown;
  candidates?: Finding[];
}
