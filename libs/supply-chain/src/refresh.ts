import { type Crate, cacheFile, cargoFlags, readCacheFile, runTool, writeCacheFile } from '@ultrarust/cargo';
import { sha256, UserError } from '@ultrarust/core';
import { runsStage, type StageRequest } from '@ultrarust/policy';
import { refreshClone } from './advisories/clone';
import { databaseOf } from './advisories/database';
import { closureOf } from './closure';
import { configOf, isOn } from './config/config';
import { isAllOnDisk, scopeOf } from './metadata';
import { lockfileText } from './package-graph';
import { checksCrate } from './rules';
import { checksAdvisories } from './rules/advisories';
import { YANKED } from './rules/yanked';
import { isCratesIo } from './sources';
import { refreshYankStatuses } from './yanked/statuses';

/**
 * Brings up to date what the stage reads and git does not hold, and gives warnings about what it
 * could not. It starts no process unless something is due.
 */
export async function refreshOutsideState(given: StageRequest): Promise<string[]> {
  const request = { ...given, offline: given.offline || process.env.CARGO_NET_OFFLINE === 'true' };
  const { workspace, policyOf } = request;
  let crates: Crate[];
  try {
    crates = request.crates.filter(
      (crate) => runsStage(policyOf(crate), 'supply-chain') && checksCrate(request, crate),
    );
    if (crates.some((crate) => scopeOf(workspace, crate) === 'everything')) await settleLockfile(request);
    crates = crates.filter((crate) => closureOf(workspace, crate).packages.some(isCratesIo));
  } catch (error) {
    // The stage meets the same fault, and reports it.
    if (error instanceof UserError) return [];
    throw error;
  }

  const settings = crates.map((crate) => ({ policy: policyOf(crate), config: configOf(request, crate) }));
  const clone = settings
    .filter(({ policy, config }) => checksAdvisories(policy, config) && config.advisories.updatesDatabase)
    .map(({ policy, config }) => databaseOf(policy, config))
    .find(({ namedBy }) => namedBy === undefined);
  const yanks = settings.find(({ policy, config }) => isOn(policy, config, YANKED))?.config.advisories;
  const warnings = await Promise.all([
    clone && !request.offline ? refreshClone(clone.dir, request.progress) : [],
    yanks ? refreshYankStatuses({ ...request, offline: request.offline || !yanks.updatesIndex }) : [],
  ]);
  return warnings.flat();
}

/** A lockfile that git does not track is outside state too. Cargo writes it now, so that it cannot once it is hashed. */
async function settleLockfile({ workspace, offline, progress }: StageRequest): Promise<void> {
  if (isAllOnDisk(workspace)) return;
  const crates = workspace.graph.mapNodes((_dir, { crate }) => crate);
  const manifests = [workspace, ...crates].map(({ manifest }) => manifest.text);
  const stamp = (): string => sha256(JSON.stringify([lockfileText(workspace), manifests]));
  const stampFile = cacheFile('settled-lockfiles-v1', workspace.root);
  if (readCacheFile<string>(stampFile) === stamp()) return;

  const flags = await cargoFlags(workspace.root, offline);
  if (!flags.includes('--locked')) {
    progress('Resolving dependencies');
    const run = await runTool('cargo', ['update', '--workspace', ...flags], { cwd: workspace.root }).catch(
      () => undefined,
    );
    // The stage names the cause. What is locked already still needs its advisories.
    if (run?.exitCode !== 0) return;
  }
  writeCacheFile(stampFile, stamp());
}
