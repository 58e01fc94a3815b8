import { join } from 'node:path';
import type { TargetConfiguration } from '@nx/devkit';
import type { Crate } from '@ultrarust/cargo';
import { relativePath } from '@ultrarust/core';
import { type CargoCommand, rustfmtConfigs, type Session } from '@ultrarust/pipeline';
import { fileInputs, type Inputs, NO_NPM_PACKAGES, patternsOf } from '../graph/targets';
import { type CargoTargetNames, selectorName } from '../options';
import { digestInputs } from '../tasks/digest-channel';
import { CARGO_EXECUTOR, type CargoTask, SCRATCH } from '../tasks/task';

/** Holds a folder per project, with what `cargo build` made of it. */
export const ARTIFACTS = `${SCRATCH}/build`;

const DESCRIPTIONS: Record<CargoCommand, string> = {
  build: `Runs \`cargo build\`, and copies the binaries to ${ARTIFACTS}.`,
  test: 'Runs `cargo test`.',
  fmt: 'Runs `cargo fmt --check`.',
};

/**
 * Nx hashes every file that it selects a task by, and `Cargo.lock` must select a crate without changing its hash.
 * So those files are inputs of an empty task. `nx affected` follows the empty task's output to the real one,
 * whose hash that output, being absent, never changes.
 */
export function cargoTargetsOf(
  nxRoot: string,
  session: Session,
  crate: Crate,
  names: CargoTargetNames,
): Record<string, TargetConfiguration> {
  const targets = names.flatMap(([command, name]): [string, TargetConfiguration][] => {
    const task: CargoTask = { workspace: relativePath(nxRoot, session.workspace.root), crate: crate.name, command };
    const selector: TargetConfiguration = {
      executor: 'nx:noop',
      cache: false,
      inputs: [NO_NPM_PACKAGES, ...(command === 'fmt' ? formatInputs : fileInputs)(nxRoot, session, crate)],
      outputs: [`{workspaceRoot}/${SCRATCH}/never-written.selected`],
      metadata: { description: `Does nothing. It tells \`nx affected\` which files select ${name}.` },
    };
    const target: TargetConfiguration = {
      executor: CARGO_EXECUTOR,
      options: task,
      cache: true,
      dependsOn: [selectorName(name)],
      inputs: [...digestInputs(task), { dependentTasksOutputFiles: '**/*.selected' }, NO_NPM_PACKAGES],
      outputs: command === 'build' ? [`{workspaceRoot}/${ARTIFACTS}/{projectName}`] : [],
      metadata: { description: DESCRIPTIONS[command] },
    };
    return [
      [name, target],
      [selectorName(name), selector],
    ];
  });
  return Object.fromEntries(targets);
}

function formatInputs(nxRoot: string, session: Session, crate: Crate): Inputs {
  const { workspace, sources } = session;
  const files = [
    ...sources.footprint(crate).otherCode,
    ...rustfmtConfigs(crate),
    // The edition may be inherited.
    workspace.manifest.path,
    ...[nxRoot, workspace.root].flatMap((dir) => [join(dir, 'rust-toolchain'), join(dir, 'rust-toolchain.toml')]),
  ];
  return ['{projectRoot}/**/*', ...patternsOf(nxRoot, session, { files, folders: [], globs: [] })];
}
