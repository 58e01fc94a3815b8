import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { underscored } from '@ultrarust/core';
import type { Target, TargetKind } from './model';
import type { KeyPath, TomlFile } from './toml';

interface Package {
  manifest: TomlFile;
  /** `package`, or its old name `project`. */
  table: string;
  name: string;
  edition: string;
}

const LISTS = [
  { kind: 'bin', folder: 'src/bin', auto: 'autobins' },
  { kind: 'example', folder: 'examples', auto: 'autoexamples' },
  { kind: 'test', folder: 'tests', auto: 'autotests' },
  { kind: 'bench', folder: 'benches', auto: 'autobenches' },
] as const;

/** A package's targets: those that its manifest lists, and those that Cargo finds by their place. */
export function readTargets(pkg: Package): Target[] {
  const lib = library(pkg);
  return [...lib, ...LISTS.flatMap((list) => listed(pkg, list, lib.length > 0)), ...buildScript(pkg)];
}

function library(pkg: Package): Target[] {
  const { manifest } = pkg;
  const usual = inPackage(pkg, 'src/lib.rs');
  const found = manifest.boolean([pkg.table, 'autolib']) !== false && existsSync(usual);
  if (!manifest.table(['lib']) && !found) return [];
  const name = manifest.string(['lib', 'name']) ?? underscored(pkg.name);
  const fallback = firstExisting([usual, ...(pkg.edition === '2015' ? [inPackage(pkg, `src/${name}.rs`)] : [])]);
  const procMacro =
    manifest.boolean(['lib', 'proc-macro']) ??
    manifest.boolean(['lib', 'proc_macro']) ??
    manifest.strings(['lib', 'crate-type'])?.includes('proc-macro') ??
    false;
  return [{ ...declared(pkg, 'lib', ['lib'], name, fallback ?? usual), procMacro }];
}

function listed(pkg: Package, { kind, folder, auto }: (typeof LISTS)[number], hasLibrary: boolean): Target[] {
  const { manifest } = pkg;
  const found = discover(inPackage(pkg, folder));
  const main = inPackage(pkg, 'src/main.rs');
  if (kind === 'bin' && existsSync(main)) found.unshift({ name: pkg.name, path: main });

  const entries = manifest.tables([kind]);
  const targets = (entries ?? []).map((_, index) => {
    const name = manifest.string([kind, index, 'name']);
    if (name === undefined) throw manifest.error([kind, index], `this [[${kind}]] target has no \`name\`.`);
    const legacy = [...(hasLibrary ? [] : [`src/${name}.rs`]), 'src/main.rs', 'src/bin/main.rs'];
    const fallback =
      found.find((candidate) => candidate.name === name)?.path ??
      firstExisting(kind === 'bin' && pkg.edition === '2015' ? legacy.map((path) => inPackage(pkg, path)) : []) ??
      inPackage(pkg, `${folder}/${name}.rs`);
    return declared(pkg, kind, [kind, index], name, fallback);
  });

  // In the 2015 edition, listing one target of a kind turns off the search for the others.
  if (!(manifest.boolean([pkg.table, auto]) ?? (pkg.edition !== '2015' || entries === undefined))) return targets;
  const unlisted = found.filter(
    ({ name, path }) => !targets.some((target) => target.name === name || target.path === path),
  );
  return [...targets, ...unlisted.map(({ name, path }) => implied(pkg, kind, name, path))];
}

function buildScript(pkg: Package): Target[] {
  const setting = pkg.manifest.get([pkg.table, 'build']);
  const path = inPackage(pkg, typeof setting === 'string' ? setting : 'build.rs');
  if (setting === false || (setting === undefined && !existsSync(path))) return [];
  const stem = path.slice(dirname(path).length + 1).replace(/\.rs$/, '');
  return [implied(pkg, 'build', `build-script-${stem}`, path)];
}

function declared(pkg: Package, kind: TargetKind, keyPath: KeyPath, name: string, fallback: string): Target {
  const path = pkg.manifest.string([...keyPath, 'path']);
  return {
    ...implied(pkg, kind, name, path === undefined ? fallback : inPackage(pkg, path)),
    edition: pkg.manifest.string([...keyPath, 'edition']) ?? pkg.edition,
    requiredFeatures: pkg.manifest.strings([...keyPath, 'required-features']) ?? [],
  };
}

function implied(pkg: Package, kind: TargetKind, name: string, path: string): Target {
  return { kind, name, path, edition: pkg.edition, procMacro: false, requiredFeatures: [] };
}

function discover(folder: string): { name: string; path: string }[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(folder)
    .filter((entry) => !entry.startsWith('.'))
    .sort()
    .flatMap((entry) => {
      const main = join(folder, entry, 'main.rs');
      if (existsSync(main)) return [{ name: entry, path: main }];
      return entry.endsWith('.rs') ? [{ name: entry.slice(0, -'.rs'.length), path: join(folder, entry) }] : [];
    });
}

function inPackage(pkg: Package, path: string): string {
  return resolve(dirname(pkg.manifest.path), path);
}

function firstExisting(paths: string[]): string | undefined {
  return paths.find((path) => existsSync(path));
}
