import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isTable, readToml, type Table, type TomlFile } from '@ultrarust/cargo';
import { foldersUpFrom, relativePath } from '@ultrarust/core';
import { isSet, type Origin, type Policy } from '@ultrarust/policy';
import { STRICT_SETTINGS, THRESHOLDS } from './strict';

/** One key of the `clippy.toml` that a crate is checked with. */
export interface Setting {
  key: string;
  value: unknown;
  /** Empty if it is the profile's alone. */
  origins: Origin[];
}

/** The `clippy.toml` that plain Clippy finds when it starts looking in `dir`. */
export function findClippyToml(root: string, dir: string): TomlFile | undefined {
  const path = foldersUpFrom(dir)
    .flatMap((folder) => [join(folder, '.clippy.toml'), join(folder, 'clippy.toml')])
    .find((candidate) => existsSync(candidate));
  return path === undefined ? undefined : readToml(path, relativePath(root, path));
}

/**
 * Lists add up. For other values the policy's own keys win, and between
 * the profile and the user's `clippy.toml` the stricter one does.
 */
export function mergeSettings(policy: Policy, clippyToml: TomlFile | undefined): Setting[] {
  const merged = new Map<string, Setting>();
  const add = (setting: Setting): void => {
    const earlier = merged.get(setting.key);
    if (!Array.isArray(earlier?.value) || !Array.isArray(setting.value)) merged.set(setting.key, setting);
    else {
      const origins = [...earlier.origins, ...setting.origins];
      merged.set(setting.key, { key: setting.key, value: [...earlier.value, ...setting.value], origins });
    }
  };

  if (clippyToml) {
    for (const [key, value] of Object.entries(clippyToml.data)) {
      add({ key, value, origins: [{ file: clippyToml, keyPath: [key] }] });
    }
  }
  for (const [key, value] of Object.entries(profileSettings(policy))) {
    if (!policy.replaced.has(`clippy.${key}`) && !isStricter(key, merged.get(key)?.value, value)) {
      add({ key, value, origins: [] });
    }
  }
  for (const { setting, key } of THRESHOLDS) {
    if (isSet(policy, setting))
      add({ key, value: policy.settings[setting], origins: policy.origins.get(setting) ?? [] });
  }
  for (const [key, value] of Object.entries(policy.settings.clippy)) {
    add({ key, value, origins: policy.origins.get(`clippy.${key}`) ?? [] });
  }
  return [...merged.values()];
}

function profileSettings({ settings }: Policy): Table {
  if (settings.profile !== 'strict') return {};
  return { ...STRICT_SETTINGS, ...Object.fromEntries(THRESHOLDS.map(({ setting, key }) => [key, settings[setting]])) };
}

export function isStricter(key: string, own: unknown, other: unknown): boolean {
  // To Clippy a nesting threshold of 0 means no limit.
  if (key === 'excessive-nesting-threshold' && own === 0) return false;
  if (typeof own !== 'number' || typeof other !== 'number') return own === false && other === true;
  // This one is a minimum, where the others are limits.
  return key === 'min-ident-chars-threshold' ? own > other : own < other;
}

/** One line per setting, so that the line of a complaint tells which setting it is about. */
export function formatSettings(settings: Setting[]): string {
  return settings.map(({ key, value }) => `${formatPair([key, value])}\n`).join('');
}

function formatPair([key, value]: [string, unknown]): string {
  return `${JSON.stringify(key)} = ${formatValue(value)}`;
}

function formatValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(formatValue).join(', ')}]`;
  if (isTable(value)) return `{ ${Object.entries(value).map(formatPair).join(', ')} }`;
  return typeof value === 'bigint' ? String(value) : JSON.stringify(value);
}
