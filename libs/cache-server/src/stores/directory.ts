import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { access, link, mkdir, open, opendir, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { errorCodeOf, messageOf, UserError } from '@ultrarust/core';
import { FORMAT_FOLDER, ISOLATED, SHARED } from '../names';
import { bufferContents, fileContents, readRange, readWhole, SMALL } from './contents';
import type { Contents, Draft, Listed, Store } from './store';

const DRAFTS = `${FORMAT_FOLDER}/drafts`;

/** Longer than any upload may last, so the draft is not that of another server on the same folder. */
const ABANDONED_AFTER = 3_600_000;

/** A read is recorded in the file's modification time, but not more often than this. */
const TOUCH_EVERY = 60_000;

export async function openDirectoryStore(root: string): Promise<Store> {
  const store: Store = {
    has: async (name) => (await stat(join(root, name)).catch(unlessMissing)) !== undefined,
    open: async (name) => (await openFile(join(root, name))) ?? void (await store.ping()),
    draft: () => draftIn(root),
    remove: (name) => rm(join(root, name), { force: true }),
    async *list() {
      for (const folder of [SHARED, ISOLATED]) yield* filesIn(root, folder);
    },
    async tidy() {
      for await (const { name, used } of filesIn(root, DRAFTS))
        if (Date.now() - used > ABANDONED_AFTER) await store.remove(name);
    },
    // Only the root must last: emptying it is a fair way to clear the cache.
    ping: () => access(root, constants.R_OK),
  };
  try {
    await mkdir(root, { recursive: true });
    await tryWriting(store);
  } catch (error) {
    // A full disk still serves reads, and eviction may free it.
    if (errorCodeOf(error) === 'ENOSPC') return store;
    throw new UserError(
      `Cannot keep a cache in ${root}: ${messageOf(error)}\nGive --dir a writable folder on a file system with hard links.`,
    );
  }
  return store;
}

async function tryWriting(store: Store): Promise<void> {
  const name = `${DRAFTS}/${randomUUID()}`;
  const draft = await store.draft();
  await draft.commit(name).finally(draft.close);
  await store.remove(name);
}

async function openFile(path: string): Promise<Contents | undefined> {
  const file = await open(path).catch(unlessMissing);
  if (!file) return undefined;
  let handedOver = false;
  try {
    const { size, mtimeMs } = await file.stat();
    const now = new Date();
    // A read that cannot be recorded is still a good read.
    if (now.getTime() - mtimeMs > TOUCH_EVERY) await file.utimes(now, now).catch(() => {});
    handedOver = size > SMALL;
    return handedOver ? fileContents(file, size) : bufferContents(await readWhole(readRange(file, 0, size)));
  } finally {
    if (!handedOver) await file.close();
  }
}

async function draftIn(root: string): Promise<Draft> {
  const path = join(root, DRAFTS, randomUUID());
  // A root that has gone, as with a lost mount, is not made again on the disk beneath.
  await access(root);
  await mkdir(dirname(path), { recursive: true });
  const file = await open(path, 'wx+');
  return {
    file,
    async commit(name) {
      await file.sync();
      await mkdir(dirname(join(root, name)), { recursive: true });
      try {
        // As atomic as a rename, but it never replaces a file.
        await link(path, join(root, name));
        return true;
      } catch (error) {
        if (errorCodeOf(error) === 'EEXIST') return false;
        throw error;
      }
    },
    close: () => file.close().finally(() => rm(path, { force: true })),
  };
}

async function* filesIn(root: string, folder: string): AsyncGenerator<Listed> {
  for await (const { name } of (await opendir(join(root, folder)).catch(unlessMissing)) ?? []) {
    const stats = await stat(join(root, folder, name)).catch(unlessMissing);
    if (stats?.isFile()) yield { name: `${folder}/${name}`, size: stats.size, used: stats.mtimeMs };
  }
}

function unlessMissing(error: unknown): undefined {
  if (errorCodeOf(error) !== 'ENOENT') throw error;
}
