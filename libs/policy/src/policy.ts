import { type Crate, isTable, type Table, type Workspace } from '@ultrarust/cargo';
import { type Mode, PROFILES, type Profile } from '@ultrarust/core';
import { type Assignment, type LayerSource, type Origin, readLayer } from './layer';
import { modeImpliedBy, modeOfRun, readModumTable, withModesAsLevels } from './modum';
import { type RuleCatalog, ruleLookup } from './rule-names';
import { defaultSettings, type Settings } from './schema';
import { configSources, crateSources, workspaceSources } from './sources';

export type { Origin };

export interface Policy {
  settings: Settings;
  /** By dotted key, such as `rules.yanked`; for a list, one per entry. A key left to the profile has none. */
  origins: Map<string, Origin[]>;
  /** The keys of lists that a layer replaced, so that a stage does not add its own defaults to them. */
  replaced: Set<string>;
}

export interface PolicyOptions {
  /** `--config` */
  configFile?: string;
  /** `--profile` */
  profile?: Profile;
  /** `--mode` */
  mode?: Mode;
}

/** A setting that only one rule reads turns that rule on, or it would do nothing in silence. `[rules]` still wins. */
const IMPLIED_RULES: { rule: string; key: string; holds?: (settings: Settings) => boolean }[] = [
  { rule: 'barrel_exports', key: 'modules.style', holds: ({ modules }) => modules.style === 'barrel' },
  { rule: 'scattered_impl', key: 'modules.impl-scope' },
];

/**
 * Reads the layers that all crates share. The result gives the policy of a crate, or,
 * without one, that of the workspace. Either step throws a `UserError` on a faulty layer.
 */
export function loadPolicies(
  workspace: Workspace,
  catalog: RuleCatalog,
  options: PolicyOptions = {},
): (crate?: Crate) => Policy {
  const lookupRule = ruleLookup(catalog);
  const read = (sources: LayerSource[]): Assignment[] => sources.flatMap((source) => readLayer(source, lookupRule));
  const below = [readModumTable(workspace.manifest, 'workspace', catalog.rules), read(workspaceSources(workspace))];
  const config = options.configFile === undefined ? [] : read(configSources(options.configFile));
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
          read(crateSources(workspace, crate, options.configFile)),
        ]
      : [];
    return merge(withModesAsLevels([implied, ...below, ...own, config, flags], catalog.rules));
  }

  const resolved = new Map<Crate | undefined, Policy>();
  return (crate) => {
    const policy = resolved.get(crate) ?? resolve(crate);
    resolved.set(crate, policy);
    return policy;
  };
}

/** Whether a layer sets `key`, rather than leaving it to the profile. */
export function isSet(policy: Policy, key: string): boolean {
  return policy.origins.has(key);
}

/** `file:line`, or the flag. */
export function describeOrigin(origin: Origin): string {
  return 'flag' in origin ? origin.flag : `${origin.file.shownAs}:${origin.file.locate(origin.keyPath).line}`;
}

function merge(assignments: Assignment[]): Policy {
  const chosen = assignments.findLast(({ path }) => path[0] === 'profile')?.value;
  const settings = defaultSettings(PROFILES.find((profile) => profile === chosen) ?? 'strict');
  const origins = new Map<string, Origin[]>();
  const replaced = new Set<string>();
  for (const assignment of assignments) {
    const key = assignment.path.join('.');
    const name = assignment.path.at(-1) ?? '';
    const table = tableAt(settings, assignment.path.slice(0, -1));
    const earlier = table[name];
    const { value, replaces } = assignment;
    const extend = Array.isArray(earlier) && Array.isArray(value) && !replaces;
    table[name] = extend ? [...earlier, ...value] : value;
    origins.set(key, [...((extend && origins.get(key)) || []), ...assignment.origins]);
    if (replaces) replaced.add(key);
  }
  for (const { rule, key, holds } of IMPLIED_RULES) {
    const origin = origins.get(key);
    if (!origin || holds?.(settings) === false || rule in settings.rules) continue;
    settings.rules[rule] = 'warn';
    origins.set(`rules.${rule}`, origin);
  }
  return { settings, origins, replaced };
}

function tableAt(root: Table, path: string[]): Table {
  let table = root;
  for (const key of path) {
    const inner = table[key];
    const next: Table = isTable(inner) ? inner : {};
    table[key] = next;
    table = next;
  }
  return table;
}
