import type { ProjectConfiguration } from '@nx/devkit';
import { compareText, STAGES, WHOLE_WORKSPACE } from '@ultrarust/core';
import {
  checkWholeWorkspace,
  InputDigests,
  type Session,
  WORKSPACE_STAGES,
  wholeWorkspaceDigest,
} from '@ultrarust/pipeline';
import { runByWorkspace } from './batch';
import { hashedDigests } from './digest-channel';
import { judgeTask } from './output';
import { missingResult, readResult } from './results';
import { crateOf, type GateTask, gateTasksIn, isOffline, type StageTask, type TaskOutcome } from './task';

const NO_RESULT =
  'The stage has no result for the crate as it is now. Run the gate together with the tasks that it depends on.';
const POLICY_CHANGED = 'error: The policy changed during the run. Run it again.\n';

/** A gate succeeds if each stage that it reads has a result for today's inputs, and nothing that it judges is denied. */
export function runGateTasks(
  nxRoot: string,
  tasksById: Record<string, GateTask>,
  projects: ProjectConfiguration[],
): Promise<Record<string, TaskOutcome>> {
  return runByWorkspace(nxRoot, tasksById, (session, tasks) => {
    const digestOf = hashedDigests(nxRoot);
    const crateGates = gateTasksIn(projects);
    return tasks.map(({ workspace, crate }) => {
      const gate = { workspace, crate };
      const stages = stagesReadBy(gate, crateGates);
      if (gateDigest(session, gate, stages.map(digestOf)) !== digestOf(gate))
        return { success: false, terminalOutput: POLICY_CHANGED };
      const results = stages.map((task) => readResult(nxRoot, task, digestOf(task)) ?? missingResult(task, NO_RESULT));
      if (crate !== WHOLE_WORKSPACE) return judgeTask(session, gate, results);
      const unfinished = results
        .filter(({ status }) => status === 'incomplete')
        .map((result) => ({ ...result, findings: [] }));
      return judgeTask(session, gate, [...unfinished, ...checkWholeWorkspace(session, results)]);
    });
  });
}

/** `crateGates` are those of all crates that Nx knows. */
export function stagesReadBy(gate: GateTask, crateGates: GateTask[]): StageTask[] {
  if (gate.crate !== WHOLE_WORKSPACE) return STAGES.map((stage) => ({ ...gate, stage }));
  const members = crateGates
    .filter(({ workspace }) => workspace === gate.workspace)
    .sort((a, b) => compareText(a.crate, b.crate));
  return members.flatMap((member) => WORKSPACE_STAGES.map((stage) => ({ ...member, stage })));
}

export function gateDigest(session: Session, gate: GateTask, stageDigests: string[]): string {
  if (gate.crate === WHOLE_WORKSPACE) return wholeWorkspaceDigest(session, stageDigests);
  return new InputDigests(session, isOffline()).ofGate(crateOf(session, gate), stageDigests);
}
