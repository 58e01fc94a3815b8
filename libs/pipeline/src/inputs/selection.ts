import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { type Crate, dependenciesOf } from '@ultrarust/cargo';
import { foldersUpFrom, isInside } from '@ultrarust/core';
import { configFilesOf } from '@ultrarust/lint';
import { questionsOf } from '@ultrarust/modules';
import { declaredInputs, LOCKFILE, packFolders } from '@ultrarust/policy';
import { settingsInputs } from '@ultrarust/supply-chain';
import { BASELINE_FILE } from '../baseline/file';
import type { Session } from '../session';

/** What a change must touch to alter a crate's verdict, besides the folders of the members that it is built from. */
export interface SelectionInputs {
  /** Absolute. A file need not exist. */
  files: string[];
  folders: string[];
  /** Relative to the workspace's root. */
  globs: string[];
}

const TOOLCHAIN_FILES = ['rust-toolchain', 'rust-toolchain.toml'];

/** `top` is the folder above which git sees nothing. */
export function selectionInputs(session: Session, crate: Crate, top: string): SelectionInputs {
  const { workspace, policyOf, sources } = session;
  const { root, graph } = workspace;
  const crates = [crate, ...dependenciesOf(workspace, crate)];
  const isMember = (each: Crate): boolean => workspace.members.includes(each);
  const upFrom = (dir: string): string[] => foldersUpFrom(dir).filter((folder) => isInside(top, folder));
  const reached = crates.flatMap((each) => {
    const { otherCode, data } = sources.footprint(each);
    return [...otherCode, ...data, ...(each.licenseFile === undefined ? [] : [each.licenseFile])];
  });
  const linked = crates
    .flatMap((each) => sources.footprint(each).own.links.map((link) => realpathSync(link)))
    .filter((path) => !path.includes('node_modules'));
  const declared = crates.flatMap((each) => declaredInputs(policyOf(isMember(each) ? each : undefined)).globs);
  const supplyChain = settingsInputs({ workspace, policyOf }, crate);
  return {
    files: [
      ...reached,
      ...['Cargo.lock', 'ultrarust.toml', LOCKFILE, BASELINE_FILE].map((name) => join(root, name)),
      ...configFilesOf(root, crate.dir),
      ...supplyChain.files.filter((path) => isInside(top, path)),
      ...upFrom(root).flatMap((dir) => TOOLCHAIN_FILES.map((name) => join(dir, name))),
      ...linked,
      // A crate outside the root may inherit from a workspace of its own.
      ...graph
        .filterNodes((dir) => !isInside(root, dir))
        .flatMap(upFrom)
        .map((dir) => join(dir, 'Cargo.toml')),
    ],
    folders: [
      ...linked,
      // Nx gives the files in these to another project than the crate.
      ...crates.flatMap((each) => sources.footprint(each).own.otherProjects),
      ...crates.filter((each) => !isMember(each)).map(({ dir }) => dir),
      ...supplyChain.folders,
      ...packsInside(top, session),
    ],
    globs: [
      // Any member's manifest can turn on a feature of a shared dependency.
      '**/Cargo.toml',
      // A file that only another member mounts becomes an orphan by an edit to that member.
      ...(sources.footprint(crate).hasUndeclaredFiles ? ['**/*.rs'] : []),
      ...(crates.some((each) => sources.footprint(each).mayListFolders) ? ['**/*.rs'] : []),
      ...declared.flatMap((glob) => [glob, `${glob}/**/*`]),
    ],
  };
}

/** What can alter the verdict on the workspace as a whole: its members' settings, and their code only if a rule asks about it. */
export function workspaceSelectionInputs(session: Session, top: string): SelectionInputs {
  const { workspace, policyOf, sources } = session;
  const files = workspace.members.flatMap((member) => selectionInputs(session, member, top).files);
  const settings = files.filter((path) => /\.(toml|lock|jsonl)$/.test(path));
  const packs = packsInside(top, session);
  const { selectors, publicUse } = questionsOf(workspace, policyOf);
  if (selectors.length === 0 && !publicUse) return { files: settings, folders: packs, globs: ['**/Cargo.toml'] };
  const crates = workspace.graph.mapNodes((_dir, { crate }) => crate);
  return {
    files: [...settings, ...crates.flatMap((crate) => sources.footprint(crate).otherCode)],
    folders: [...packs, ...crates.map(({ dir }) => dir).filter((dir) => !isInside(workspace.root, dir))],
    globs: ['**/Cargo.toml', '**/*.rs'],
  };
}

function packsInside(top: string, { workspace, policyOf }: Session): string[] {
  return packFolders(workspace, policyOf()).filter((dir) => isInside(top, dir));
}
