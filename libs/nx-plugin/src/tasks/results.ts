import type { StageResult } from '@ultrarust/core';
import { readScratch, writeScratch } from './scratch';
import { SCRATCH, type StageTask, taskKey } from './task';

const FORMAT = 1;

interface StoredResult {
  format: typeof FORMAT;
  /** Of the inputs that it was found with. */
  digest: string;
  result: StageResult;
}

/** A stage task's output, relative to the Nx workspace's root. */
export function resultPath(task: StageTask): string {
  return `${SCRATCH}/results/${taskKey(task)}.json`;
}

export function writeResult(nxRoot: string, task: StageTask, digest: string, result: StageResult): void {
  const stored: StoredResult = { format: FORMAT, digest, result };
  writeScratch(nxRoot, resultPath(task), JSON.stringify(stored));
}

/** Undefined unless there is a whole result, and it is for exactly these inputs. */
export function readResult(nxRoot: string, task: StageTask, digest: string): StageResult | undefined {
  try {
    const stored: StoredResult = JSON.parse(readScratch(nxRoot, resultPath(task)) ?? '{}');
    return stored.format === FORMAT && stored.digest === digest ? stored.result : undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Stands in for a result that `readResult` did not give, so that its absence is never a pass. */
export function missingResult({ stage, crate }: StageTask, cause: string): StageResult {
  return { stage, crate, status: 'incomplete', findings: [], errors: [cause], notices: [] };
}
