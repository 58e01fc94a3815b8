import { existsSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { runTool, type ToolRun, WITHOUT_REPOSITORY } from '@ultrarust/cargo';
import { UserError } from '@ultrarust/core';

export interface Changes {
  /** The root of the working tree. */
  top: string;
  /** From `top`, with `/`. A rename gives both names, and a submodule its folder. */
  paths: string[];
  /** Ends the phrase "what changed …", as "since main" does. */
  when: string;
}

const DEEPEN = 'Run `git fetch --unshallow`, or give actions/checkout `fetch-depth: 0`.';

/** What differs between the working tree around `dir` and the commit at which HEAD left `ref`. */
export async function changesSince(dir: string, ref: string): Promise<Changes> {
  if (ref === '' || ref.startsWith('-'))
    throw new UserError(`--since needs a branch, a tag or a commit, and \`${ref}\` is none of these.`);
  const top = await workingTreeOf(dir);
  const isShallow = async (): Promise<boolean> => (await git(top, ['rev-parse', '--is-shallow-repository'])) === 'true';
  const commit = await commitOf(top, ref);
  if (commit === undefined) {
    const hint = (await isShallow()) ? `The clone is shallow. ${DEEPEN}` : 'Check its spelling, or fetch it.';
    throw new UserError(`--since: this repository has no commit \`${ref}\`. ${hint}`);
  }
  const base = await tryGit(top, ['merge-base', commit, 'HEAD']);
  if (base.exitCode !== 0) {
    const hint = (await isShallow()) ? `The clone is shallow. ${DEEPEN}` : 'Name another, or leave --since out.';
    throw new UserError(`--since: HEAD and \`${ref}\` have no commit in common. ${hint}`);
  }
  return { top, paths: await differingFrom(top, base.stdout), when: `since ${ref}` };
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
