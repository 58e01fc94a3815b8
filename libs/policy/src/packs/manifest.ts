import type { KeyPath, TomlFile } from '@ultrarust/cargo';
import { didYouMean, UserError, VERSION } from '@ultrarust/core';
import compare from 'semver/functions/compare.js';
import valid from 'semver/functions/valid.js';
import { locateInPack } from './contents';
import { parseNamedFile } from './named-file';
import type { Pack } from './open';

const MANIFEST_FILES = ['ultrarust-plugin.toml', 'linthis-plugin.toml'];
const DEFAULT_CONFIG = 'config.toml';

const KEYS: Record<string, string[]> = {
  '': ['plugin', 'config'],
  plugin: ['name', 'version', 'description', 'author', 'repository', 'license', 'min_ultrarust_version'],
  config: ['path', 'presets'],
};
/** They describe a linthis plugin, or are read below. */
const LINTHIS_KEYS = ['configs', 'plugin.authors', 'plugin.languages'];

export interface PackManifest {
  version: string;
  isLinthis: boolean;
  presets: string[];
  /** The main file, then the chosen preset. */
  configs: TomlFile[];
  /** The `clippy.toml` of a linthis plugin. */
  clippy?: TomlFile;
}

/** Says that what stands at `keyPath` is passed over. */
export type Ignore = (file: TomlFile, keyPath: KeyPath, subject?: string) => void;

export function readManifest(pack: Pack, ignore: Ignore): PackManifest {
  const file = firstFileOf(pack, MANIFEST_FILES);
  if (!file) throw new UserError(`The pack \`${pack.source.name}\` has no ${MANIFEST_FILES.join(' or ')} at its root.`);
  const isLinthis = file.shownAs.endsWith(':linthis-plugin.toml');
  // A pack for a later version may have keys that this one would complain of.
  checkVersion(file, pack.source.name);
  checkKeys(file, isLinthis, ignore);
  const [, version = ''] = ['name', 'version'].map((key) => {
    const value = file.string(['plugin', key]);
    if (!value) throw file.error(['plugin'], `\`plugin.${key}\` is missing.`);
    return value;
  });

  const named = (keyPath: KeyPath): TomlFile | undefined => {
    const written = file.string(keyPath);
    return written === undefined ? undefined : fileOf(pack, written, (fault) => file.error(keyPath, fault));
  };
  const presets = Object.keys(file.table(['config', 'presets']) ?? {});
  const { preset } = pack.source;
  if (preset !== undefined && !presets.includes(preset)) {
    const hint = didYouMean(preset, presets) || ` It has ${presets.map((name) => `\`${name}\``).join(', ') || 'none'}.`;
    throw file.error(['config', 'presets'], `the pack has no preset \`${preset}\`.${hint}`);
  }
  const main = named(['config', 'path']) ?? firstFileOf(pack, [DEFAULT_CONFIG]);
  const configs = [main, preset === undefined ? undefined : named(['config', 'presets', preset])];
  for (const tool of Object.keys(file.table(['configs', 'rust']) ?? {})) {
    if (tool !== 'clippy') ignore(file, ['configs', 'rust', tool]);
  }
  const clippy = named(['configs', 'rust', 'clippy']);
  return { version, isLinthis, presets, configs: configs.filter((each) => each !== undefined), clippy };
}

/** The first of these files that the pack has. */
export function firstFileOf(pack: Pack, names: string[]): TomlFile | undefined {
  const name = names.find((each) => pack.contents.kindOf(each) !== undefined);
  const fail = (fault: string): UserError => new UserError(`In the pack \`${pack.source.name}\`, ${fault}`);
  return name === undefined ? undefined : fileOf(pack, name, fail);
}

function fileOf({ source, contents }: Pack, written: string, fail: (fault: string) => UserError): TomlFile {
  const found = locateInPack(contents, written);
  if ('fault' in found) throw fail(found.fault);
  if (contents.kindOf(found.path) !== 'file') throw fail(`\`${written}\` is a folder, not a file.`);
  return parseNamedFile(`${source.name}:${found.path}`, contents.read(found.path));
}

function checkVersion(file: TomlFile, alias: string): void {
  const keyPath = ['plugin', 'min_ultrarust_version'];
  const written = file.string(keyPath);
  if (written === undefined) return;
  const least = valid(written) ?? valid(`${written}.0`) ?? valid(`${written}.0.0`);
  if (!least) throw file.error(keyPath, '`plugin.min_ultrarust_version` must be a version such as "0.1.0".');
  if (compare(VERSION, least) >= 0) return;
  throw file.error(
    keyPath,
    `the pack \`${alias}\` needs UltraRust ${least} or later, and this is ${VERSION}. Upgrade UltraRust, or give the pack an earlier \`ref\`.`,
  );
}

function checkKeys(file: TomlFile, isLinthis: boolean, ignore: Ignore): void {
  for (const [table, known] of Object.entries(KEYS)) {
    const parent = table === '' ? [] : [table];
    for (const key of Object.keys(file.table(parent) ?? {}).filter((each) => !known.includes(each))) {
      const name = [...parent, key].join('.');
      if (!isLinthis) throw file.error([...parent, key], `unknown key \`${name}\`.${didYouMean(key, known)}`);
      if (!LINTHIS_KEYS.includes(name)) ignore(file, [...parent, key]);
    }
  }
}
