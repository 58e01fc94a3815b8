import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { REPOSITORY_VARIABLES } from '@ultrarust/cargo';
import { errorCodeOf, UserError } from '@ultrarust/core';
import type { Snapshot, SnapshotFile } from './snapshot';
import { PROTOCOLS } from './source-schema';

const TIMEOUT_SECONDS = 120;
const MAX_MEGABYTES = 32;
const MAX_BYTES = MAX_MEGABYTES * 2 ** 20;
const KINDS: Record<string, SnapshotFile['kind']> = { '100755': 'executable', '120000': 'link' };

class GitError extends UserError {}

/**
 * The files at `revision`. They are read from the objects of a bare scratch repository:
 * with no checkout there is no filter, hook or submodule to run, and no line ending to convert.
 */
export function fetchSnapshot(url: string, revision: string): { commit: string; snapshot: Snapshot } {
  const dir = mkdtempSync(join(tmpdir(), 'ultrarust-pack-'));
  try {
    git(dir, ['init', '--quiet', '--bare', '--template=']);
    const commit = fetchCommit(dir, url, revision);
    return { commit, snapshot: readTree(dir, commit) };
  } finally {
    rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
  }
}

function fetchCommit(dir: string, url: string, revision: string): string {
  const fetch = ['fetch', '--quiet', '--no-tags', '--no-recurse-submodules'];
  const commitOf = (name: string): string =>
    String(git(dir, ['rev-parse', '--quiet', '--verify', `${name}^{commit}`])).trim();
  try {
    git(dir, [...fetch, '--depth=1', '--', url, revision]);
    return commitOf('FETCH_HEAD');
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
  }
  // Not every server gives out a shallow history or a commit by its id, and none does by a short id.
  git(dir, [...fetch, '--', url, '+refs/heads/*:refs/heads/*', '+refs/tags/*:refs/tags/*']);
  try {
    if (revision !== 'HEAD') return commitOf(revision);
    git(dir, [...fetch, '--', url, revision]);
    return commitOf('FETCH_HEAD');
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    throw new UserError(
      revision === 'HEAD'
        ? 'the repository has no commit on its default branch'
        : `the repository has no tag, branch or commit \`${revision}\``,
    );
  }
}

function readTree(dir: string, commit: string): Snapshot {
  const blobs = String(git(dir, ['ls-tree', '-r', '-l', '-z', commit]))
    .split('\0')
    .flatMap((line) => {
      const [, mode = '', id, size, path] = /^(\d+) blob (\w+) +(\d+)\t(.+)$/s.exec(line) ?? [];
      return path === undefined ? [] : [{ mode, id, size: Number(size), path }];
    });
  // Git never writes such a tree, but it fetches one.
  if (blobs.some(({ path }) => /(^|\/)\.{0,2}(\/|$)/.test(path)))
    throw new UserError('the commit has a path with `.` or `..`, which could leave the pack');
  if (blobs.reduce((sum, { size }) => sum + size, 0) > MAX_BYTES)
    throw new UserError(`its files are larger than ${MAX_MEGABYTES} MB. Keep the pack in a repository of its own`);

  const output = git(dir, ['cat-file', '--batch'], blobs.map(({ id }) => `${id}\n`).join(''));
  const snapshot: Snapshot = new Map();
  let at = 0;
  for (const { mode, size, path } of blobs) {
    const start = output.indexOf('\n', at) + 1;
    snapshot.set(path, { kind: KINDS[mode] ?? 'file', bytes: output.subarray(start, start + size) });
    at = start + size + 1;
  }
  return snapshot;
}

/** Synchronous, because a policy is: Nx's graph and every command read it before anything else. */
function git(dir: string, args: string[], input = ''): Buffer {
  const inherited = Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLES.includes(name));
  const settings = [`core.hooksPath=${join(dir, 'no-hooks')}`, 'gc.auto=0', 'maintenance.auto=false'];
  const allowed = PROTOCOLS.filter((name) => process.env.GIT_ALLOW_PROTOCOL?.split(':').includes(name) ?? true);
  const run = spawnSync('git', [...settings.flatMap((setting) => ['-c', setting]), `--git-dir=${dir}`, ...args], {
    cwd: dir,
    env: { ...Object.fromEntries(inherited), GIT_ALLOW_PROTOCOL: allowed.join(':'), GIT_TERMINAL_PROMPT: '0' },
    input,
    timeout: TIMEOUT_SECONDS * 1000,
    maxBuffer: 2 * MAX_BYTES,
    windowsHide: true,
  });
  const code = errorCodeOf(run.error);
  if (code === 'ENOENT') throw new UserError('git was not found. Install git, or put it on PATH');
  if (code === 'ETIMEDOUT') throw new UserError(`git did not finish in ${TIMEOUT_SECONDS} seconds`);
  if (run.error) throw new UserError(`git could not be run: ${run.error.message}`);
  if (run.status === 0) return run.stdout;
  // The user's git settings may have put credentials into the URL that it quotes.
  const said = String(run.stderr).replace(/(?<=:\/\/)[^/\s]*@/g, '');
  const reason = said.split(/\r?\n/).find((line) => line.trim() !== '' && !/^(warning|hint):/i.test(line));
  throw new GitError(`git said: ${reason?.replace(/^(fatal|error): |[.:]$/g, '') ?? 'nothing'}`);
}
