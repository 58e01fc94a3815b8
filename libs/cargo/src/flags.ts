import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { tryGit } from './git';
import type { Crate } from './model';

/**
 * The flags for every cargo command run in the workspace at `root`. Checking never edits a tracked
 * file, so a tracked lockfile is `--locked`; any other is Cargo's to create or update, as usual.
 */
export async function cargoFlags(root: string, offline: boolean): Promise<string[]> {
  return [...((await tracksLockfile(root)) ? ['--locked'] : []), ...(offline ? ['--offline'] : [])];
}

/** What to tell the user if cargo failed on that `--locked`. */
export function explainStaleLockfile(stderr: string): string | undefined {
  if (!stderr.includes('--locked was passed')) return undefined;
  return 'Cargo.lock is out of date, and checking never edits a tracked file. Run `cargo update --workspace`, and commit the result.';
}

async function tracksLockfile(root: string): Promise<boolean> {
  if (!existsSync(join(root, 'Cargo.lock'))) return false;
  const run = await tryGit(root, ['ls-files', '--', 'Cargo.lock'], { LC_ALL: 'C' }).catch(() => undefined);
  if (run?.exitCode === 0) return run.stdout !== '';
  // Where git is missing or refuses to answer, the file may well be tracked.
  return !run?.stderr.includes('not a git repository');
}

/** Selects a member. Its name and version alone are ambiguous where a registry has the same release. */
export function packageFlag({ dir, name, version }: Crate): string {
  return `--package=${pathToFileURL(dir)}#${name}@${version}`;
}
