import { MultiDirectedGraph } from 'graphology';
import type { Crate, CrateGraph, Dependency, Workspace } from './model';
import { type Load, overrideResolver } from './overrides';
import type { TomlFile } from './toml';

/** Links the members to every crate on disk that they depend on, by `path` or through an override. */
export function crateGraph(root: TomlFile, members: Crate[], load: Load): CrateGraph {
  const graph: CrateGraph = new MultiDirectedGraph();
  const overridden = overrideResolver(root, load);
  const queue = [...members];
  for (const crate of members) graph.addNode(crate.dir, { crate });
  for (const [index, crate] of queue.entries()) {
    for (const dependency of crate.dependencies) {
      // Cargo never reads the dev-dependencies of a crate that is not a member.
      if (dependency.kind === 'dev' && index >= members.length) continue;
      const used =
        dependency.path === undefined
          ? overridden(dependency)
          : load(dependency.path, crate.manifest, dependency.keyPath);
      if (!used) continue;
      if (used.name !== dependency.package) {
        const found = `${used.manifest.shownAs} has the package \`${used.name}\``;
        throw crate.manifest.error(dependency.keyPath, `this asks for \`${dependency.package}\`, but ${found}.`);
      }
      if (!graph.hasNode(used.dir)) {
        graph.addNode(used.dir, { crate: used });
        queue.push(used);
      }
      graph.addEdge(crate.dir, used.dir, { dependency });
    }
  }
  return graph;
}

/** The crates on disk that `crate` is built with, at any depth. Only its own dev-dependencies count. */
export function dependenciesOf({ graph }: Workspace, crate: Crate): Crate[] {
  const reached = new Set([crate.dir]);
  for (const dir of reached) {
    graph.forEachOutEdge(dir, (_edge, { dependency }, _source, target) => {
      if (dependency.kind !== 'dev' || dir === crate.dir) reached.add(target);
    });
  }
  reached.delete(crate.dir);
  return [...reached].map((dir) => graph.getNodeAttribute(dir, 'crate'));
}

/** The crate that each of `crate`'s dependencies leads to, for those that are on disk. */
export function cratesOnDisk({ graph }: Workspace, crate: Crate): Map<Dependency, Crate> {
  return new Map(
    graph.mapOutEdges(crate.dir, (_edge, { dependency }, _from, _to, _own, used) => [dependency, used.crate]),
  );
}

/** The first step of `dependenciesOf`. `asDependency` leaves out the dev-dependencies. */
export function directDependenciesOf(workspace: Workspace, crate: Crate, asDependency: boolean): Crate[] {
  const edges = [...cratesOnDisk(workspace, crate)].filter(([{ kind }]) => kind !== 'dev' || !asDependency);
  return [...new Set(edges.map(([, used]) => used))];
}

/** Whether some crate is built with itself. Cargo refuses that, but the source stages do not ask Cargo. */
export function hasBuildCycle(workspace: Workspace): boolean {
  const crates = workspace.graph.mapNodes((_dir, { crate }) => crate);
  const usedBy = (crate: Crate): Crate[] => directDependenciesOf(workspace, crate, true);
  const users = new Map<Crate, number>();
  for (const used of crates.flatMap(usedBy)) users.set(used, (users.get(used) ?? 0) + 1);
  // The list grows while it is walked, by each crate whose last user was taken away.
  const free = crates.filter((crate) => !users.has(crate));
  for (const crate of free) {
    for (const used of usedBy(crate)) {
      users.set(used, (users.get(used) ?? 0) - 1);
      if (users.get(used) === 0) free.push(used);
    }
  }
  return free.length < crates.length;
}
