import { existsSync } from 'node:fs';
import { pruneCache } from '@ultrarust/cargo';
import { getOrSet } from '@ultrarust/core';
import { PastLimit } from '../parse/limits';
import type { SyntaxTree } from '../parse/parse';
import type { Outline } from '../tree/outline';
import { decodeOutline, decodeTree, type Encoded } from './encoding';
import { cachePathOf, type Depth, PARSE_CACHE, parseAndKeep, readParse } from './parse-cache';
import { ParsePool } from './parse-pool';

/** A text's parse. Its tree is built only when it is asked for, which for most of a dependency's files is never. */
export class Parse {
  constructor(
    readonly text: string,
    readonly outline: Outline,
    private readonly encoded: Encoded,
    private built?: SyntaxTree,
  ) {}

  get tree(): SyntaxTree {
    this.built ??= decodeTree(this.encoded, this.text);
    return this.built;
  }
}

/** Gives each text's parse from the first that has it: this run, another thread, the cache, the parser. */
export class ParseStore {
  private readonly parses = new Map<string, Parse | PastLimit>();
  private pool: ParsePool | undefined;

  constructor(private readonly depth: Depth) {}

  /** Has other threads start on these texts. */
  prefetch(texts: string[]): void {
    const jobs = [...new Set(texts)]
      .filter((text) => !this.parses.has(text))
      .map((text) => ({ text, cachePath: cachePathOf(text, this.depth) }))
      .filter(({ cachePath }) => cachePath === undefined || !existsSync(cachePath));
    if (jobs.some(({ cachePath }) => cachePath)) pruneCache(PARSE_CACHE);
    this.pool = new ParsePool(jobs, this.depth);
  }

  get(text: string): Parse | PastLimit {
    const known = this.parses.get(text);
    if (known) return known;
    for (let spare = this.pool?.spareJob(text); spare !== undefined; spare = this.pool?.spareJob(text))
      this.load(spare);
    return this.load(text);
  }

  private load(text: string): Parse | PastLimit {
    return getOrSet(this.parses, text, () => this.obtain(text));
  }

  private obtain(text: string): Parse | PastLimit {
    const fromThread = this.pool?.take(text);
    const cachePath = fromThread ? undefined : cachePathOf(text, this.depth);
    const stored = fromThread ?? readParse(cachePath);
    if (stored) return new Parse(text, decodeOutline(stored, text), stored);
    try {
      const { tree, outline, encoded } = parseAndKeep(text, this.depth, cachePath);
      return new Parse(text, outline, encoded, tree);
    } catch (error) {
      // It is no fault of the file that is being waited for, if this is a spare job.
      if (error instanceof PastLimit) return error;
      throw error;
    }
  }
}
