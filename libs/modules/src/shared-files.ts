import { dirname } from 'node:path';
import type { Crate, Workspace } from '@ultrarust/cargo';
import { getOrSet, isInside } from '@ultrarust/core';
import type { Sources } from '@ultrarust/syntax';

const reachedFiles = new WeakMap<Sources, { path: string; by: Crate }[]>();

/** The Rust files in a crate's source folders that other members mount or read. Absolute and sorted. */
export function filesUsedByOtherCrates(workspace: Workspace, crate: Crate, sources: Sources): string[] {
  const reached = getOrSet(reachedFiles, sources, () =>
    workspace.members.flatMap((by) => {
      const { otherCode, data } = sources.footprint(by);
      return [...otherCode, ...data].filter((path) => path.endsWith('.rs')).map((path) => ({ path, by }));
    }),
  );
  const folders = sourceFolders(crate);
  const used = reached.filter(({ path, by }) => by !== crate && folders.some((folder) => isInside(folder, path)));
  return [...new Set(used.map(({ path }) => path))].sort();
}

/** The folders of the library's and the binaries' roots. */
export function sourceFolders({ targets }: Crate): string[] {
  return [...new Set(targets.filter(({ kind }) => kind === 'lib' || kind === 'bin').map(({ path }) => dirname(path)))];
}
