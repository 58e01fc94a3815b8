import { existsSync } from 'node:fs';
import { isTable, readToml, type Table } from '@ultrarust/cargo';
import { relativePath } from '@ultrarust/core';
import { isSet, type Policy } from '@ultrarust/policy';
import { stringify } from 'smol-toml';
import { toolConfigPaths } from '../config/config';
import type { AllowedSource, Config, PackageSpec } from '../config/model';
import { CRATES_IO_INDEX } from '../sources';

/** The gate sets these rules' levels. As warnings, duplicates also differ from those that `deny-multiple-versions` bans. */
const BAN_LEVELS = { 'multiple-versions': 'warn', wildcards: 'warn' };

/** The policy's key for a key of `deny.toml`, where that is not the same path under `supply-chain`. */
const POLICY_KEYS: Record<string, string> = {
  'graph.targets': 'supply-chain.targets',
  'graph.features': 'features',
  'graph.all-features': 'all-features',
  'graph.no-default-features': 'no-default-features',
};

/**
 * The `deny.toml` to run cargo-deny with. The user's keys reach it as written, also those that the built-in
 * engine lacks. The profile fills in what they leave out, and the policy replaces what it sets.
 */
export function denyConfig(root: string, policy: Policy, config: Config): string {
  const path = toolConfigPaths(root)[0]?.find((candidate) => existsSync(candidate));
  const own = path === undefined ? {} : (readToml(path, relativePath(root, path)).table([]) ?? {});
  const merged: Table = { ...own };
  for (const [name, effective] of Object.entries(asDenyTables(config))) {
    const written = own[name];
    const fromPolicy = Object.entries(effective).filter(([key]) =>
      isSet(policy, POLICY_KEYS[`${name}.${key}`] ?? `supply-chain.${name}.${key}`),
    );
    const table = { ...effective, ...(isTable(written) ? written : {}), ...Object.fromEntries(fromPolicy) };
    merged[name] = name === 'bans' ? { ...table, ...BAN_LEVELS } : table;
  }
  return stringify(merged);
}

function asDenyTables({ graph, licenses, bans, sources }: Config): Record<string, Table> {
  const exactly = (allowed: AllowedSource[]): string[] =>
    allowed.filter(({ isPrefix }) => !isPrefix).map(({ url }) => url);
  return {
    graph: {
      targets: graph.targets,
      features: graph.features,
      'all-features': graph.allFeatures,
      'no-default-features': graph.noDefaultFeatures,
    },
    licenses: {
      allow: licenses.allow.entries,
      exceptions: licenses.exceptions.map(({ spec, allow }) => ({ crate: specText(spec), allow })),
      clarify: licenses.clarifications.map(({ spec, expression, files }) => ({
        crate: specText(spec),
        expression,
        'license-files': files,
      })),
      'include-dev': licenses.includeDev,
    },
    bans: {
      deny: bans.deny.map(({ spec, wrappers, onlyDuplicates, advice }) => ({
        crate: specText(spec),
        wrappers: wrappers.length > 0 ? wrappers : undefined,
        'deny-multiple-versions': onlyDuplicates,
        reason: advice,
      })),
      skip: bans.skip.map(({ spec }) => specText(spec)),
      'skip-tree': bans.skipTrees.map(({ spec, depth }) => ({ crate: specText(spec), depth })),
      'multiple-versions-include-dev': bans.duplicatesIncludeDev,
    },
    sources: {
      'unknown-registry': 'deny',
      'unknown-git': 'deny',
      'allow-registry': [...(sources.allowsCratesIo ? [CRATES_IO_INDEX] : []), ...exactly(sources.registry)],
      'allow-git': exactly(sources.git),
    },
  };
}

function specText({ name, requirement }: PackageSpec): string {
  return requirement === undefined ? name : `${name}:${requirement}`;
}
