import { existsSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { UserError } from '@ultrarust/core';
import { runTool, type ToolRun } from './run';

/** Git sets these for a hook. They tie every git command below it, Cargo's too, to the hook's repository. */
export const REPOSITORY_VARIABLES = [
  'GIT_DIR',
  'GIT_WORK_TREE',
  'GIT_IMPLICIT_WORK_TREE',
  'GIT_INDEX_FILE',
  'GIT_PREFIX',
  'GIT_COMMON_DIR',
  'GIT_OBJECT_DIRECTORY',
  'GIT_ALTERNATE_OBJECT_DIRECTORIES',
  'GIT_NAMESPACE',
  'GIT_SHALLOW_FILE',
  'GIT_GRAFT_FILE',
  'GIT_QUARANTINE_PATH',
];

/** Laid over an environment, it makes git find its repository by the folder that it runs in. */
export const WITHOUT_REPOSITORY = Object.fromEntries(REPOSITORY_VARIABLES.map((name) => [name, undefined]));

/** What git prints. Undefined if it is missing or fails, so it is for questions that have another way to an answer. */
export async function askGit(cwd: string, args: string[]): Promise<string | undefined> {
  const run = await tryGit(cwd, args).catch(() => undefined);
  return run?.exitCode === 0 ? run.stdout : undefined;
}

/** The paths at which the working tree differs from a commit or a tree, given by its id. Ignored files do not count. */
export async function differingFrom(top: string, id: string): Promise<string[]> {
  const [tracked, listed] = await Promise.all([
    pathsBetween(top, id),
    git(top, ['ls-files', '-z', '-v', '--cached', '--others', '--exclude-standard']),
  ]);
  // Besides the untracked files, those that git was told not to look at: assume-unchanged and skip-worktree.
  const unseen = listed
    .split('\0')
    .filter((entry) => /^[?h]/.test(entry) || (/^s/i.test(entry) && existsSync(join(top, entry.slice(2)))))
    .map((entry) => entry.slice(2).replace(/\/$/, ''));
  return [...new Set([...tracked, ...unseen])];
}

/** Without `to`, up to the working tree's tracked files. */
export async function pathsBetween(top: string, from: string, to?: string): Promise<string[]> {
  const flags = ['--name-only', '-z', '--no-renames', '--no-ext-diff', '--ignore-submodules=none'];
  const names = await git(top, ['diff', ...flags, from, ...(to === undefined ? [] : [to]), '--']);
  return names.split('\0').filter((name) => name !== '');
}

export async function workingTreeOf(dir: string): Promise<string> {
  const { exitCode, stdout, stderr } = await tryGit(dir, ['rev-parse', '--show-toplevel']);
  if (exitCode === 0) return realpathSync.native(stdout);
  throw new UserError(`${resolve(dir)} is in no git working tree, so what changed is unknown. git said: ${stderr}`);
}

export async function commitOf(top: string, ref: string): Promise<string | undefined> {
  const { exitCode, stdout } = await tryGit(top, [
    'rev-parse',
    '-q',
    '--verify',
    '--end-of-options',
    `${ref}^{commit}`,
  ]);
  return exitCode === 0 ? stdout : undefined;
}

/** Its stdout. A failure is a `UserError`. */
export async function git(cwd: string, args: string[], env: Record<string, string> = {}): Promise<string> {
  const { exitCode, stdout, stderr } = await tryGit(cwd, args, env);
  if (exitCode === 0) return stdout;
  throw new UserError(`\`git ${args.join(' ')}\` failed: ${stderr}`);
}

export function tryGit(cwd: string, args: string[], env: Record<string, string> = {}): Promise<ToolRun> {
  return runTool('git', args, { cwd, env: { ...WITHOUT_REPOSITORY, GIT_OPTIONAL_LOCKS: '0', ...env } });
}
