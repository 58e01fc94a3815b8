import { join } from 'node:path';
import { groupBy, plural, STAGES, type StageResult, type Verdict } from '@ultrarust/core';
import { checkWholeWorkspace, InputDigests, judge, type Session } from '@ultrarust/pipeline';
import { openWorkspace } from '../graph/discover';
import { findNxRoot } from '../nx-root';
import { missingResult, readResult, resultPath } from '../tasks/results';
import { readScratch } from '../tasks/scratch';
import { crateOf, type GateTask, isOffline, type StageTask } from '../tasks/task';
import { combineVerdicts, crateNamer } from './combine';
import { readLastRun } from './last-run';

const STALE = 'Its result is stale and was left out: the inputs have changed since it was found. Run Nx again.';
const ABSENT = 'The run left no result. Run the gate together with the tasks that it depends on.';
const STOPPED = 'The run stopped early, and may have selected more crates than these. Run it again, to its end.';

export interface MergedRun {
  verdict: Verdict;
  /** The folder that the findings' paths start at. */
  root: string;
  workspaces: { session: Session; nameOf: (crate: string) => string }[];
  /** Whether any of the crates is under the strict profile. */
  strict: boolean;
  /** Says so if the run left crates out. */
  scope: string | undefined;
}

/** Judges the crates that the last Nx run selected, by their stored results and today's policy. It runs no stage. */
export async function mergeLastRun(path: string): Promise<MergedRun> {
  const nxRoot = findNxRoot(path);
  const { selected, known, stoppedEarly } = readLastRun(nxRoot);
  const verdicts = new Map<string, Verdict>();
  const workspaces: MergedRun['workspaces'] = [];
  let strict = false;
  for (const [workspace, gates] of groupBy(selected, (gate) => gate.workspace)) {
    const session = openWorkspace(nxRoot, join(nxRoot, workspace));
    workspaces.push({ session, nameOf: crateNamer(workspace, known) });
    const policyOf = session.policyNamed;
    const stored = await currentResults(nxRoot, session, gates);
    const results = [...stored, ...checkWholeWorkspace(session, stored)];
    verdicts.set(workspace, judge(stoppedEarly ? results.map(asStopped) : results, policyOf, session.baseline()));
    strict ||= gates.some(({ crate }) => policyOf(crate).settings.profile === 'strict');
  }
  const scope =
    selected.length < known.length
      ? `The last run selected ${selected.length} of ${plural(known.length, 'crate')}. The report covers no other.`
      : undefined;

  // By the repository, not by the run, so that a finding's path does not depend on what else was selected.
  const [first = '.', second] = new Set(known.map(({ workspace }) => workspace));
  const lone = second === undefined ? verdicts.get(first) : undefined;
  return lone
    ? { verdict: lone, root: join(nxRoot, first), workspaces, strict, scope }
    : { verdict: combineVerdicts(verdicts, known), root: nxRoot, workspaces, strict, scope };
}

/** A result for every stage of every crate. Where none is stored for today's inputs, the stage is incomplete. */
async function currentResults(nxRoot: string, session: Session, gates: GateTask[]): Promise<StageResult[]> {
  const inputs = new InputDigests(session, isOffline());
  const results: StageResult[] = [];
  for (const task of gates.flatMap((gate) => STAGES.map((stage): StageTask => ({ ...gate, stage })))) {
    const current = readResult(nxRoot, task, await inputs.ofStage(crateOf(session, task), task.stage));
    if (current) {
      results.push(current);
      continue;
    }
    const cause = readScratch(nxRoot, resultPath(task)) === undefined ? ABSENT : STALE;
    results.push(missingResult(task, cause));
  }
  return results;
}

function asStopped(result: StageResult): StageResult {
  return { ...result, status: 'incomplete', errors: [...result.errors, STOPPED] };
}
