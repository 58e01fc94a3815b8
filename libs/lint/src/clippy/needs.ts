import type { Crate, LockedPackage, Lockfile, Workspace } from '@ultrarust/cargo';

/** The locked packages that checking `crates` may compile, themselves included. */
export function neededPackages(
  { members }: Workspace,
  { graph, packages }: Lockfile,
  crates: Crate[],
): LockedPackage[] {
  const membersById = new Map(members.map((member) => [keyOf(member), member]));
  const requested = new Set(crates.map(keyOf));
  const reached = new Set(requested);
  for (const id of reached) {
    // Without a place to start from, nothing can be ruled out.
    if (!graph.hasNode(id)) return packages;
    // The lockfile does not tell a member's dev-dependencies from its others.
    const declared = requested.has(id) ? undefined : membersById.get(id)?.dependencies;
    graph.forEachOutNeighbor(id, (next, { package: { name } }) => {
      if (!declared || declared.some((each) => each.package === name && each.kind !== 'dev')) reached.add(next);
    });
  }
  return packages.filter(({ id }) => reached.has(id));
}

/**
 * Tells the wrapper what not to compile. Cargo is always asked for the whole workspace, as only
 * that gives the workspace's features, and with `--keep-going` it builds all that is not declined.
 */
export function declinedUnits(workspace: Workspace, lockfile: Lockfile, crates: Crate[]): string[] {
  const needed = new Set(neededPackages(workspace, lockfile, crates).map(keyOf));
  const requested = new Set(crates);
  return [
    ...lockfile.packages.filter((locked) => !needed.has(keyOf(locked))).map((locked) => `${keyOf(locked)} all`),
    ...workspace.members.filter((member) => !requested.has(member)).map((member) => `${keyOf(member)} executables`),
  ];
}

/** As the wrapper names a package. For a crate on disk it is also the lockfile's id. */
function keyOf({ name, version }: Crate | LockedPackage): string {
  return `${name} ${version}`;
}
