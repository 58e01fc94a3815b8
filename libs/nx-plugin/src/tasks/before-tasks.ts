import { join } from 'node:path';
import type { PreTasksExecution, ProjectConfiguration } from '@nx/devkit';
import { groupBy, WHOLE_WORKSPACE } from '@ultrarust/core';
import { InputDigests, refreshOutsideState } from '@ultrarust/pipeline';
import { printable } from '@ultrarust/report';
import { cargoTaskDigests } from '../cargo-targets/digests';
import { openWorkspace } from '../graph/discover';
import { recordRunStart } from '../merge/last-run';
import { withPlainErrors } from '../plain-errors';
import { publishDigests, type Task } from './digest-channel';
import { gateDigest, stagesReadBy } from './gate';
import { rejectOverridden } from './overridden';
import { crateOf, gateTasksIn, isCheck, isOffline, taskKey } from './task';

/** Refreshes outside state, then records what each task would read. Nx calls it before it hashes anything. */
export const preTasksExecution: PreTasksExecution = withPlainErrors(
  async (_options, { id, workspaceRoot, argv = [] }) => {
    // @nx/devkit only wraps this module, and each of its versions accepts too few versions of Nx.
    const { readCachedProjectGraph } = await import('nx/src/devkit-exports');
    const projects = Object.values(readCachedProjectGraph().nodes).map(({ data }) => data);
    const checks = !isAboutOtherTargets(argv, projects, (_name, executor) => isCheck(executor));
    if (checks) recordRunStart(workspaceRoot, id);
    const mayRun = (target: string): boolean => !isAboutOtherTargets(argv, projects, (name) => name === target);
    publishDigests(workspaceRoot, [
      ...(await cargoTaskDigests(workspaceRoot, projects, argv, mayRun)),
      ...(checks ? await checkDigests(workspaceRoot, projects) : []),
    ]);
  },
);

function warn(message: string): void {
  console.warn(`ultrarust: ${printable(message)}`);
}

async function checkDigests(nxRoot: string, projects: ProjectConfiguration[]): Promise<[Task, string][]> {
  for (const [name, target] of projects.flatMap((project) => Object.entries(project.targets ?? {}))) {
    if (isCheck(target.executor)) rejectOverridden(name, target, target.options);
  }
  const digests: [Task, string][] = [];
  for (const [root, gates] of groupBy(gateTasksIn(projects), ({ workspace }) => workspace)) {
    const session = openWorkspace(nxRoot, join(nxRoot, root), warn);
    const crates = gates.map((gate) => crateOf(session, gate));
    const warnings = await refreshOutsideState(session, crates, { offline: isOffline(), progress: () => {} });
    for (const warning of warnings) warn(warning);

    const inputs = new InputDigests(session, isOffline());
    const ofStages = new Map<string, string>();
    for (const task of gates.flatMap((gate) => stagesReadBy(gate, gates))) {
      const digest = await inputs.ofStage(crateOf(session, task), task.stage);
      ofStages.set(taskKey(task), digest);
      digests.push([task, digest]);
    }
    for (const gate of [...gates, { workspace: root, crate: WHOLE_WORKSPACE }]) {
      const read = stagesReadBy(gate, gates).map((task) => ofStages.get(taskKey(task)) ?? '');
      digests.push([gate, gateDigest(session, gate, read)]);
    }
  }
  return digests;
}

/** Spares `nx serve web` the wait. It is true only if the command names targets, and none of them leads to ours. */
function isAboutOtherTargets(
  argv: string[],
  projects: ProjectConfiguration[],
  isOurs: (target: string, executor?: string) => boolean,
): boolean {
  const targets = projects.flatMap((project) => Object.entries(project.targets ?? {}));
  const ours = new Set(targets.filter(([name, { executor }]) => isOurs(name, executor)).map(([name]) => name));
  const needs = targets.flatMap(([name, { dependsOn = [] }]) =>
    dependsOn.map((need) => ({ name, need: typeof need === 'string' ? need : need.target })),
  );
  for (const reached of ours) {
    for (const { name, need } of needs) if (need.includes(reached) || need.includes('*')) ours.add(name);
  }
  const command = argv.slice(2).join(' ');
  const words = new Set(command.split(/[\s,=:]+/));
  return (
    targets.some(([name]) => words.has(name)) &&
    !command.includes('*') &&
    ![...ours].some((name) => command.includes(name))
  );
}
