import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type Crate, readToml, type TomlFile } from '@ultrarust/cargo';
import { compareText, foldersUpFrom, isInside, relativePath, UserError } from '@ultrarust/core';
import type { Session } from '@ultrarust/pipeline';
import { type ModOptions, readModFile } from '@ultrarust/policy';
import { listRustFiles, type Sources } from '@ultrarust/syntax';
import picomatch from 'picomatch';
import { globSync } from 'tinyglobby';

/** A folder whose modules are synced. Paths are absolute. */
export interface Folder {
  dir: string;
  crate: Crate;
  /** The file that declares its modules. It may not exist yet. */
  owner: string;
  options: ModOptions;
  /** The Rust files in and below it. */
  files: string[];
  /** An error about one of its options, at that option's line if its `.mod` file sets it. */
  error(keyPath: string[], message: string): UserError;
}

/** The crate's folders that opted in, and those that `recursive` reaches. Parents come first. */
export function syncedFolders({ workspace, policyOf, sources }: Session, crate: Crate): Map<string, Folder> {
  const { folders: globs, ...defaults } = policyOf(crate).settings.mods;
  const shown = (path: string): string => relativePath(workspace.root, path);
  const { rustFiles, packages } = listRustFiles(crate.dir);
  const holdingRust = new Set(rustFiles.flatMap((file) => foldersUpFrom(dirname(file))));
  const isListed = picomatch(globs);
  // A folder whose last file was deleted still has a region to empty.
  const candidates = globSync('**', {
    cwd: crate.dir,
    onlyDirectories: true,
    ignore: ['target', '**/node_modules', ...packages.map((dir) => relativePath(crate.dir, dir))],
  }).map((name) => join(crate.dir, name.replace(/\/$/, '')));

  const folders = new Map<string, Folder>();
  for (const dir of [crate.dir, ...candidates.sort(compareText)]) {
    const modPath = join(dir, '.mod');
    const modFile = existsSync(modPath) ? readToml(modPath, shown(modPath)) : undefined;
    const parent = folders.get(dirname(dir));
    const holdsTargets = crate.targets.some(({ path }) => isInside(dir, path));
    const isReached =
      parent?.options.recursive && holdingRust.has(dir) && !holdsTargets && !isExcepted(parent, basename(dir));
    const isChosen = isListed(shown(dir)) && (holdingRust.has(dir) || existsSync(`${dir}.rs`));
    if (!modFile && !isReached && !isChosen) continue;
    const options = overlay(isReached ? inherited(parent.options) : defaults, modFile ? readModFile(modFile) : {});
    const owner = ownerOf(dir, crate, options, shown);
    if (owner === undefined) {
      if (!modFile) continue;
      throw new UserError(
        `${shown(modPath)}: no one module owns this folder, as Cargo finds targets in it. Put the modules in a folder below it.`,
      );
    }
    const inline = existsSync(owner) ? undefined : inlineOwnerOf(dir, crate, sources);
    if (inline !== undefined) {
      if (!modFile && !isChosen) continue;
      throw new UserError(
        `${inline}: an inline module declares the files of ${shown(dir)}, and a region needs a file of its own. ` +
          `Move that module's body to ${shown(dir)}.rs.`,
      );
    }
    const files = rustFiles.filter((file) => isInside(dir, file));
    folders.set(dir, { dir, crate, owner, options, files, error: errorIn(modFile, shown(dir)) });
  }
  return folders;
}

/** `except` takes a module's name, a file's name, or a glob of either. */
export function isExcepted({ options }: Folder, ...names: string[]): boolean {
  const matches = picomatch(options.except ?? []);
  return names.some((name) => matches(name));
}

function ownerOf(dir: string, crate: Crate, options: ModOptions, shown: (path: string) => string): string | undefined {
  const roots = crate.targets.filter(({ path, kind }) => dirname(path) === dir && kind !== 'build');
  const root = roots.find(({ kind }) => kind === 'lib') ?? roots.find(({ path }) => basename(path) === 'main.rs');
  if (root) return root.path;
  if (dir === crate.dir || crate.targets.some(({ path }) => isInside(dir, path))) return undefined;
  const [inside, beside] = [join(dir, 'mod.rs'), `${dir}.rs`];
  // A root has its modules beside it, not in a folder of its name.
  if (crate.targets.some(({ path }) => path === beside)) return inside;
  if (existsSync(inside) && existsSync(beside))
    throw new UserError(`${shown(beside)} and ${shown(inside)} are both the same module. Delete or rename one.`);
  if (existsSync(inside)) return inside;
  return existsSync(beside) || options['parent-file'] === 'name.rs' ? beside : inside;
}

/** The place of a `mod name { … }` that mounts files of the folder. */
function inlineOwnerOf(dir: string, crate: Crate, sources: Sources): string | undefined {
  const declaration = crate.targets
    .flatMap((target) => sources.treeOf(crate, target).mounts)
    .filter(({ file }) => isInside(dir, file.path))
    .map(({ module }) => module.parent?.declaration)
    .find((parent) => parent?.item.body && !isInside(dir, parent.file.path));
  return declaration && `${declaration.file.name}:${declaration.file.locate(declaration.item).line}`;
}

/** Less what speaks of one folder's own modules. */
function inherited({ names, from, prelude, cfg, 'require-match': _, ...rest }: ModOptions): ModOptions {
  return cfg === 'suffix' ? { ...rest, cfg } : rest;
}

function overlay(below: ModOptions, above: ModOptions): ModOptions {
  return {
    ...below,
    ...above,
    files: { ...below.files, ...above.files },
    dirs: { ...below.dirs, ...above.dirs },
    except: [...(below.except ?? []), ...(above.except ?? [])],
  };
}

function errorIn(modFile: TomlFile | undefined, folder: string): Folder['error'] {
  return (keyPath, message) =>
    modFile?.get(keyPath) === undefined ? new UserError(`${folder}: ${message}`) : modFile.error(keyPath, message);
}
