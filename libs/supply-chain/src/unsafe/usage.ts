import { cacheFile, pruneCache, readCacheFile, writeCacheFile } from '@ultrarust/cargo';
import { BUILD_ID } from '@ultrarust/core';
import { describe } from '../dependency-finding';
import type { FetchedPackage } from '../metadata';
import type { Package } from '../package-graph';
import { type BuildOptions, configurationOf } from './configuration';
import { scanPackage, type UnsafeUsage } from './scan';

const FORMAT = 'unsafe-counts-v3';

const ofThisRun = new WeakMap<FetchedPackage, Map<string, UnsafeUsage>>();

/** A package from a registry or from git is scanned once per machine for given options; one on disk, once per run. */
export function unsafeUsageOf(
  pkg: Package,
  files: FetchedPackage,
  options: BuildOptions,
  progress: (message: string) => void,
): UnsafeUsage {
  const build = JSON.stringify(options);
  const byBuild = ofThisRun.get(files) ?? new Map<string, UnsafeUsage>();
  const known = byBuild.get(build);
  if (known) return known;

  // The id of a git package ends in its commit. Another build of UltraRust may count differently.
  const content = pkg.source?.startsWith('git+') ? pkg.id : pkg.checksum;
  const path = content === undefined ? undefined : cacheFile(FORMAT, `${BUILD_ID} ${content} ${build}`);
  let usage = path === undefined ? undefined : readCacheFile<UnsafeUsage>(path);
  if (!usage) {
    progress(`Counting unsafe code in ${pkg.name} ${pkg.version}`);
    usage = scanPackage(describe(pkg), files, configurationOf(options));
    if (path !== undefined && writeCacheFile(path, usage)) pruneCache(FORMAT);
  }
  ofThisRun.set(files, byBuild.set(build, usage));
  return usage;
}
