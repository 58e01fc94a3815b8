import type { PostTasksExecution } from '@nx/devkit';
import { compareText, UserError } from '@ultrarust/core';
import { readScratch, writeScratch } from '../tasks/scratch';
import { type GateTask, gateTasksIn, isCheck, SCRATCH } from '../tasks/task';

/**
 * Which crates the last run selected. The stored results cannot tell: earlier runs leave theirs behind, and a task
 * that crashes leaves none. Nor can an executor, which never sees a cache hit.
 */

const RECORD = `${SCRATCH}/last-run.json`;

interface RunRecord {
  /** Nx's id of the run. */
  id: string;
  /** Absent until the run has ended. */
  ended?: LastRun;
}

export interface LastRun {
  selected: GateTask[];
  /** Every crate that the run could have selected. */
  known: GateTask[];
  /** Nx says nothing of the tasks that it never started, so `selected` may lack some. */
  stoppedEarly: boolean;
}

/** From here on, the run before this one can no longer be taken for the last. */
export function recordRunStart(nxRoot: string, id: string): void {
  writeScratch(nxRoot, RECORD, JSON.stringify({ id } satisfies RunRecord));
}

export const postTasksExecution: PostTasksExecution = async (_options, { id, workspaceRoot, taskResults, argv }) => {
  // It was a run of other targets, or a later one has started.
  if (readRecord(workspaceRoot)?.id !== id) return;
  const { readCachedProjectGraph } = await import('nx/src/devkit-exports');
  const { nodes } = readCachedProjectGraph();
  const results = Object.values(taskResults);
  const checked = new Set(
    results
      .map(({ task }) => task.target)
      .filter(({ project, target }) => isCheck(nodes[project]?.data.targets?.[target]?.executor))
      .map(({ project }) => project),
  );
  const cratesOf = (projects: string[]): GateTask[] =>
    gateTasksIn(projects.sort(compareText).flatMap((name) => nodes[name]?.data ?? []));
  const has = (status: string): boolean => results.some((result) => result.status === status);
  const bails = process.env.NX_BAIL === 'true' || (argv ?? []).some((word) => /^--nx-?bail(=true)?$/i.test(word));
  const ended: LastRun = {
    selected: cratesOf([...checked]),
    known: cratesOf(Object.keys(nodes)),
    stoppedEarly: has('stopped') || (bails && has('failure')),
  };
  writeScratch(workspaceRoot, RECORD, JSON.stringify({ id, ended } satisfies RunRecord));
};

/** Throws a `UserError` unless the last run came to an end and selected a crate. */
export function readLastRun(nxRoot: string): LastRun {
  const record = readRecord(nxRoot);
  if (!record)
    throw new UserError('There is no Nx run to report. Run `nx run-many` or `nx affected` on the gate first.');
  if (!record.ended)
    throw new UserError('The last Nx run has not ended, or was cut short. Let it end, or run it again.');
  if (record.ended.selected.length === 0)
    throw new UserError('The last Nx run selected no crate, so there is nothing to report. `nx run-many` selects all.');
  return record.ended;
}

function readRecord(nxRoot: string): RunRecord | undefined {
  try {
    return JSON.parse(readScratch(nxRoot, RECORD) ?? 'null') ?? undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
