import { type Crate, isTable, type KeyPath, type Table, type Workspace } from '@ultrarust/cargo';
import { LineIndex, relativePath } from '@ultrarust/core';

/** The parts of a manifest that each stage reads. None has the policy table, which is hashed by what it means. */

/** What builds the module tree and resolves names. */
export function layoutOf({ root, members }: Workspace, crate: Crate): unknown {
  return {
    name: crate.name,
    dir: relativePath(root, crate.dir),
    member: members.includes(crate),
    targets: crate.targets.map((target) => ({ ...target, path: relativePath(root, target.path) })),
    dependencies: crate.dependencies.map(({ name, package: pkg, kind }) => [name, pkg, kind]),
  };
}

/** What Cargo builds a crate from. */
export function buildSettingsOf(workspace: Workspace, crate: Crate): unknown {
  const { workspace: _workspace, patch: _patch, package: pkg, ...rest } = crate.manifest.data;
  const own = isTable(pkg) ? { ...pkg, metadata: withoutPolicy(pkg.metadata) } : pkg;
  return [layoutOf(workspace, crate), rest, own, crate.version, declarationsOf(workspace, crate)];
}

/** What the root manifest sets for every member. */
export function sharedBuildSettingsOf({ manifest }: Workspace): unknown {
  const keys = [
    ['workspace', 'package'],
    ['workspace', 'lints'],
    ['workspace', 'resolver'],
    ['package', 'resolver'],
    ['package', 'edition'],
    ['profile'],
  ];
  return [keys.map((keyPath) => manifest.get(keyPath)), withoutPolicy(manifest.get(['workspace', 'metadata']))];
}

/** Where Clippy's findings about a `[lints]` table would stand. */
export function lintTablePlacesOf(workspace: Workspace, crate: Crate): unknown {
  return [crate.manifest, workspace.manifest].flatMap((manifest) =>
    [['lints'], ['workspace', 'lints']].flatMap((table) =>
      Object.entries(manifest.table(table) ?? {}).flatMap(([tool, lints]) =>
        Object.keys(isTable(lints) ? lints : {}).map((lint) => manifest.locate([...table, tool, lint])),
      ),
    ),
  );
}

/** What the supply chain judges, with the lines that its findings point at and show. */
export function provenanceOf(workspace: Workspace, crate: Crate): unknown {
  const { manifest, name, version, license, published, features, dependencies } = crate;
  const lines = new LineIndex(manifest.text);
  const keyPaths: KeyPath[] = [
    ...['name', 'license', 'license-file'].map((key) => ['package', key]),
    ...dependencies.map(({ keyPath }) => keyPath),
  ];
  const places = keyPaths.map((keyPath) => {
    const place = manifest.locate(keyPath);
    const { start, end } = lines.lineSpan(place.line);
    return [place, manifest.text.slice(start, end)];
  });
  return [
    name,
    version,
    license,
    published,
    features,
    workspace.members.includes(crate),
    declarationsOf(workspace, crate),
    places,
  ];
}

function declarationsOf({ root }: Workspace, { dependencies }: Crate): unknown {
  return dependencies.map((dependency) => ({
    ...dependency,
    path: dependency.path && relativePath(root, dependency.path),
  }));
}

function withoutPolicy(metadata: unknown): Table {
  if (!isTable(metadata)) return {};
  const { ultrarust: _policy, ultrarusty: _alias, modum: _naming, ...rest } = metadata;
  return rest;
}
