import { readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { TargetConfiguration } from '@nx/devkit';
import { sha256, UserError } from '@ultrarust/core';
import gte from 'semver/functions/gte.js';
import { readScratch, writeScratch } from './scratch';
import { type CargoTask, type GateTask, SCRATCH, type StageTask, taskKey } from './task';

/**
 * How a task's digest gets into Nx's hash. The digests are made afresh before every run, never with the
 * project graph, which the daemon keeps while git-ignored files, the toolchain and the advisories change.
 */

export type Task = GateTask | StageTask | CargoTask;

/** Names the file with all digests of this run. A later run may overwrite the single ones. */
const RUN_VARIABLE = 'ULTRARUST_RUN';
const RUNS = `${SCRATCH}/runs`;
const KEEP_RUNS_MS = 24 * 60 * 60 * 1000;

let isRecentNx: boolean | undefined;

/** Nx copies the environment for each task, so a variable per task is quadratic. Older versions have no other way. */
function hashesIgnoredFiles(): boolean {
  isRecentNx ??= gte(createRequire(import.meta.url)('nx/package.json').version, '24.1.0');
  return isRecentNx;
}

const fileOf = (task: Task): string => `${SCRATCH}/digests/${taskKey(task)}`;
const variableOf = (task: Task): string => `ULTRARUST_DIGEST_${taskKey(task)}`.toUpperCase();

/** Digest files outlast their run. This keeps a run that made none from hitting the cache with the last run's. */
const markerOf = (kind: string): string => `ULTRARUST_RECORDED_${kind}`.toUpperCase();
const kindOf = (task: Task): string => ('command' in task ? String(task.command) : 'checks');
const KINDS = ['checks', 'build', 'test', 'fmt'];

export function digestInputs(task: Task): NonNullable<TargetConfiguration['inputs']> {
  const digest = hashesIgnoredFiles()
    ? { fileset: `{workspaceRoot}/${fileOf(task)}`, includeIgnored: true }
    : { env: variableOf(task) };
  return [digest, { env: markerOf(kindOf(task)) }];
}

/**
 * Nx 22's daemon, in which the digests are made, keeps a variable that a later run has unset. Nx hashes these
 * inputs with the run's true values, so such a run misses the cache, and then fails the check of its digest.
 */
export function variableInputs(names: () => string[]): { env: string }[] {
  return hashesIgnoredFiles() ? [] : [...new Set(names())].sort().map((env) => ({ env }));
}

/** Why a task's digest may differ after it ran. */
export function changedInputsMessage(): string {
  const daemon = hashesIgnoredFiles()
    ? ''
    : " If you unset a variable, run `nx reset` first: this version's daemon remembers it.";
  return `Its inputs changed while it ran, so the result may not be theirs. Run it again.${daemon}`;
}

export function publishDigests(nxRoot: string, digests: [Task, string][]): void {
  const inFiles = hashesIgnoredFiles();
  for (const [task, digest] of digests) {
    if (inFiles) writeScratch(nxRoot, fileOf(task), digest);
    else process.env[variableOf(task)] = digest;
  }
  for (const kind of KINDS) process.env[markerOf(kind)] = String(digests.some(([task]) => kindOf(task) === kind));
  const all = JSON.stringify(Object.fromEntries(digests.map(([task, digest]) => [taskKey(task), digest])));
  const run = sha256(all);
  writeScratch(nxRoot, `${RUNS}/${run}`, all);
  utimesSync(join(nxRoot, RUNS, run), new Date(), new Date());
  process.env[RUN_VARIABLE] = run;
  for (const path of readdirSync(join(nxRoot, RUNS)).map((name) => join(nxRoot, RUNS, name))) {
    if (Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0) > KEEP_RUNS_MS)
      rmSync(path, { force: true });
  }
}

/** Gives the digest that Nx hashed for a task. Without one the hash means nothing, so no task may succeed. */
export function hashedDigests(nxRoot: string): (task: Task) => string {
  const run = process.env[RUN_VARIABLE];
  const all: Record<string, string> = JSON.parse((run && readScratch(nxRoot, `${RUNS}/${run}`)) || '{}');
  const inFiles = hashesIgnoredFiles();
  return (task) => {
    const digest = all[taskKey(task)];
    if (digest === undefined) {
      throw new UserError(
        'The inputs of this task were not recorded. Run it with `nx run`, `run-many` or `affected`, with ultrarust/plugin in nx.json.',
      );
    }
    if (inFiles && readScratch(nxRoot, fileOf(task)) !== digest)
      throw new UserError('Another run changed the inputs of this task. Run it again.');
    return digest;
  };
}
