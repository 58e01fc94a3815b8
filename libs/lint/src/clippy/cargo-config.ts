import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { cargoConfigPaths, cargoHome, isTable, readToml, type TomlFile } from '@ultrarust/cargo';
import { foldersUpFrom, isInside, relativePath, UserError } from '@ultrarust/core';

/** The configuration files that Cargo reads when run in `root`, the one that wins first. */
export function readCargoConfigs(root: string): TomlFile[] {
  return cargoConfigPaths(root).flatMap((paths) => {
    const path = paths.find((each) => existsSync(each));
    return path ? withIncluded(root, path, []) : [];
  });
}

/** A file wins over those that it includes, and of those the last one wins. */
function withIncluded(root: string, path: string, trail: string[]): TomlFile[] {
  const config = readToml(path, isInside(root, path) ? relativePath(root, path) : path);
  const included = includesOf(config).filter((each) => existsSync(each) && !trail.includes(each));
  return [config, ...included.reverse().flatMap((each) => withIncluded(root, each, [...trail, path]))];
}

function includesOf({ data, path }: TomlFile): string[] {
  return [data.include ?? []]
    .flat()
    .map((entry: unknown) => resolve(dirname(path), String(isTable(entry) ? entry.path : entry)));
}

/** The user's own compiler wrapper, such as sccache. */
export function configuredRustcWrapper(configs: TomlFile[]): string | undefined {
  const inEnvironment = process.env.RUSTC_WRAPPER ?? process.env.CARGO_BUILD_RUSTC_WRAPPER;
  if (inEnvironment !== undefined) return inEnvironment || undefined;
  for (const config of configs) {
    const program = config.string(['build', 'rustc-wrapper']);
    if (program !== undefined) return /[/\\]/.test(program) ? relativeTo(config, program) : program || undefined;
  }
  return undefined;
}

/**
 * Every place where a file would configure Cargo or Clippy for a crate, by its folder. Cargo's home is left
 * out: its file holds much that is personal, and what matters in it is in the toolchain's digest.
 */
export function configFilesIn(root: string): (crateDir: string) => string[] {
  let configs: TomlFile[] = [];
  try {
    configs = readCargoConfigs(root);
  } catch (error) {
    // The stage reports a faulty configuration.
    if (!(error instanceof UserError)) throw error;
  }
  const [home, clippyDir] = [cargoHome(), configuredClippyDir(configs)];
  const ofCargo = [...cargoConfigPaths(root).flat(), ...configs.flatMap(includesOf)];
  return (crateDir) => {
    // Locked lints take their settings from the root's file, wherever Clippy starts looking.
    const clippyFolders = new Set([resolve(root, clippyDir ?? crateDir), root].flatMap(foldersUpFrom));
    const ofClippy = [...clippyFolders].flatMap((dir) => [join(dir, 'clippy.toml'), join(dir, '.clippy.toml')]);
    return [...ofClippy, ...ofCargo].filter((path) => dirname(path) !== home);
  };
}

/** `CLIPPY_CONF_DIR` as plain Clippy would see it, from the environment or an `[env]` table. */
export function configuredClippyDir(configs: TomlFile[]): string | undefined {
  const inEnvironment = process.env.CLIPPY_CONF_DIR;
  for (const config of configs) {
    const entry = config.get(['env', 'CLIPPY_CONF_DIR']);
    if (entry === undefined) continue;
    const { value, relative, force } = isTable(entry) ? entry : { value: entry, relative: false, force: false };
    if (inEnvironment !== undefined && !force) break;
    return relative ? relativeTo(config, String(value)) : String(value);
  }
  return inEnvironment;
}

function relativeTo(config: TomlFile, path: string): string {
  return resolve(dirname(dirname(config.path)), path);
}
