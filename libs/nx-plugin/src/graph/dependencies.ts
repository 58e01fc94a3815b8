import { resolve } from 'node:path';
import type { CreateDependencies, DependencyType, RawProjectGraphDependency } from '@nx/devkit';
import { loadWorkspace, type Workspace } from '@ultrarust/cargo';
import { groupBy, relativePath } from '@ultrarust/core';
import { gateTasksIn } from '../tasks/task';

/** Nx keeps a static edge until its source file changes, but the root manifest can move a member's edges too. */
const IMPLICIT = 'implicit' as DependencyType.implicit;

let justRead: Workspace[] = [];

/** Nx asks for the edges right after the projects, so the manifests need not be read again. They serve only once. */
export function keepForEdges(workspaces: Workspace[]): void {
  justRead = workspaces;
}

export const createDependencies: CreateDependencies = (_options, { projects, workspaceRoot }) => {
  // Another plugin may have renamed a project, so projects are known by their folders.
  const nameByRoot = new Map(Object.entries(projects).map(([name, { root }]) => [root, name]));
  const projectAt = (dir: string): string | undefined => nameByRoot.get(relativePath(workspaceRoot, dir));
  const roots = groupBy(gateTasksIn(Object.values(projects)), ({ workspace }) => workspace).keys();
  const known = justRead.splice(0);
  return [...roots]
    .map((root) => resolve(workspaceRoot, root))
    .flatMap((root) => edgesOf(known.find((workspace) => workspace.root === root) ?? loadWorkspace(root), projectAt));
};

function edgesOf(
  { members, graph }: Workspace,
  projectAt: (dir: string) => string | undefined,
): RawProjectGraphDependency[] {
  const memberDirs = new Set(members.map(({ dir }) => dir));
  return members.flatMap(({ dir }) => {
    const source = projectAt(dir);
    const used = new Set(graph.outNeighbors(dir));
    // An edge is not lost for passing through a crate that has no project of this workspace.
    for (const each of used) {
      if (!memberDirs.has(each) || projectAt(each) === undefined)
        for (const next of graph.outNeighbors(each)) used.add(next);
    }
    return [...used].flatMap((each) => {
      const target = projectAt(each);
      return source === undefined || target === undefined || target === source
        ? []
        : [{ source, target, type: IMPLICIT }];
    });
  });
}
