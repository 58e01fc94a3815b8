import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Crate } from '@ultrarust/cargo';
import { isInside, relativePath } from '@ultrarust/core';
import { type FolderListing, listRustFiles } from './package-files';
import type { Reference } from './references';
import { scanFile } from './scan-file';
import { dependsOnMountingCrate } from './tree/macros/known-macros';
import type { ModuleTree } from './tree/module-tree';

/** The files that a crate's code is made of. All paths are absolute, and a file named here may not exist. */
export interface Footprint {
  /** The Rust files in the crate's own folder. */
  own: FolderListing;
  /** Code that `own` lacks: mounted from outside the folder, from a hidden one, or with another ending. */
  otherCode: string[];
  /** What `include_str!` and `include_bytes!` read. */
  data: string[];
  /** The package's `tests`, `benches` and `examples` folders, if its library and build script use nothing in them. */
  testFolders: string[];
  /** The variables that `env!`, `option_env!` and the build script read. */
  variables: string[];
  /** Whether a file outside the test folders has a name that no `mod` has, so that it may be another crate's module. */
  hasUndeclaredFiles: boolean;
  /** Whether a macro may mount whatever a folder holds, so that deleting a file elsewhere may change the crate. */
  mayListFolders: boolean;
  /** The SHA-256 of each file of code that could be read, as it was when the rest of this was found. */
  hashes: ReadonlyMap<string, string>;
}

type Found = Reference & { file: string; target: string };

const TEST_FOLDERS = ['tests', 'benches', 'examples'];

/**
 * Finds a crate's footprint, erring on the side of too much. It runs whenever Nx builds its graph, so
 * `trees` is called, to parse the crate, only if the code may reach past the crate's own files.
 */
export function footprintOf(crate: Crate, trees: () => ModuleTree[]): Footprint {
  const own = listRustFiles(crate.dir);
  const ownFiles = new Set(own.rustFiles);
  const roots = crate.targets.map(({ path }) => path);
  const moduleNames = new Set<string | undefined>();
  const hashes = new Map<string, string>();
  const scan = (file: string): Found[] => {
    const isBuildScript = crate.targets.some(({ kind, path }) => kind === 'build' && path === file);
    const scanned = scanFile(file, isBuildScript);
    if (!scanned) return [];
    hashes.set(file, scanned.hash);
    for (const name of scanned.moduleNames) moduleNames.add(name);
    return scanned.references.map((reference) => ({
      ...reference,
      file,
      target: resolve(reference.fromPackage ? crate.dir : dirname(file), reference.path),
    }));
  };

  const inOwn = own.rustFiles.flatMap(scan);
  const reachesOut =
    roots.some((path) => !ownFiles.has(path)) ||
    dependsOnMountingCrate(crate) ||
    inOwn.some((found) => mayLeave(found, ownFiles)) ||
    // A module's folder may have been taken for another package's.
    own.packages.some((dir) =>
      crate.targets.some(({ kind, path }) => kind !== 'build' && isInside(dirname(path), dir)),
    );
  const wouldBeOwn = (path: string): boolean =>
    /^([^./][^/]*\/)*[^/]+\.rs$/.test(relativePath(crate.dir, path)) &&
    !own.packages.some((dir) => isInside(dir, path));
  const code = [...own.rustFiles, ...roots, ...(reachesOut ? trees().flatMap((tree) => codeOf(tree, wouldBeOwn)) : [])];
  const otherCode = sorted(reachesOut || own.links.length > 0 ? withLinkTargets(code) : code).filter(
    (path) => !ownFiles.has(path),
  );

  const all = [...inOwn, ...otherCode.flatMap(scan)];
  const testFolders = TEST_FOLDERS.map((name) => join(crate.dir, name));
  const isDeclared = (file: string): boolean =>
    roots.includes(file) ||
    moduleNames.has(basename(file) === 'mod.rs' ? basename(dirname(file)) : basename(file, '.rs'));
  return {
    own,
    otherCode,
    hashes,
    data: sorted(withLinkTargets(all.filter(({ kind }) => kind === 'data').map(({ target }) => target))),
    testFolders: own.links.length > 0 ? [] : testFolders.filter((folder) => isOnlyForTests(folder, crate, all)),
    variables: sorted(all.filter(({ kind }) => kind === 'variable').map(({ path }) => path)),
    mayListFolders: dependsOnMountingCrate(crate),
    hasUndeclaredFiles: own.rustFiles.some(
      (file) => !isDeclared(file) && !testFolders.some((folder) => isInside(folder, file)),
    ),
  };
}

function mayLeave({ kind, path, target }: Found, ownFiles: Set<string>): boolean {
  if (kind === 'code') return !ownFiles.has(target);
  // A `#[path]` may start from a deeper folder than its file's, so only its spelling can be trusted.
  return kind === 'module' && !ownFiles.has(target) && !/^(\w[\w-]*\/)*\w[\w-]*\.rs$/.test(path);
}

/** With the files whose absence matters. */
function codeOf({ mounts, absent, listed }: ModuleTree, isOwn: (path: string) => boolean): string[] {
  return [...mounts.map(({ file }) => file.path), ...[...absent, ...listed].filter((path) => !isOwn(path))];
}

function isOnlyForTests(folder: string, crate: Crate, references: Found[]): boolean {
  const holdsSharedCode = crate.targets.some(
    ({ kind, path }) =>
      (kind === 'lib' && dirname(path) === crate.dir) ||
      ((kind === 'lib' || kind === 'build') && isInside(folder, path)),
  );
  const isNamed = references.some(
    ({ file, path }) => !isInside(folder, file) && path.split('/').includes(basename(folder)),
  );
  return !holdsSharedCode && !isNamed;
}

function withLinkTargets(paths: string[]): string[] {
  return paths.flatMap((path) => (existsSync(path) ? [path, realpathSync.native(path)] : [path]));
}

function sorted(texts: string[]): string[] {
  return [...new Set(texts)].sort();
}
