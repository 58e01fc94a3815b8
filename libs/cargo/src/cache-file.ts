import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUILD_ID, IS_BUNDLED, sha256 } from '@ultrarust/core';
import { cacheDir } from './dirs';
import { writeWhole } from './write-whole';

const DIGEST_LINE_BYTES = 65;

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
  writeCacheFile(path, value);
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
