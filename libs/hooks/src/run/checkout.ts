import {
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join, posix } from 'node:path';
import { cacheDir, differingFrom, findWorkspaceRoot, git, tryGit } from '@ultrarust/cargo';
import { sha256, UserError } from '@ultrarust/core';
import { affectedBy, openSession } from '@ultrarust/pipeline';
import type { Repository } from '../repository';
import type { Revision } from './revisions';

/** Whether the revision has a manifest in `folder`, a path from the repository's root. */
export async function hasWorkspace({ top }: Repository, { id }: Revision, folder: string): Promise<boolean> {
  return (await tryGit(top, ['cat-file', '-e', `${id}:${posix.join(folder, 'Cargo.toml')}`])).exitCode === 0;
}

/**
 * Calls `use` with the root of a tree that holds the revision: the working tree if no crate could
 * tell the two apart, or else a copy. The user's files and index are never touched.
 */
export async function withCheckout<Result>(
  repository: Repository,
  revision: Revision,
  folder: string,
  use: (top: string) => Promise<Result>,
): Promise<Result> {
  if (await isInWorkingTree(repository.top, revision, folder)) return use(repository.top);
  const home = join(cacheDir(), 'checkouts', sha256(repository.top).slice(0, 16));
  mkdirSync(join(home, 'tree'), { recursive: true });
  const { lock } = await import('proper-lockfile');
  const release = await lock(home, { stale: 60_000, retries: { retries: 600, factor: 1 }, onCompromised: () => {} });
  // Cargo goes by relative paths and times, so in a shared target folder it could take one tree's build for the other's.
  const variables = ['CARGO_TARGET_DIR', 'CARGO_BUILD_BUILD_DIR'].map((name) => [name, process.env[name]] as const);
  try {
    const copy = realpathSync.native(join(home, 'tree'));
    await updateCopy(repository, revision, folder, copy).catch(() => {
      // A run that was killed leaves git's lock behind, and a full disk half an index.
      rmSync(copy, { recursive: true, force: true });
      mkdirSync(copy);
      return updateCopy(repository, revision, folder, copy);
    });
    for (const [name] of variables) process.env[name] = join(home, 'target');
    return await use(copy);
  } finally {
    for (const [name, value] of variables) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
    await release().catch(() => {});
  }
}

async function isInWorkingTree(top: string, { id }: Revision, folder: string): Promise<boolean> {
  const paths = await differingFrom(top, id);
  if (paths.length === 0) return true;
  try {
    const session = openSession(findWorkspaceRoot(join(top, folder, 'Cargo.toml'), top));
    const { crates, wholeWorkspace } = affectedBy(session, { top, paths, when: '' });
    return crates.length === 0 && !wholeWorkspace;
  } catch (error) {
    // The fault may be in an edit that is not part of the revision.
    if (error instanceof UserError) return false;
    throw error;
  }
}

/** The copy is kept, and git rewrites only the files that differ, so Cargo rebuilds no more than it must. */
async function updateCopy(
  { top, commonDir }: Repository,
  revision: Revision,
  folder: string,
  copy: string,
): Promise<void> {
  // A repository of its own tells the check which files are tracked.
  const format = await git(top, ['rev-parse', '--show-object-format']);
  await git(copy, ['init', '-q', '--template=', `--object-format=${format}`]);
  writeFileSync(join(copy, '.git/objects/info/alternates'), `${join(commonDir, 'objects')}\n`);
  if (revision.head)
    await git(copy, ['-c', 'core.hooksPath=.git/none', 'update-ref', '--no-deref', 'HEAD', revision.head]);
  for (const path of await submodulesOf(copy)) {
    if (lstatSync(join(copy, path), { throwIfNoEntry: false })?.isSymbolicLink()) rmSync(join(copy, path));
  }

  // The files come through the user's repository, whose filters and line endings then apply.
  const settings = ['splitIndex', 'fsmonitor', 'untrackedCache', 'sparseCheckout'].flatMap((name) => [
    '-c',
    `core.${name}=false`,
  ]);
  await git(copy, [...settings, 'read-tree', '--reset', '-u', '--no-recurse-submodules', revision.id], {
    GIT_DIR: await git(top, ['rev-parse', '--absolute-git-dir']),
    GIT_WORK_TREE: copy,
    GIT_INDEX_FILE: join(copy, '.git/index'),
  });
  await git(copy, ['clean', '-qfdx']);

  for (const path of (await submodulesOf(copy)).filter((each) => existsSync(join(top, each)))) {
    rmSync(join(copy, path), { recursive: true, force: true });
    symlinkSync(join(top, path), join(copy, path), 'junction');
  }
  // Without it, a workspace that does not commit its lockfile would be checked with other versions than it is built with.
  const lockfile = join(folder, 'Cargo.lock');
  if (existsSync(join(top, lockfile)) && !existsSync(join(copy, lockfile)))
    copyFileSync(join(top, lockfile), join(copy, lockfile));
}

async function submodulesOf(dir: string): Promise<string[]> {
  const entries = (await git(dir, ['ls-files', '-z', '--stage'])).split('\0');
  return entries.filter((entry) => entry.startsWith('160000 ')).map((entry) => entry.slice(entry.indexOf('\t') + 1));
}
