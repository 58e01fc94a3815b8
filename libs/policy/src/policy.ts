import type { Crate, Workspace } from '@ultrarust/cargo';
import { getOrSet, type Mode, type Profile } from '@ultrarust/core';
import { customCodesIn } from './custom-rules';
import { type Assignment, type LayerSource, type Origin, readLayer } from './layer';
import { mergeWithLocks } from './locks/apply';
import type { Lock, Refusal } from './locks/lock';
import { modeImpliedBy, modeOfRun, readModumTable, withModesAsLevels } from './modum';
import { listedPacks, packLayers, withoutPacks } from './packs/listed';
import type { FetchOptions } from './packs/open';
import { type RuleCatalog, ruleLookup } from './rule-names';
import type { Settings } from './schema';
import { configSources, crateSources, memberTables, workspaceSources } from './sources';
import { userSources, withUserPath } from './user-layer';

export type { Origin };

export interface Policy {
  settings: Settings;
  /** By dotted key, such as `rules.yanked`; for a list, one per entry. A key left to the profile has none. */
  origins: Map<string, Origin[]>;
  /** The keys of lists that a layer replaced, so that a stage does not add its own defaults to them. */
  replaced: Set<string>;
  locks: Lock[];
  /** The settings that were left out, as they would relax a lock. */
  refused: Refusal[];
}

export interface PolicyOptions extends FetchOptions {
  /** `--config` */
  configFile?: string;
  /** `--profile` */
  profile?: Profile;
  /** `--mode` */
  mode?: Mode;
}

/**
 * Reads the layers that all crates share. The result gives the policy of a crate, or,
 * without one, that of the workspace. Either step throws a `UserError` on a faulty layer.
 */
export function loadPolicies(
  workspace: Workspace,
  catalog: RuleCatalog,
  options: PolicyOptions = {},
): (crate?: Crate) => Policy {
  const ofUser = userSources();
  const listed = listedPacks(workspace);
  const packs = packLayers(workspace.root, listed, options);
  const shared = workspaceSources(workspace);
  const fromFlag = options.configFile === undefined ? [] : configSources(options.configFile);
  const all = [ofUser, ...packs.map(({ sources }) => sources), shared, memberTables(workspace), fromFlag];
  const lookupRule = ruleLookup(catalog, all.flat().flatMap(customCodesIn));
  const read = (sources: LayerSource[]): Assignment[] => sources.flatMap((source) => readLayer(source, lookupRule));
  const below = [
    withUserPath(() => withoutPacks(read(ofUser), listed)),
    ...packs.map((pack) => pack.read(lookupRule)),
    readModumTable(workspace.manifest, 'workspace', catalog.rules),
    read(shared),
  ];
  const config = withoutPacks(read(fromFlag), listed);
  const flags = modeOfRun(options.mode);
  if (options.profile) {
    flags.push({ path: ['profile'], value: options.profile, replaces: false, origins: [{ flag: '--profile' }] });
  }

  function resolve(crate?: Crate): Policy {
    const implied = [
      ...modeImpliedBy(workspace.manifest, 'workspace'),
      ...(crate ? modeImpliedBy(crate.manifest, 'package') : []),
    ];
    const own = crate
      ? [
          readModumTable(crate.manifest, 'package', catalog.rules),
          withoutPacks(read(crateSources(workspace, crate, options.configFile)), listed),
        ]
      : [[], []];
    const layers = withModesAsLevels([implied, ...below, ...own, config, flags], catalog.rules);
    return mergeWithLocks(layers, 1 + below.length, { catalog, lookupRule });
  }

  const resolved = new Map<Crate | undefined, Policy>();
  return (crate) => getOrSet(resolved, crate, () => resolve(crate));
}

/** Whether a layer sets `key`, rather than leaving it to the profile. */
export function isSet(policy: Policy, key: string): boolean {
  return policy.origins.has(key);
}

/** `file:line`, or the flag. */
export function describeOrigin(origin: Origin): string {
  return 'flag' in origin ? origin.flag : `${origin.file.shownAs}:${origin.file.locate(origin.keyPath).line}`;
}
