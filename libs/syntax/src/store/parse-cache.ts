import { cacheFile, isCacheKept, readCacheBytes, writeCacheBytes } from '@ultrarust/cargo';
import { BUILD_ID, IS_BUNDLED } from '@ultrarust/core';
import { parseDeclarations, parseRust, type SyntaxTree } from '../parse/parse';
import type { Outline } from '../tree/outline';
import { readOutline } from '../tree/read-outline';
import { type Encoded, encode } from './encoding';

/** How much of a file is parsed. */
export type Depth = 'whole' | 'declarations';

export interface Parsed {
  tree: SyntaxTree;
  outline: Outline;
  encoded: Encoded;
}

export const PARSE_CACHE = 'trees-1';
/** A smaller text is parsed sooner than it is looked up. */
const LEAST_CACHED_LENGTH = 1000;

/** Where the parse of `text` is kept. Undefined if it is not; run from source, nothing tells two parsers apart. */
export function cachePathOf(text: string, depth: Depth): string | undefined {
  if (!IS_BUNDLED || !isCacheKept() || text.length < LEAST_CACHED_LENGTH) return undefined;
  return cacheFile(PARSE_CACHE, `${BUILD_ID} ${depth} ${text}`);
}

export function readParse(cachePath: string | undefined): Encoded | undefined {
  return cachePath === undefined ? undefined : readCacheBytes(cachePath);
}

export function parseAndKeep(text: string, depth: Depth, cachePath: string | undefined): Parsed {
  const tree = depth === 'whole' ? parseRust(text) : parseDeclarations(text);
  const outline = readOutline(tree.root);
  const encoded = encode(tree, outline);
  if (cachePath !== undefined) writeCacheBytes(cachePath, encoded);
  return { tree, outline, encoded };
}
