import { dirname, resolve } from 'node:path';
import type { Dependency, DependencyKind } from './model';
import type { KeyPath, TomlFile } from './toml';

const TABLES: Record<string, DependencyKind> = {
  dependencies: 'normal',
  'dev-dependencies': 'dev',
  dev_dependencies: 'dev',
  'build-dependencies': 'build',
  build_dependencies: 'build',
};

type Declaration = Omit<Dependency, 'name' | 'kind' | 'platform' | 'keyPath'>;

/** Every dependency of a package. `root` gives the manifest of its workspace, if something is inherited. */
export function readDependencies(manifest: TomlFile, root: (keyPath: KeyPath) => TomlFile): Dependency[] {
  const dependencies: Dependency[] = [];
  for (const platform of [undefined, ...Object.keys(manifest.table(['target']) ?? {})]) {
    for (const [table, kind] of Object.entries(TABLES)) {
      const tablePath = platform === undefined ? [table] : ['target', platform, table];
      for (const name of Object.keys(manifest.table(tablePath) ?? {})) {
        const keyPath = [...tablePath, name];
        const declaration = manifest.boolean([...keyPath, 'workspace'])
          ? inherit(manifest, keyPath, root(keyPath))
          : readDeclaration(manifest, keyPath);
        dependencies.push({ name, kind, platform, keyPath, ...declaration });
      }
    }
  }
  return dependencies;
}

/** One entry of a dependency table, which `[workspace.dependencies]` and `[patch]` have too. */
export function readDeclaration(manifest: TomlFile, keyPath: KeyPath, base = dirname(manifest.path)): Declaration {
  const name = String(keyPath.at(-1));
  const value = manifest.get(keyPath);
  if (typeof value === 'string') {
    return { package: name, requirement: value, optional: false, defaultFeatures: true, features: [] };
  }
  manifest.table(keyPath);
  const text = (key: string): string | undefined => manifest.string([...keyPath, key]);
  const path = text('path');
  const registry = text('registry') ?? text('registry-index');
  return {
    package: text('package') ?? name,
    requirement: text('version'),
    optional: manifest.boolean([...keyPath, 'optional']) ?? false,
    defaultFeatures: defaultFeatures(manifest, keyPath) ?? true,
    features: manifest.strings([...keyPath, 'features']) ?? [],
    path: path === undefined ? undefined : resolve(base, path),
    git: text('git'),
    registry: path !== undefined || registry === 'crates-io' ? undefined : registry,
  };
}

function inherit(manifest: TomlFile, keyPath: KeyPath, root: TomlFile): Declaration {
  const name = String(keyPath.at(-1));
  const sharedPath = ['workspace', 'dependencies', name];
  if (root.get(sharedPath) === undefined) {
    throw manifest.error(
      keyPath,
      `\`${name}\` is inherited, but ${root.shownAs} has no \`workspace.dependencies.${name}\`.`,
    );
  }
  const shared = readDeclaration(root, sharedPath);
  const own = readDeclaration(manifest, keyPath);
  return {
    ...shared,
    optional: own.optional,
    // A member can turn the default features on, but not off.
    defaultFeatures: shared.defaultFeatures || defaultFeatures(manifest, keyPath) === true,
    features: [...shared.features, ...own.features],
  };
}

function defaultFeatures(manifest: TomlFile, keyPath: KeyPath): boolean | undefined {
  return manifest.boolean([...keyPath, 'default-features']) ?? manifest.boolean([...keyPath, 'default_features']);
}
