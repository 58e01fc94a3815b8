import type { ProjectConfiguration, TargetConfiguration } from '@nx/devkit';
import type { Crate } from '@ultrarust/cargo';
import { type Stage, sha256, UserError, WHOLE_WORKSPACE } from '@ultrarust/core';
import type { CargoCommand, Session } from '@ultrarust/pipeline';

export const STAGE_EXECUTOR = 'ultrarust:stage';
export const GATE_EXECUTOR = 'ultrarust:gate';
export const CARGO_EXECUTOR = 'ultrarust:cargo';

/** UltraRust's folder at the root of the Nx workspace. It cannot ignore itself: a new `.gitignore` stops Nx's daemon. */
export const SCRATCH = '.ultrarust';

/** The options of a gate's target. */
export interface GateTask {
  /** The Cargo workspace's root, relative to Nx's. */
  workspace: string;
  crate: string;
}

/** The options of a stage's target. */
export interface StageTask extends GateTask {
  stage: Stage;
}

/** The options of a target that runs cargo. */
export interface CargoTask extends GateTask {
  command: CargoCommand;
}

export interface TaskOutcome {
  success: boolean;
  terminalOutput: string;
}

/** A name that is unique in the repository, and safe as a file's, in a glob and as a variable's. */
export function taskKey(task: GateTask | StageTask | CargoTask): string {
  const kind = 'stage' in task ? task.stage : 'command' in task ? task.command : 'gate';
  const name = `${task.crate}_${kind}`.replaceAll(/\W/g, '_');
  return `${name}_${sha256(`${task.workspace}\n${task.crate}`).slice(0, 8)}`;
}

export function isCheck(executor: string | undefined): boolean {
  return executor === GATE_EXECUTOR || executor === STAGE_EXECUTOR;
}

/** The crates' gates, without those of whole workspaces. */
export function gateTasksIn(projects: ProjectConfiguration[]): GateTask[] {
  const targets = projects.flatMap((project) => Object.values(project.targets ?? {}));
  return targets.filter(isCrateGate).map(({ options: { workspace, crate } }) => ({ workspace, crate }));
}

function isCrateGate({ executor, options }: TargetConfiguration): boolean {
  return executor === GATE_EXECUTOR && options.crate !== WHOLE_WORKSPACE;
}

export function crateOf({ workspace }: Session, task: GateTask): Crate {
  const crate = workspace.members.find(({ name }) => name === task.crate);
  if (crate) return crate;
  throw new UserError(
    `The Cargo workspace in ${task.workspace} has no member \`${task.crate}\`. Run \`nx reset\` if Nx's graph is out of date.`,
  );
}

/** Cargo's own switch, since a plugin has no flags. */
export function isOffline(): boolean {
  return process.env.CARGO_NET_OFFLINE === 'true';
}
