import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '@ultrarust/core';
import { DirectedGraph } from 'graphology';
import { type KeyPath, readToml, type TomlFile } from './toml';

export interface LockedPackage {
  /** `name version (source)`, without the source for a path package. It is the package's key in the graph. */
  id: string;
  name: string;
  version: string;
  source?: string;
  checksum?: string;
}

export interface Lockfile {
  packages: LockedPackage[];
  /** An edge leads from a package to one that it may depend on, under some features and on some platform. */
  graph: DirectedGraph<{ package: LockedPackage }>;
}

/** Reads `Cargo.lock` in the folder `root`, in any of its four formats. Undefined if there is none. */
export function readLockfile(root: string): Lockfile | undefined {
  const path = join(root, 'Cargo.lock');
  if (!existsSync(path)) return undefined;
  const file = readToml(path, 'Cargo.lock');
  const keyPaths = (file.tables(['package']) ?? []).map((_, index): KeyPath => ['package', index]);
  if (file.table(['root'])) keyPaths.push(['root']);

  const graph: Lockfile['graph'] = new DirectedGraph();
  const entries = keyPaths.map((keyPath) => ({ keyPath, locked: readPackage(file, keyPath) }));
  for (const { keyPath, locked } of entries) {
    if (graph.hasNode(locked.id)) throw file.error(keyPath, `\`${locked.id}\` is listed twice.`);
    graph.addNode(locked.id, { package: locked });
  }

  const packages = entries.map(({ locked }) => locked);
  const byName = groupBy(packages, ({ name }) => name);
  // Under `[replace]`, references still name the original, which has no dependencies and is never built.
  const replacements = new Map(entries.map(({ keyPath, locked }) => [locked, file.string([...keyPath, 'replace'])]));
  for (const { keyPath, locked } of entries) {
    for (const [index, reference] of (file.strings([...keyPath, 'dependencies']) ?? []).entries()) {
      const named = findReferenced(reference, byName);
      const replacement = named && replacements.get(named);
      const used = replacement === undefined ? named : findReferenced(replacement, byName);
      if (!used) {
        const problem = `\`${reference}\` does not name one locked package. Run \`cargo update --workspace\`.`;
        throw file.error([...keyPath, 'dependencies', index], problem);
      }
      graph.mergeEdge(locked.id, used.id);
    }
  }
  return { packages, graph };
}

function readPackage(file: TomlFile, keyPath: KeyPath): LockedPackage {
  const [name, version, source, checksum] = ['name', 'version', 'source', 'checksum'].map((key) =>
    file.string([...keyPath, key]),
  );
  if (name === undefined || version === undefined) throw file.error(keyPath, 'this package lacks a name or a version.');
  const id = source === undefined ? `${name} ${version}` : `${name} ${version} (${source})`;
  return { id, name, version, source, checksum: checksum ?? file.string(['metadata', `checksum ${id}`]) };
}

/** A reference is `name`, `name version` or `name version (source)`: as much as tells the package apart. */
function findReferenced(reference: string, byName: Map<string, LockedPackage[]>): LockedPackage | undefined {
  const [, name = '', version, source] = /^(\S+)(?: (\S+))?(?: \((.*)\))?$/.exec(reference) ?? [];
  const candidates = (byName.get(name) ?? []).filter((locked) => version === undefined || locked.version === version);
  if (source === undefined && candidates.length === 1) return candidates[0];
  // A reference leaves out the commit of a git source.
  const withoutCommit = (url: string | undefined): string | undefined => url?.split('#')[0];
  return candidates.find((locked) => withoutCommit(locked.source) === withoutCommit(source));
}
