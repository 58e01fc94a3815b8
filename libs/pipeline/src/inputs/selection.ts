import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { type Crate, dependenciesOf } from '@ultrarust/cargo';
import { foldersUpFrom, getOrSet, isInside } from '@ultrarust/core';
import { configFilesIn } from '@ultrarust/lint';
import { questionsOf } from '@ultrarust/modules';
import { declaredInputs, LOCKFILE, POLICY_FILE, packFolders } from '@ultrarust/policy';
import { databaseFolders, toolConfigPaths } from '@ultrarust/supply-chain';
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

const selections = new WeakMap<Session, Map<string, Selection>>();

/** `top` is the folder above which git sees nothing. */
export function selectionInputs(session: Session, crate: Crate, top: string): SelectionInputs {
  return selectionOf(session, top).ofCrate(crate);
}

export function workspaceSelectionInputs(session: Session, top: string): SelectionInputs {
  return selectionOf(session, top).ofWorkspace();
}

function selectionOf(session: Session, top: string): Selection {
  const byTop = getOrSet(selections, session, () => new Map());
  return getOrSet(byTop, top, () => new Selection(session, top));
}

/** Finds what selects each crate of a workspace. What crates have in common is found once. */
class Selection {
  private readonly ofEveryCrate: SelectionInputs;
  private readonly configFilesOf: ReturnType<typeof configFilesIn>;
  private readonly checked = new Map<Crate, SelectionInputs>();
  private readonly built = new Map<Crate, SelectionInputs>();

  constructor(
    private readonly session: Session,
    private readonly top: string,
  ) {
    this.ofEveryCrate = sharedInputs(session, top);
    this.configFilesOf = configFilesIn(session.workspace.root);
  }

  ofCrate(crate: Crate): SelectionInputs {
    const crates = [crate, ...dependenciesOf(this.session.workspace, crate)];
    return union([this.ofEveryCrate, this.ofChecked(crate), ...crates.map((each) => this.ofBuilt(each))]);
  }

  /** What can alter the verdict on the workspace as a whole: its members' settings, and their code only if a rule asks about it. */
  ofWorkspace(): SelectionInputs {
    const { workspace, policyOf, sources } = this.session;
    const crates = workspace.graph.mapNodes((_dir, { crate }) => crate);
    const { files } = union([
      this.ofEveryCrate,
      ...workspace.members.map((member) => this.ofChecked(member)),
      ...crates.map((crate) => this.ofBuilt(crate)),
    ]);
    const settings = files.filter((path) => /\.(toml|lock|jsonl)$/.test(path));
    const packs = this.ofEveryCrate.folders;
    const { selectors, publicUse } = questionsOf(workspace, policyOf);
    if (selectors.length === 0 && !publicUse) return { files: settings, folders: packs, globs: ['**/Cargo.toml'] };
    return {
      files: [...settings, ...crates.flatMap((crate) => sources.footprint(crate).otherCode)],
      folders: [...packs, ...crates.map(({ dir }) => dir).filter((dir) => !isInside(workspace.root, dir))],
      globs: ['**/Cargo.toml', '**/*.rs'],
    };
  }

  private ofChecked(crate: Crate): SelectionInputs {
    return getOrSet(this.checked, crate, () => ({
      files: this.configFilesOf(crate.dir).filter((path) => isInside(this.top, path)),
      folders: databaseFolders(this.session, crate),
      // A file that only another member mounts becomes an orphan by an edit to that member.
      globs: this.session.sources.footprint(crate).hasUndeclaredFiles ? ['**/*.rs'] : [],
    }));
  }

  private ofBuilt(crate: Crate): SelectionInputs {
    return getOrSet(this.built, crate, () => builtInputs(this.session, crate));
  }
}

function sharedInputs({ workspace, policyOf }: Session, top: string): SelectionInputs {
  const { root, graph } = workspace;
  const isSeen = (path: string): boolean => isInside(top, path);
  const upFrom = (dir: string): string[] => foldersUpFrom(dir).filter(isSeen);
  return {
    files: [
      ...['Cargo.lock', POLICY_FILE, LOCKFILE, BASELINE_FILE].map((name) => join(root, name)),
      ...toolConfigPaths(root).flat().filter(isSeen),
      ...upFrom(root).flatMap((dir) => TOOLCHAIN_FILES.map((name) => join(dir, name))),
      // A crate outside the root may inherit from a workspace of its own.
      ...graph
        .filterNodes((dir) => !isInside(root, dir))
        .flatMap(upFrom)
        .map((dir) => join(dir, 'Cargo.toml')),
    ],
    folders: packFolders(workspace, policyOf()).filter(isSeen),
    // Any member's manifest can turn on a feature of a shared dependency.
    globs: ['**/Cargo.toml'],
  };
}

/** What a crate adds for itself, and for each crate that is built with it. */
function builtInputs({ workspace, policyOf, sources }: Session, crate: Crate): SelectionInputs {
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
}

function union(parts: SelectionInputs[]): SelectionInputs {
  const filled = parts.filter(({ files, folders, globs }) => files.length + folders.length + globs.length > 0);
  const all = (key: keyof SelectionInputs): string[] => [...new Set(filled.flatMap((part) => part[key]))];
  return { files: all('files'), folders: all('folders'), globs: all('globs') };
}
