import { statSync } from 'node:fs';
import type { Crate } from '@ultrarust/cargo';
import { getOrSet, isInside } from '@ultrarust/core';
import type { Session } from '@ultrarust/pipeline';
import { closureOf } from '@ultrarust/supply-chain';
import type { Work } from './partition';

// Costs are in bytes of source. They come from tracked files alone, so that every runner makes the same plan.

/** Starting the compiler on a crate, however small. */
const START_COST = 20_000;
/** A package from a registry or from git, whose source need not be on this machine. */
const FETCHED_PACKAGE_COST = 100_000;

/** Gives the work that checking a crate takes on a fresh runner. Crates that share a dependency share its `Work`. */
export function workEstimator({ workspace, sources }: Session): (crate: Crate) => Work[] {
  const sizeOf = (crate: Crate, withTests: boolean): number => {
    const { own, otherCode, testFolders } = sources.footprint(crate);
    return [...own.rustFiles, ...otherCode]
      .filter((path) => withTests || !testFolders.some((folder) => isInside(folder, path)))
      .reduce((sum, path) => sum + (statSync(path, { throwIfNoEntry: false })?.size ?? 0), START_COST);
  };
  const libraries = new Map<string, Work>();
  return (crate) => {
    const { root, packages } = closureOf(workspace, crate);
    const needed = [root, ...packages].map(({ id, crate: onDisk }) =>
      getOrSet(libraries, id, () => ({ cost: onDisk ? sizeOf(onDisk, false) : FETCHED_PACKAGE_COST })),
    );
    // The crate that is checked is compiled once more, with its tests.
    return [...new Set(needed), { cost: sizeOf(crate, true) }];
  };
}
