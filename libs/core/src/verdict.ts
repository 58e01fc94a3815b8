import type { Finding } from './finding';
import { STAGES, type Stage, type StageStatus } from './stage';

export interface JudgedFinding extends Finding {
  level: 'deny' | 'warn';
  /** Every checked crate that has this finding. */
  crates: string[];
}

export interface StageVerdict {
  status: StageStatus;
  pass: boolean;
  /** Worst first. */
  findings: JudgedFinding[];
  /** How many more the baseline accepts. */
  baselined: number;
  /** Each cause once, with the crates that it left unchecked. */
  errors: { message: string; crates: string[] }[];
  notices: string[];
}

export interface CrateVerdict {
  name: string;
  outcome: Verdict['outcome'];
}

export interface Verdict {
  /** `incomplete` outranks `fail`: more may be wrong than was found. */
  outcome: 'pass' | 'fail' | 'incomplete';
  crates: CrateVerdict[];
  stages: Record<Stage, StageVerdict>;
}

/** Those of all stages, in the stages' order. */
export function findingsOf({ stages }: Verdict): JudgedFinding[] {
  return STAGES.flatMap((stage) => stages[stage].findings);
}
