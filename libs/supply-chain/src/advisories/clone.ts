import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { runTool, WITHOUT_REPOSITORY } from '@ultrarust/cargo';
import { messageOf, UserError } from '@ultrarust/core';
import { DAY_MS, HOUR_MS, isOlderThan } from '../age';
import { withoutCredentials } from '../sources';
import { DATABASE_URL } from './database';

const GIT_TIMEOUT_MS = 180_000;

const GIT_ENVIRONMENT = {
  GIT_TERMINAL_PROMPT: '0',
  GIT_ASKPASS: '',
  GCM_INTERACTIVE: 'never',
  GIT_HTTP_LOW_SPEED_LIMIT: '1000',
  GIT_HTTP_LOW_SPEED_TIME: '30',
  ...WITHOUT_REPOSITORY,
};

/** Clones the advisory database into `dir`, or updates the clone if that is due. Gives warnings. */
export async function refreshClone(dir: string, progress: (message: string) => void): Promise<string[]> {
  try {
    if (isDue(dir) || existsSync(lockPath(dir))) {
      progress('Updating the advisory database');
      await whileLocked(dir, async () => {
        // Another run may have done the work while this one waited.
        if (isDue(dir)) await (isClone(dir) ? update(dir) : clone(dir));
      });
    }
    const failure = existsSync(stampPath(dir)) ? readFileSync(stampPath(dir), 'utf8') : '';
    return failure ? [`The advisory database could not be updated, so the last copy is used: ${failure}`] : [];
  } catch (error) {
    return [`The advisory database could not be ${isClone(dir) ? 'updated' : 'cloned'}: ${messageOf(error)}`];
  }
}

function isDue(dir: string): boolean {
  // Files that someone put there by other means are not ours to replace.
  if (!isClone(dir)) return !existsSync(dir) || readdirSync(dir).length === 0;
  const stamp = statSync(stampPath(dir), { throwIfNoEntry: false });
  return !stamp || isOlderThan(stamp.mtimeMs, stamp.size > 0 ? HOUR_MS : DAY_MS);
}

async function clone(dir: string): Promise<void> {
  const partial = `${dir}.ultrarust-partial`;
  const discard = (): void => rmSync(partial, { recursive: true, force: true });
  try {
    discard();
    // Not shallow: cargo-audit uses this clone too.
    await git(dirname(dir), ['clone', '--quiet', '--single-branch', '--origin', 'origin', DATABASE_URL, partial]);
    writeFileSync(stampPath(partial), '');
    if (existsSync(dir)) rmdirSync(dir);
    renameSync(partial, dir);
  } finally {
    discard();
  }
}

async function update(dir: string): Promise<void> {
  // Named outright, or git would look for a repository further up if this one is damaged.
  const repository = { GIT_DIR: join(dir, '.git'), GIT_WORK_TREE: dir };
  let failure = '';
  try {
    await git(dir, ['fetch', '--quiet', 'origin', 'HEAD'], repository);
    await git(dir, ['reset', '--quiet', '--hard', 'FETCH_HEAD'], repository);
  } catch (error) {
    failure = messageOf(error);
  }
  writeFileSync(stampPath(dir), failure);
}

async function git(cwd: string, args: string[], variables: Record<string, string> = {}): Promise<void> {
  // The user's settings may rewrite the URL to SSH, which has prompts of its own.
  const ssh = process.env.GIT_SSH ? undefined : (process.env.GIT_SSH_COMMAND ?? 'ssh -o BatchMode=yes');
  const env = { ...GIT_ENVIRONMENT, GIT_SSH_COMMAND: ssh, ...variables };
  const { exitCode, stderr } = await runTool('git', args, { cwd, env, timeoutMs: GIT_TIMEOUT_MS });
  if (exitCode === 0) return;
  throw new UserError(`\`git ${args[0]}\` failed: ${withoutCredentials(stderr.trim().split('\n')[0] ?? '')}`);
}

/** The lock of a run that was killed goes stale within seconds; that of a live one is waited for. */
async function whileLocked(dir: string, work: () => Promise<void>): Promise<void> {
  const { lock } = (await import('proper-lockfile')).default;
  const pollMs = 200;
  mkdirSync(dirname(dir), { recursive: true });
  // The library would wait out a read-only folder as if it were locked.
  accessSync(dirname(dir), constants.W_OK);
  const release = await lock(dir, {
    lockfilePath: lockPath(dir),
    realpath: false,
    retries: { retries: (2 * GIT_TIMEOUT_MS) / pollMs, factor: 1, minTimeout: pollMs },
    // The default throws from a timer. Releasing a lost lock fails too, and that becomes a warning.
    onCompromised: () => {},
  });
  try {
    await work();
  } finally {
    await release();
  }
}

function isClone(dir: string): boolean {
  return existsSync(join(dir, '.git'));
}

function lockPath(dir: string): string {
  return `${dir}.ultrarust-lock`;
}

/** Its time is that of the last try, and its text is why that failed, if it did. */
function stampPath(dir: string): string {
  return join(dir, '.git', 'ultrarust-refreshed');
}
