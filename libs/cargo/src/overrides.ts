import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { relativePath } from '@ultrarust/core';
import { globSync } from 'tinyglobby';
import { cargoConfigPaths } from './config-paths';
import { readDeclaration } from './dependencies';
import type { Crate, Dependency } from './model';
import { satisfiesRequirement } from './requirement';
import { type KeyPath, readToml, type TomlFile } from './toml';

export type Load = (dir: string, from: TomlFile, keyPath: KeyPath) => Crate;

/** A folder that Cargo builds in the place of a package from a registry or git. */
interface Override {
  package: string | undefined;
  /** Undefined if it stands in for any source. */
  source?: string;
  dir: string;
  file: TomlFile;
  keyPath: KeyPath;
}

/** Follows `[patch]` and `[replace]` in the root manifest, and `[patch]` and `paths` in Cargo's configuration. */
export function overrideResolver(root: TomlFile, load: Load): (dependency: Dependency) => Crate | undefined {
  const top = dirname(root.path);
  const read = (path: string): TomlFile => readToml(path, relativePath(top, path));
  const configs = cargoConfigPaths(top)
    .flatMap((paths) => paths.find(existsSync) ?? [])
    .map(read);
  // The first that fits wins.
  const overrides = [
    ...configs.flatMap((config) => pathsIn(config, read)),
    ...configs.flatMap((config) => patchesIn(config, baseOf(config))),
    ...patchesIn(root, top),
    ...replacementsIn(root),
  ];
  return ({ package: name, git, registry, requirement }) =>
    overrides
      .filter((override) => override.package === name)
      .filter(({ source }) => source === undefined || source === sourceKey(git ?? registry ?? 'crates-io'))
      .map(({ dir, file, keyPath }) => load(dir, file, keyPath))
      .find(({ version }) => requirement === undefined || satisfiesRequirement(version, requirement));
}

function patchesIn(file: TomlFile, base: string): Override[] {
  return Object.keys(file.table(['patch']) ?? {}).flatMap((source) =>
    Object.keys(file.table(['patch', source]) ?? {}).flatMap((name) => {
      const keyPath = ['patch', source, name];
      const { package: pkg, path } = readDeclaration(file, keyPath, base);
      return path === undefined ? [] : [{ package: pkg, source: sourceKey(source), dir: path, file, keyPath }];
    }),
  );
}

/** A key is `name:1.0.0` or `name@1.0.0`, perhaps after a URL and `#`. */
function replacementsIn(file: TomlFile): Override[] {
  return Object.keys(file.table(['replace']) ?? {}).flatMap((id) => {
    const keyPath = ['replace', id];
    const { path } = readDeclaration(file, keyPath);
    const name = /([\w-]+)(?:\.git)?[#:@]\d[^#:@/]*$/.exec(id)?.[1];
    return path === undefined ? [] : [{ package: name, dir: path, file, keyPath }];
  });
}

/** Each folder in `paths` offers all packages in and below it. */
function pathsIn(file: TomlFile, read: (path: string) => TomlFile): Override[] {
  return (file.strings(['paths']) ?? []).flatMap((path, index) => {
    const cwd = resolve(baseOf(file), path);
    return globSync('**/Cargo.toml', { cwd, ignore: ['**/target/**'] })
      .sort()
      .map((name) => read(join(cwd, name)))
      .map((manifest) => ({
        package: manifest.string(['package', 'name']),
        dir: dirname(manifest.path),
        file,
        keyPath: ['paths', index],
      }));
  });
}

/** The paths in a configuration file start from the folder that holds `.cargo`. */
function baseOf(config: TomlFile): string {
  return dirname(dirname(config.path));
}

function sourceKey(source: string): string {
  const key = source.toLowerCase().replace(/(\.git)?\/*$/, '');
  return key.endsWith('github.com/rust-lang/crates.io-index') ? 'crates-io' : key;
}
