import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Crate, isTable, type KeyPath, readToml, type TomlFile, type Workspace } from '@ultrarust/cargo';
import { relativePath, UserError } from '@ultrarust/core';
import { distance } from 'fastest-levenshtein';
import type { LayerSource } from './layer';

export const POLICY_FILE = 'ultrarust.toml';
const TABLE_NAMES = ['ultrarust', 'ultrarusty'];

export function workspaceSources({ root, manifest }: Workspace): LayerSource[] {
  const inManifest = tableUnder(manifest, ['workspace', 'metadata']);
  if (!existsSync(join(root, POLICY_FILE)))
    return inManifest ? [{ file: manifest, keyPath: inManifest, base: '.' }] : [];
  if (inManifest) {
    throw manifest.error(inManifest, `the workspace's policy is both here and in ${POLICY_FILE}. Keep one of them.`);
  }
  return fileSources(readToml(join(root, POLICY_FILE), POLICY_FILE));
}

export function crateSources({ root }: Workspace, { dir, manifest }: Crate, configFile?: string): LayerSource[] {
  const stray = join(dir, POLICY_FILE);
  if (dir !== root && existsSync(stray) && stray !== resolve(configFile ?? '')) {
    throw new UserError(
      `${relativePath(root, stray)}: only the workspace's root may have this file, so it would be ignored. ` +
        `Move its settings to [package.metadata.ultrarust] in ${manifest.shownAs}.`,
    );
  }
  const keyPath = tableUnder(manifest, ['package', 'metadata']);
  return keyPath ? [{ file: manifest, keyPath, base: relativePath(root, dir) }] : [];
}

/** Where the members' layers would be. Unlike `crateSources`, it finds no fault with any. */
export function memberTables({ members }: Workspace): Pick<LayerSource, 'file' | 'keyPath'>[] {
  return members.flatMap(({ manifest }) =>
    TABLE_NAMES.map((name) => ({ file: manifest, keyPath: ['package', 'metadata', name] })),
  );
}

export function configSources(configFile: string): LayerSource[] {
  return fileSources(readToml(resolve(configFile), configFile));
}

/** A policy file has its settings at the top, or in the table that a manifest would have them in. */
export function fileSources(file: TomlFile): LayerSource[] {
  const parents = [
    ['workspace', 'metadata'],
    ['package', 'metadata'],
    ...(Object.keys(file.data).length === 1 ? [[]] : []),
  ];
  const tables = parents.map((parent) => tableUnder(file, parent)).filter((keyPath) => keyPath !== undefined);
  return (tables.length > 0 ? tables : [[]]).map((keyPath) => ({ file, keyPath, base: '.' }));
}

function tableUnder(file: TomlFile, parent: KeyPath): KeyPath | undefined {
  const [first, second] = TABLE_NAMES.map((name) => [...parent, name]).filter((keyPath) => file.table(keyPath));
  const siblings = parent.length > 0 && isTable(file.get(parent)) ? Object.keys(file.table(parent) ?? {}) : [];
  // Other tools' tables stand beside ours, so only a near miss can be told from them.
  const typo = siblings.find((name) => !TABLE_NAMES.includes(name) && distance(name.toLowerCase(), 'ultrarust') <= 2);
  if (typo)
    throw file.error(
      [...parent, typo],
      `\`${[...parent, typo].join('.')}\` would be ignored. Did you mean \`ultrarust\`?`,
    );
  if (second) throw file.error(second, 'this table repeats the one named `ultrarust`. Keep one of them.');
  return first;
}
