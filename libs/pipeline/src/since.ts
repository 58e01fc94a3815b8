import { existsSync, realpathSync } from 'node:fs';
import { join, posix } from 'node:path';
import { type Crate, dependenciesOf } from '@ultrarust/cargo';
import { escapeGlob, foldersUpFrom, relativePath } from '@ultrarust/core';
import picomatch from 'picomatch';
import type { Changes } from './changes';
import { type SelectionInputs, selectionInputs, workspaceSelectionInputs } from './inputs/selection';
import type { Session } from './session';

export interface Affected {
  crates: Crate[];
  /** Whether the rules about the workspace as a whole may now find something else. */
  wholeWorkspace: boolean;
}

/** The members whose verdict the changes may have altered, by the same inputs that `nx affected` goes by. */
export function affectedBy(session: Session, { top, paths }: Changes, configFile?: string): Affected {
  if (paths.length === 0) return { crates: [], wholeWorkspace: false };
  const { workspace } = session;
  const changed = new Set(paths.map((path) => join(top, path)));
  const holdingChange = new Set([...changed].flatMap(foldersUpFrom));
  // A submodule or a link stands for all that lies below it.
  const isChanged = (path: string): boolean => foldersUpFrom(path).some((each) => changed.has(each));
  const replacesCrateFolder = workspace.graph.someNode(isChanged);
  const changesConfig =
    configFile !== undefined && existsSync(configFile) && isChanged(realpathSync.native(configFile));
  if (replacesCrateFolder || changesConfig) return { crates: workspace.members, wholeWorkspace: true };

  const matched = new Map<string, boolean>();
  const matches = (glob: string): boolean => {
    const known = matched.get(glob);
    if (known !== undefined) return known;
    // The flag lets `**` pass a line break in a name.
    const isMatch = picomatch(posix.join(escapeGlob(relativePath(top, workspace.root)), glob), {
      dot: true,
      flags: 's',
    });
    const found = isChanged(join(workspace.root, picomatch.scan(glob).base)) || paths.some((path) => isMatch(path));
    matched.set(glob, found);
    return found;
  };
  const touches = ({ files, folders, globs }: SelectionInputs): boolean =>
    files.some(isChanged) || folders.some((dir) => holdingChange.has(dir) || isChanged(dir)) || globs.some(matches);

  const memberDirs = new Set(workspace.members.map(({ dir }) => dir));
  const owners = new Set([...changed].map((path) => foldersUpFrom(path).find((dir) => memberDirs.has(dir))));
  return {
    crates: workspace.members.filter(
      (crate) =>
        [crate, ...dependenciesOf(workspace, crate)].some(({ dir }) => owners.has(dir)) ||
        touches(selectionInputs(session, crate, top)),
    ),
    wholeWorkspace: touches(workspaceSelectionInputs(session, top)),
  };
}
