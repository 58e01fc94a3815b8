import { type Crate, dependenciesOf, directDependenciesOf, hasBuildCycle, type Workspace } from '@ultrarust/cargo';
import { getOrSet } from '@ultrarust/core';
import { digestOf } from './digest-of';

/** What counts of one crate. `asDependency` is false for the crate that is checked, whose tests count too. */
export type ReadCrate = (crate: Crate, asDependency: boolean) => unknown;

/**
 * Gives a digest of what `read` says of a crate and of all crates on disk that it is built with. Each digest
 * is made from those of the direct dependencies, so the cost for a whole workspace grows only with its edges.
 */
export function closureDigests(workspace: Workspace, read: ReadCrate): (crate: Crate) => Promise<string> {
  const ofDependencies = new Map<Crate, Promise<string>>();
  const ofChecked = new Map<Crate, Promise<string>>();
  const isCyclic = hasBuildCycle(workspace);

  function usedBy(crate: Crate, asDependency: boolean): Crate[] {
    if (!isCyclic) return directDependenciesOf(workspace, crate, asDependency);
    // A digest cannot be made from itself, so the checked crate lists its whole closure.
    return asDependency ? [] : dependenciesOf(workspace, crate);
  }

  function digestFor(crate: Crate, asDependency: boolean): Promise<string> {
    return getOrSet(asDependency ? ofDependencies : ofChecked, crate, async () => {
      const own = await read(crate, asDependency);
      const used = await Promise.all(usedBy(crate, asDependency).map((each) => digestFor(each, true)));
      return digestOf([own, used.sort()]);
    });
  }
  return (crate) => digestFor(crate, false);
}
