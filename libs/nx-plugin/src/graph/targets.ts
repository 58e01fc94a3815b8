import { posix } from 'node:path';
import type { TargetConfiguration } from '@nx/devkit';
import type { Crate } from '@ultrarust/cargo';
import { escapeGlob, isInside, relativePath, STAGES } from '@ultrarust/core';
import { type SelectionInputs, type Session, selectionInputs, variablesOf } from '@ultrarust/pipeline';
import { MODE_VARIABLE } from '@ultrarust/policy';
import type { TargetNames } from '../options';
import { digestInputs, variableInputs } from '../tasks/digest-channel';
import { resultPath } from '../tasks/results';
import { GATE_EXECUTOR, type GateTask, SCRATCH, STAGE_EXECUTOR, type StageTask } from '../tasks/task';

export type Inputs = NonNullable<TargetConfiguration['inputs']>;

/** Without this, Nx hashes every npm package of the repository into each task. */
export const NO_NPM_PACKAGES = { externalDependencies: [] };

/**
 * A stage's hash is its digest. The gate's file inputs are there for `nx affected`: they may
 * be broad, because selecting a gate whose stages are cached costs next to nothing.
 */
export function targetsOf(
  nxRoot: string,
  session: Session,
  crate: Crate,
  names: TargetNames,
): Record<string, TargetConfiguration> {
  const gate: GateTask = { workspace: relativePath(nxRoot, session.workspace.root), crate: crate.name };
  const stages = STAGES.map((stage): [string, TargetConfiguration] => {
    const task: StageTask = { ...gate, stage };
    const target: TargetConfiguration = {
      executor: STAGE_EXECUTOR,
      options: task,
      cache: true,
      inputs: [...digestInputs(task), ...variableInputs(() => variablesOf(session, crate, stage)), NO_NPM_PACKAGES],
      outputs: [`{workspaceRoot}/${resultPath(task)}`],
      metadata: { description: `Finds what the ${stage} stage has to report. The target ${names.gate} judges it.` },
    };
    return [names[stage], target];
  });
  return {
    ...Object.fromEntries(stages),
    [names.gate]: {
      executor: GATE_EXECUTOR,
      options: gate,
      cache: true,
      dependsOn: STAGES.map((stage) => names[stage]),
      inputs: [
        ...digestInputs(gate),
        ...variableInputs(() => [MODE_VARIABLE]),
        { dependentTasksOutputFiles: '**/*.json' },
        NO_NPM_PACKAGES,
        ...fileInputs(nxRoot, session, crate),
      ],
      outputs: [],
      metadata: { description: "Judges the four stages' findings by the crate's policy." },
    },
  };
}

export function fileInputs(nxRoot: string, session: Session, crate: Crate): Inputs {
  return [
    '{projectRoot}/**/*',
    ...(crate.dir === nxRoot ? [`!{projectRoot}/${SCRATCH}/**/*`] : []),
    { fileset: '{projectRoot}/**/*', dependencies: true },
    ...patternsOf(nxRoot, session, selectionInputs(session, crate, nxRoot)),
  ];
}

export function patternsOf(
  nxRoot: string,
  { workspace }: Session,
  { files, folders, globs }: SelectionInputs,
): string[] {
  const literal = (path: string): string => escapeGlob(relativePath(nxRoot, path));
  const patterns = [
    ...files.filter((path) => isInside(nxRoot, path)).map(literal),
    ...folders.filter((path) => isInside(nxRoot, path)).map((path) => posix.join(literal(path), '**/*')),
    ...globs.map((glob) => posix.join(literal(workspace.root), glob)).filter((glob) => !glob.startsWith('../')),
  ];
  return [...new Set(patterns)].sort().map((pattern) => `{workspaceRoot}/${pattern}`);
}
