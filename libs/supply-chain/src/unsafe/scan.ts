import { existsSync, realpathSync } from 'node:fs';
import { readText } from '@ultrarust/cargo';
import { relativePath, UserError } from '@ultrarust/core';
import { parseRust, type SyntaxTree } from '@ultrarust/syntax';
import type { FetchedPackage } from '../metadata';
import type { Configuration } from './configuration';
import { countUnsafe, noCounts, type UnsafeCounts } from './count';
import { filesUsedBy, owningItsFolder } from './files';
import { itemsThatMatter, MAY_NAME_A_FILE } from './prune';

export interface UnsafeUsage {
  counts: UnsafeCounts;
  /** Files, relative to the package, of which `counts` may lack a part. */
  unparsed: string[];
}

/** A file up to this length is parsed whole, as there is little to save. */
const SHORT_FILE = 2_000;

/**
 * Counts the unsafe code in every file that a package's library and build script may be
 * compiled from. As in cargo-geiger, a file counts whole, whatever `cfg`s it has within.
 */
export function scanPackage(
  name: string,
  { dir, roots }: Pick<FetchedPackage, 'dir' | 'roots'>,
  configuration: Configuration,
): UnsafeUsage {
  const usage: UnsafeUsage = { counts: noCounts(), unparsed: [] };
  const seen = new Set<string>();
  const queue = roots.map(owningItsFolder);
  for (const file of queue) {
    const identity = existsSync(file.path) ? realpathSync.native(file.path) : file.path;
    if (seen.has(identity)) continue;
    seen.add(identity);

    const shownAs = relativePath(dir, file.path);
    const text = readText(file.path, `${name}'s ${shownAs}`);
    const tree = parseWithinLimits(text);
    if (!tree || tree.errors.length > 0) usage.unparsed.push(shownAs);
    if (!tree) continue;
    countUnsafe(tree.root, usage.counts);
    queue.push(...filesUsedBy(file, tree.root, configuration));
  }
  usage.unparsed.sort();
  return usage;
}

function parseWithinLimits(text: string): SyntaxTree | undefined {
  try {
    return parseRust(text.length > SHORT_FILE ? itemsThatMatter(text) : text, (body) => MAY_NAME_A_FILE.test(body));
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
