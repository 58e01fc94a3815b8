import { posix } from 'node:path';
import { type StageResult, WHOLE_WORKSPACE } from '@ultrarust/core';
import { judge, type Session } from '@ultrarust/pipeline';
import { renderHuman, wantsColor } from '@ultrarust/report';
import type { GateTask, TaskOutcome } from './task';

/** Judges a crate's results, and prints them with paths from the Nx workspace's root. */
export function judgeTask(session: Session, task: GateTask, results: StageResult[]): TaskOutcome {
  const policy = session.policyNamed(task.crate);
  const verdict = judge(results, session.policyNamed, session.baseline());
  const path = task.workspace === '.' ? '' : `${task.workspace} `;
  const terminalOutput = renderHuman(verdict, {
    // Nx caches the output of a task that passes, and replays it wherever that is next needed.
    color: verdict.outcome !== 'pass' && wantsColor(process.stdout),
    verbose: false,
    stages: [...new Set(results.map(({ stage }) => stage))],
    pathOf: (file) => posix.join(task.workspace, file),
    howToSeeAll: `run \`ultrarust ${path}${task.crate === WHOLE_WORKSPACE ? '' : `--package ${task.crate} `}--verbose\``,
    strict: policy.settings.profile === 'strict',
  });
  return { success: verdict.outcome === 'pass', terminalOutput };
}
