import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { BUILD_ID, IS_BUNDLED, sha256 } from '@ultrarust/core';
import { cacheDir } from './dirs';
import { writeWhole } from './write-whole';

const DIGEST_LINE_BYTES = 65;
const DAY_MS = 86_400_000;
const DAYS_KEPT = 14;

/** The file for `key` in the folder `format`, whose name changes whenever the content's shape or meaning does. */
export function cacheFile(format: string, key: string): string {
  return join(cacheDir(), format, sha256(key));
}

/** Keeps plain data that follows from `key` alone. Run from source, nothing tells two versions of `derive` apart, so it is not kept. */
export function derivedOnce<Value>(format: string, key: string, derive: () => Value): Value {
  if (!IS_BUNDLED) return derive();
  const path = cacheFile(format, `${BUILD_ID} ${key}`);
  const kept = readCacheFile<Value>(path);
  if (kept !== undefined) return kept;
  const value = derive();
  if (writeCacheFile(path, value)) pruneCache(format);
  return value;
}

/** Undefined if the file is missing or damaged. */
export function readCacheFile<Value>(path: string): Value | undefined {
  const bytes = readCacheBytes(path);
  return bytes && JSON.parse(bytes.toString());
}

/** False if the cache cannot be written. */
export function writeCacheFile(path: string, value: unknown): boolean {
  return writeCacheBytes(path, Buffer.from(JSON.stringify(value)));
}

/** A file's first line is the digest of the rest. */
export function readCacheBytes(path: string): Buffer | undefined {
  try {
    const bytes = readFileSync(path);
    const content = bytes.subarray(DIGEST_LINE_BYTES);
    return bytes.toString('latin1', 0, DIGEST_LINE_BYTES) === `${sha256(content)}\n` ? content : undefined;
  } catch {
    return undefined;
  }
}

export function writeCacheBytes(path: string, content: Uint8Array): boolean {
  try {
    writeWhole(path, Buffer.concat([Buffer.from(`${sha256(content)}\n`), content]));
    return true;
  } catch {
    return false;
  }
}

/** Deletes the files of a folder that were written over two weeks ago. It looks at most once a day. */
export function pruneCache(format: string): void {
  const dir = join(cacheDir(), format);
  const ageOf = (name: string): number =>
    Date.now() - (statSync(join(dir, name), { throwIfNoEntry: false })?.mtimeMs ?? 0);
  try {
    if (ageOf('pruned') < DAY_MS) return;
    for (const name of readdirSync(dir)) if (ageOf(name) > DAYS_KEPT * DAY_MS) rmSync(join(dir, name), { force: true });
    writeWhole(join(dir, 'pruned'), '');
  } catch {
    // There is no such folder yet, or it is not ours to write.
  }
}
