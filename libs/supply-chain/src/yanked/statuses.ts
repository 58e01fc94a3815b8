import { cacheFile, type LockedPackage, readCacheFile, type Workspace, writeCacheFile } from '@ultrarust/cargo';
import { messageOf } from '@ultrarust/core';
import type { StageRequest } from '@ultrarust/policy';
import { DAY_MS, HOUR_MS, isOlderThan } from '../age';
import { packageGraph } from '../package-graph';
import { isCratesIo } from '../sources';
import { isYankedInIndexCache, updateIndexCache } from './index-cache';

export type YankStatus = 'yanked' | 'listed' | 'unknown';

interface Entry {
  status: YankStatus;
  checkedAt: number;
  index: 'answered' | 'silent' | 'not-asked';
}

/**
 * By `name@version`. The stage reads this record, which only a refresh writes, and not cargo's copy
 * of the index, which any cargo command may fill between the hashing of a task and its run.
 */
type Entries = Record<string, Entry>;

export function readYankStatuses(workspace: Workspace): (pkg: LockedPackage) => YankStatus {
  const entries = readCacheFile<Entries>(recordPath(workspace)) ?? {};
  return (pkg) => entries[keyOf(pkg)]?.status ?? 'unknown';
}

/** Covers the whole lockfile, so that what is known of a crate does not depend on which others were asked for. */
export async function refreshYankStatuses({ workspace, offline, progress }: StageRequest): Promise<string[]> {
  const known = readCacheFile<Entries>(recordPath(workspace)) ?? {};
  const packages = packageGraph(workspace).locked.filter(isCratesIo);
  const due = new Set(packages.filter((pkg) => isDue(known[keyOf(pkg)], offline)));
  if (due.size === 0) return [];

  const warnings: string[] = [];
  let index: Entry['index'] = 'not-asked';
  if (!offline) {
    progress('Asking the registry for yanked versions');
    const names = [...due].map(({ name }) => name);
    const answered = await updateIndexCache(workspace.root, names).catch((error: unknown) => {
      warnings.push(`The registry could not be asked for yanked versions: ${messageOf(error)}`);
      return false;
    });
    index = answered ? 'answered' : 'silent';
  }

  const checkedAt = Date.now();
  const entries = packages.map((pkg) => [
    keyOf(pkg),
    due.has(pkg) ? { status: statusOf(pkg, index), checkedAt, index } : known[keyOf(pkg)],
  ]);
  if (!writeCacheFile(recordPath(workspace), Object.fromEntries(entries))) {
    warnings.push('Yanked versions could not be recorded. Set ULTRARUST_CACHE_DIR to a folder that can be written.');
  }
  return warnings;
}

function isDue(entry: Entry | undefined, offline: boolean): boolean {
  if (!entry || (entry.index === 'not-asked' && !offline)) return true;
  return isOlderThan(entry.checkedAt, entry.index === 'answered' ? DAY_MS : HOUR_MS);
}

/** A copy of the index of unknown age can show that a version was yanked, but not that it has not been since. */
function statusOf(pkg: LockedPackage, index: Entry['index']): YankStatus {
  const yanked = isYankedInIndexCache(pkg);
  if (yanked) return 'yanked';
  return yanked === false && index === 'answered' ? 'listed' : 'unknown';
}

function keyOf({ name, version }: LockedPackage): string {
  return `${name}@${version}`;
}

function recordPath({ root }: Workspace): string {
  return cacheFile('yanked-v1', root);
}
