import { join } from 'node:path';
import { type Crate, cargoFlags, packageFlag, runTool } from '@ultrarust/cargo';
import { UserError } from '@ultrarust/core';
import { CargoCommandDigests } from '@ultrarust/pipeline';
import { printable } from '@ultrarust/report';
import { openWorkspace } from '../graph/discover';
import { hashedDigests } from '../tasks/digest-channel';
import { type CargoTask, crateOf, isOffline } from '../tasks/task';
import { clearArtifacts, keepArtifacts } from './artifacts';

/** With one of these, cargo would read or write what the task's hash and outputs do not cover. */
const OUT_OF_SCOPE = /^(-p|--(package|workspace|all|exclude|manifest-path|lockfile-path|artifact-dir)(=|$))/;

/** Runs cargo on one package, and says whether that succeeded. */
export async function runCargoTask(nxRoot: string, project: string, task: CargoTask, args: string[]): Promise<boolean> {
  try {
    return await run(nxRoot, project, task, args);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    process.stderr.write(`error: ${printable(error.message)}\n`);
    return false;
  }
}

async function run(nxRoot: string, project: string, task: CargoTask, args: string[]): Promise<boolean> {
  const forCargo = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  const refused = forCargo.find((arg) => OUT_OF_SCOPE.test(arg));
  if (refused !== undefined)
    throw new UserError(
      `\`${refused}\` reaches past ${task.crate}, which is all that this task caches. Run cargo itself.`,
    );
  const hashed = hashedDigests(nxRoot)(task);
  const root = join(nxRoot, task.workspace);
  const crate = crateOf(openWorkspace(nxRoot, root), task);
  const isBuild = task.command === 'build';
  if (isBuild) clearArtifacts(nxRoot, project);

  const flags = (await flagsOf(root, crate, task)).filter((flag) => !forCargo.includes(flag));
  const { exitCode, stdout } = await runTool('cargo', [task.command, ...flags, ...args], {
    cwd: root,
    onStdoutLine: isBuild ? undefined : (line) => process.stdout.write(`${line}\n`),
    onStderrLine: (line) => process.stderr.write(`${line}\n`),
  });
  if (exitCode !== 0) return false;

  const now = openWorkspace(nxRoot, root);
  if (!hashed.startsWith(await new CargoCommandDigests(now, isOffline()).of(crateOf(now, task), task.command))) {
    throw new UserError(
      'Its inputs changed while it ran, so the result may not be theirs. Run it again. ' +
        'If a test or a build script writes into the crate, have git ignore those files.',
    );
  }
  if (isBuild) for (const path of keepArtifacts(nxRoot, project, crate, stdout)) process.stdout.write(`${path}\n`);
  return true;
}

async function flagsOf(root: string, crate: Crate, { command }: CargoTask): Promise<string[]> {
  // A task that rewrote files would be replayed from the cache without rewriting them.
  if (command === 'fmt') return ['--check', `--package=${crate.name}`];
  const format = command === 'build' ? ['--message-format=json-render-diagnostics'] : [];
  return [packageFlag(crate), ...format, ...(await cargoFlags(root, isOffline()))];
}
