import { readFileSync } from 'node:fs';
import { type Crate, cacheFile, readCacheFile, writeCacheFile } from '@ultrarust/cargo';
import { BUILD_ID, sha256 } from '@ultrarust/core';
import { listRustFiles, type Sources } from '@ultrarust/syntax';

/** A file that cannot be read has a path alone. */
export interface CodeFile {
  path: string;
  bytes?: Buffer;
  digest?: string;
}

/** The files of a crate's code. Finding those outside its folder can take a parse, so their list is cached. */
export function codeOf(sources: Sources, crate: Crate): CodeFile[] {
  const listing = listRustFiles(crate.dir);
  const own = listing.rustFiles.map(read);
  const path = cacheFile('other-code-v1', JSON.stringify([BUILD_ID, crate.targets, listing, own.map(withoutBytes)]));
  // A link can be turned to another file without a change to the key.
  const known = listing.links.length === 0 ? readCacheFile<CodeFile[]>(path) : undefined;
  const current = known?.map((file) => read(file.path));
  if (current?.every(({ digest }, index) => digest === known?.[index]?.digest)) return [...own, ...current];

  const others = sources.footprint(crate).otherCode.map(read);
  writeCacheFile(path, others.map(withoutBytes));
  return [...own, ...others];
}

export function withoutBytes({ path, digest }: CodeFile): CodeFile {
  return { path, digest };
}

function read(path: string): CodeFile {
  try {
    const bytes = readFileSync(path);
    return { path, bytes, digest: sha256(bytes) };
  } catch {
    return { path };
  }
}
