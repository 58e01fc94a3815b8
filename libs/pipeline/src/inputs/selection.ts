import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { type Crate, dependenciesOf } from '@ultrarust/cargo';
import { foldersUpFrom, getOrSet, isInside } from '@ultrarust/core';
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

const byTop = new WeakMap<Session, Map<string, SelectionInputs>>();
const byBuiltCrate = new WeakMap<Session, Map<Crate, SelectionInputs>>();

/** `top` is the folder above which git sees nothing. */
export function selectionInputs(session: Session, crate: Crate, top: string): SelectionInputs {
  const crates = [crate, ...dependenciesOf(session.workspace, crate)];
  return union([
    ofEveryCrate(session, top),
    ofCheckedCrate(session, crate, top),
    ...crates.map((each) => ofBuiltCrate(session, each)),
  ]);
}

/** What can alter the verdict on the workspace as a whole: its members' settings, and their code only if a rule asks about it. */
export function workspaceSelectionInputs(session: Session, top: string): SelectionInputs {
  const { workspace, policyOf, sources } = session;
  const crates = workspace.graph.mapNodes((_dir, { crate }) => crate);
  const { files } = union([
    ofEveryCrate(session, top),
    ...workspace.members.map((member) => ofCheckedCrate(session, member, top)),
    ...crates.map((crate) => ofBuiltCrate(session, crate)),
  ]);
  const settings = files.filter((path) => /\.(toml|lock|jsonl)$/.test(path));
  const packs = packsInside(top, session);
  const { selectors, publicUse } = questionsOf(workspace, policyOf);
  if (selectors.length === 0 && !publicUse) return { files: settings, folders: packs, globs: ['**/Cargo.toml'] };
  return {
    files: [...settings, ...crates.flatMap((crate) => sources.footprint(crate).otherCode)],
    folders: [...packs, ...crates.map(({ dir }) => dir).filter((dir) => !isInside(workspace.root, dir))],
    globs: ['**/Cargo.toml', '**/*.rs'],
  };
}

function ofEveryCrate(session: Session, top: string): SelectionInputs {
  const { root, graph } = session.workspace;
  const upFrom = (dir: string): string[] => foldersUpFrom(dir).filter((folder) => isInside(top, folder));
  const known = getOrSet(byTop, session, () => new Map());
  return getOrSet(known, top, () => ({
    files: [
      ...['Cargo.lock', 'ultrarust.toml', LOCKFILE, BASELINE_FILE].map((name) => join(root, name)),
      ...upFrom(root).flatMap((dir) => TOOLCHAIN_FILES.map((name) => join(dir, name))),
      // A crate outside the root may inherit from a workspace of its own.
      ...graph
        .filterNodes((dir) => !isInside(root, dir))
        .flatMap(upFrom)
        .map((dir) => join(dir, 'Cargo.toml')),
    ],
    folders: packsInside(top, session),
    // Any member's manifest can turn on a feature of a shared dependency.
    globs: ['**/Cargo.toml'],
  }));
}

function ofCheckedCrate({ workspace, policyOf, sources }: Session, crate: Crate, top: string): SelectionInputs {
  const supplyChain = settingsInputs({ workspace, policyOf }, crate);
  return {
    files: [...configFilesOf(workspace.root, crate.dir), ...supplyChain.files.filter((path) => isInside(top, path))],
    folders: supplyChain.folders,
    // A file that only another member mounts becomes an orphan by an edit to that member.
    globs: sources.footprint(crate).hasUndeclaredFiles ? ['**/*.rs'] : [],
  };
}

/** What a crate adds for itself, and for each crate that is built with it. */
function ofBuiltCrate(session: Session, crate: Crate): SelectionInputs {
  const { workspace, policyOf, sources } = session;
  const known = getOrSet(byBuiltCrate, session, () => new Map());
  return getOrSet(known, crate, () => {
    const { own, otherCode, data, mayListFolders } = sources.footprint(crate);
    const isMember = workspace.members.includes(crate);
    const linked = own.links.map((link) => realpathSync.native(link)).filter((path) => !path.includes('node_modules'));
    const declared = declaredInputs(policyOf(isMember ? crate : undefined)).globs;
    return {
      files: [...otherCode, ...data, ...(crate.licenseFile === undefined ? [] : [crate.licenseFile]), ...linked],
      // Nx gives the files in `otherProjects` to another project than the crate.
      folders: [...linked, ...own.otherProjects, ...(isMember ? [] : [crate.dir])],
      globs: [...(mayListFolders ? ['**/*.rs'] : []), ...declared.flatMap((glob) => [glob, `${glob}/**/*`])],
    };
  });
}

function union(parts: SelectionInputs[]): SelectionInputs {
  const filled = parts.filter(({ files, folders, globs }) => files.length + folders.length + globs.length > 0);
  const all = (key: keyof SelectionInputs): string[] => [...new Set(filled.flatMap((part) => part[key]))];
  return { files: all('files'), folders: all('folders'), globs: all('globs') };
}

function packsInside(top: string, { workspace, policyOf }: Session): string[] {
  return packFolders(workspace, policyOf()).filter((dir) => isInside(top, dir));
}
