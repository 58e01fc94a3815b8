import { type Crate, readText, type Target, type Workspace } from '@ultrarust/cargo';
import { compareText, getOrSet, groupBy, relativePath } from '@ultrarust/core';
import { type Footprint, footprintOf } from './footprint';
import { type ExternCrates, externCrates } from './names/extern-crates';
import { MountedFile } from './names/mounted-file';
import type { ItemResolution, Resolution } from './names/resolution';
import { Resolver } from './names/resolver';
import { PastLimit } from './parse/limits';
import { type Node, nodeStartingAt } from './parse/node';
import { likelyTextsOf } from './store/likely-files';
import type { Depth } from './store/parse-cache';
import { ParseStore } from './store/parse-store';
import { cratesWithMountingMacros } from './tree/macros/known-macros';
import type { Module } from './tree/module';
import { buildModuleTree, type ModuleTree, type Mount } from './tree/module-tree';
import { SourceFile } from './tree/source-file';

export interface CrateSource {
  /** One per target. */
  trees: ModuleTree[];
  /** Each file once, sorted by name. One that is mounted twice has its place outside tests, if it has one. */
  files: MountedFile[];
  /** Why some of the source could not be read. */
  errors: string[];
}

/** A workspace's Rust source. Nothing is read until it is asked for, and no text is parsed twice. */
export class Sources {
  private readonly store: ParseStore;
  private readonly files = new Map<string, SourceFile>();
  private readonly trees = new Map<Target, ModuleTree>();
  private readonly mounted = new Map<Mount, MountedFile>();
  private readonly footprints = new Map<Crate, Footprint>();
  private readonly resolver: Resolver;
  private readonly growing = new Set<Target>();
  private readonly externCratesOf: (crate: Crate) => ExternCrates | undefined;

  constructor(
    readonly workspace: Workspace,
    depth: Depth = 'whole',
  ) {
    this.store = new ParseStore(depth);
    const libraryOf = (crate: Crate) => {
      const library = crate.targets.find(({ kind }) => kind === 'lib');
      // Through a dev-dependency, the search for a macro can lead back to the library that asks.
      return library && !this.growing.has(library) ? this.treeOf(crate, library).root : undefined;
    };
    const crates = externCrates(workspace, libraryOf);
    const withMacros = cratesWithMountingMacros(workspace);
    this.resolver = new Resolver(crates);
    this.externCratesOf = ({ dir }) => (withMacros.has(dir) ? crates : undefined);
  }

  /** Has other threads parse the files that these targets are likely to mount, in this order. It changes no answer. */
  prefetch(targets: Target[]): void {
    this.store.prefetch(likelyTextsOf(targets));
  }

  of(crate: Crate): CrateSource {
    const trees = crate.targets.map((target) => this.treeOf(crate, target));
    const mounts = trees.flatMap((tree) => tree.mounts);
    const files = [...groupBy(mounts, ({ file }) => file).values()]
      .map((same) =>
        this.mountedFile(same.find(({ presence }) => presence === 'always' || presence === 'sometimes') ?? same[0]),
      )
      .sort((a, b) => compareText(a.file.name, b.file.name));
    const errors = [...new Set(trees.flatMap((tree) => tree.errors))];
    if (trees.length === 0)
      errors.push(`${crate.manifest.shownAs}: the package has no targets. Add src/lib.rs or src/main.rs.`);
    return { trees, files, errors };
  }

  /** The files of the target that `module` is in. A dependency's tests are thus never read for a dependent. */
  filesOfTarget({ crate, target }: Pick<Module, 'crate' | 'target'>): MountedFile[] {
    return this.treeOf(crate, target).mounts.map((mount) => this.mountedFile(mount));
  }

  footprint(crate: Crate): Footprint {
    return getOrSet(this.footprints, crate, () => footprintOf(crate, () => this.of(crate).trees));
  }

  /** Reads any Rust file, by its absolute path. Throws a `UserError` if it cannot be read. */
  file(path: string): SourceFile {
    const known = this.files.get(path);
    if (known) return known;
    const name = relativePath(this.workspace.root, path);
    const text = readText(path, name);
    const parse = this.store.get(text);
    if (parse instanceof PastLimit) throw parse.in(name, text);
    const file = new SourceFile(path, name, parse);
    this.files.set(path, file);
    return file;
  }

  /** What a `use` in `module` names by `path`. */
  resolveImport(module: Module, path: readonly string[]): Resolution[] {
    return this.resolver.resolveAny(module, path, true);
  }

  /** The node that declares an item, and the file in which to resolve the paths in it. */
  definitionOf({ item, module, file }: ItemResolution): { node: Node; mounted: MountedFile } | undefined {
    const { mounts } = this.treeOf(module.crate, module.target);
    const mount = mounts.find((candidate) => candidate.file === file);
    const node = nodeStartingAt(file.tree.root, item.start, item.kind);
    return node && mount && { node, mounted: this.mountedFile(mount) };
  }

  treeOf(crate: Crate, target: Target): ModuleTree {
    const known = this.trees.get(target);
    if (known) return known;
    this.growing.add(target);
    const tree = buildModuleTree(crate, target, (path) => this.file(path), this.externCratesOf(crate));
    this.growing.delete(target);
    this.trees.set(target, tree);
    return tree;
  }

  private mountedFile(mount: Mount): MountedFile {
    return getOrSet(
      this.mounted,
      mount,
      () => new MountedFile(mount.file, mount.module, mount.presence, this.resolver),
    );
  }
}
