import { existsSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Crate,
  cratesOnDisk,
  type Dependency,
  type LockedPackage,
  type Lockfile,
  readLockfile,
  readText,
  satisfiesRequirement,
  type Workspace,
} from '@ultrarust/cargo';
import { compareText, getOrSet } from '@ultrarust/core';
import { isCratesIo } from './sources';

export interface Package extends LockedPackage {
  /** Set if the workspace's manifests lead to it by path. */
  crate?: Crate;
  member: boolean;
}

export interface Edge {
  from: Package;
  to: Package;
  /** The declaration, if `from` has a `crate`. The lockfile alone cannot tell dev-dependencies from others. */
  dependency?: Dependency;
}

export interface PackageGraph {
  packageOf: (crate: Crate) => Package;
  edgesOf: (pkg: Package) => Edge[];
  packages: Package[];
  locked: LockedPackage[];
}

const graphs = new WeakMap<Workspace, { lockText: string; graph: PackageGraph }>();

/** The crates on disk joined with the lockfile as it is now; cargo may have written it since the last call. */
export function packageGraph(workspace: Workspace): PackageGraph {
  const lockText = lockfileText(workspace);
  const known = graphs.get(workspace);
  if (known?.lockText === lockText) return known.graph;
  const graph = joinWithLockfile(workspace, readLockfile(workspace.root));
  graphs.set(workspace, { lockText, graph });
  return graph;
}

/** Empty if there is no lockfile. */
export function lockfileText({ root }: Workspace): string {
  const path = join(root, 'Cargo.lock');
  return existsSync(path) ? readText(path, 'Cargo.lock') : '';
}

export function packageId({
  name,
  version,
  source,
}: {
  name: string;
  version: string;
  source?: string | null;
}): string {
  return source ? `${name} ${version} (${source})` : `${name} ${version}`;
}

function joinWithLockfile(workspace: Workspace, lockfile: Lockfile | undefined): PackageGraph {
  const locked = lockfile?.packages ?? [];
  const packages = new Map<string, Package>(locked.map((pkg) => [pkg.id, { ...pkg, member: false }]));
  for (const { attributes } of workspace.graph.nodeEntries()) {
    const { crate } = attributes;
    const id = packageId(crate);
    packages.set(id, {
      id,
      name: crate.name,
      version: crate.version,
      crate,
      member: workspace.members.includes(crate),
    });
  }

  function packageOf(crate: Crate): Package {
    const pkg = packages.get(packageId(crate));
    if (!pkg) throw new Error(`${crate.name} is not in the workspace's graph.`);
    return pkg;
  }

  function lockedDependencies({ id, name, crate }: Package): Package[] {
    // A lockfile that is out of date may have the crate under an earlier version.
    const lockedAs = lockfile?.graph.hasNode(id)
      ? id
      : locked.find((pkg) => crate && pkg.name === name && !pkg.source)?.id;
    const ids = lockedAs === undefined ? [] : (lockfile?.graph.outNeighbors(lockedAs) ?? []);
    return ids.flatMap((used) => packages.get(used) ?? []);
  }

  function findEdges(from: Package): Edge[] {
    const { crate } = from;
    if (!crate) return lockedDependencies(from).map((to) => ({ from, to }));
    const onDisk = [...cratesOnDisk(workspace, crate)].map(([dependency, used]) => ({
      from,
      to: packageOf(used),
      dependency,
    }));
    const outside = lockedDependencies(from)
      .filter((to) => !onDisk.some((edge) => edge.to === to))
      .flatMap((to) => declarationsOf(crate, to).map((dependency) => ({ from, to, dependency })));
    return [...onDisk, ...outside];
  }

  const edges = new Map<Package, Edge[]>();
  function edgesOf(pkg: Package): Edge[] {
    return getOrSet(edges, pkg, () => findEdges(pkg).sort((a, b) => compareText(a.to.id, b.to.id)));
  }
  return { packageOf, edgesOf, packages: [...packages.values()], locked };
}

/**
 * The lines of the manifest that a locked dependency stems from. A test that no line passes is
 * left out, as `[patch]` changes sources, so that a locked package is never lost.
 */
function declarationsOf(crate: Crate, { name, version, source }: Package): Dependency[] {
  const tests: ((dependency: Dependency) => boolean)[] = [
    ({ requirement }) => requirement === undefined || satisfiesRequirement(version, requirement),
    ({ git }) => (git !== undefined) === (source?.startsWith('git+') ?? false),
    ({ git, registry }) => (git === undefined && registry === undefined) === isCratesIo({ source }),
  ];
  let candidates = crate.dependencies.filter((dependency) => dependency.package === name && !dependency.path);
  for (const test of tests) {
    if (candidates.some(test)) candidates = candidates.filter(test);
  }
  return candidates;
}
