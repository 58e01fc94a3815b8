import { realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { git, workingTreeOf } from '@ultrarust/cargo';

export interface Repository {
  /** The root of this working tree. */
  top: string;
  /** The git folder that all of its worktrees share. */
  commonDir: string;
  /** Where the hooks keep what belongs to this clone and is never committed. */
  stateDir: string;
}

export const STATE_FOLDER = 'ultrarust';

export async function repositoryAround(dir: string): Promise<Repository> {
  const top = await workingTreeOf(dir);
  const commonDir = realpathSync.native(resolve(top, await git(top, ['rev-parse', '--git-common-dir'])));
  return { top, commonDir, stateDir: join(commonDir, STATE_FOLDER) };
}

/** The newest ancestor of `commit`, itself included, that the remote has, or any remote if none is named. */
export async function pushedAncestor(top: string, commit: string, remote?: string): Promise<string | undefined> {
  const remotes = remote === undefined ? '--remotes' : `--remotes=${remote}`;
  const listed = await git(top, ['rev-list', '--boundary', commit, '--not', remotes, '--']);
  return listed === '' ? commit : /^-(\w+)$/m.exec(listed)?.[1];
}
