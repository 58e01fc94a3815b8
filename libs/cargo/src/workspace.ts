import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, parse, resolve } from 'node:path';
import { compareText, foldersUpFrom, groupBy, isInside, relativePath, toPosix, UserError } from '@ultrarust/core';
import picomatch from 'picomatch';
import { globSync } from 'tinyglobby';
import { packageTable, readCrate } from './crate';
import { crateGraph } from './graph';
import type { Crate, Workspace } from './model';
import { type KeyPath, readToml, type TomlFile } from './toml';

const MANIFEST = 'Cargo.toml';
const GLOB = /[*?[]/;

/** The manifest that Cargo would use in the folder `path`, or `path` itself if it is a manifest. */
export function findManifest(path: string): string {
  const start = resolve(path);
  const stats = statSync(start, { throwIfNoEntry: false });
  if (!stats) throw new UserError(`${path} does not exist.`);
  if (stats.isFile() && basename(start) !== MANIFEST) {
    throw new UserError(`${path} is neither a folder nor a ${MANIFEST}. Name a package's or a workspace's folder.`);
  }
  const dir = foldersUpFrom(stats.isFile() ? dirname(start) : start).find((folder) =>
    existsSync(join(folder, MANIFEST)),
  );
  if (dir !== undefined) return join(dir, MANIFEST);
  const below = globSync(`{*,*/*}/${MANIFEST}`, { cwd: start, ignore: ['node_modules/**'] });
  const [closest] = below.sort((a, b) => a.length - b.length || compareText(a, b));
  const hint = closest ? ` There is one in ${join(path, dirname(closest))}.` : '';
  throw new UserError(`No ${MANIFEST} in ${start} or any folder above it.${hint}`);
}

/** The root folder of the workspace that a manifest belongs to. Errors give paths relative to `shownFrom`. */
export function findWorkspaceRoot(manifestPath: string, shownFrom: string): string {
  const read = (path: string): TomlFile => readToml(path, relativePath(shownFrom, path));
  const dir = dirname(manifestPath);
  const manifest = read(manifestPath);
  if (manifest.table(['workspace'])) return dir;
  const named = manifest.string(['package', 'workspace']);
  if (named !== undefined) return resolve(dir, named);
  const claims = (folder: string): boolean => {
    if (!existsSync(join(folder, MANIFEST))) return false;
    const above = read(join(folder, MANIFEST));
    return above.table(['workspace']) !== undefined && !excludes(above, dir);
  };
  return foldersUpFrom(dir).slice(1).find(claims) ?? dir;
}

/** Reads the workspace whose root is the folder `root`, from its manifests alone. */
export function loadWorkspace(root: string): Workspace {
  const read = (dir: string): TomlFile => readToml(join(dir, MANIFEST), relativePath(root, join(dir, MANIFEST)));
  const manifest = read(root);
  const isWorkspace = manifest.table(['workspace']) !== undefined;
  if (!isWorkspace && !packageTable(manifest)) {
    throw manifest.error([], 'the manifest has neither a [package] nor a [workspace] table.');
  }

  const rootOf = (dir: string): string => findWorkspaceRoot(join(dir, MANIFEST), root);
  const crates = new Map<string, Crate>();
  function load(dir: string, from: TomlFile, keyPath: KeyPath): Crate {
    const known = crates.get(dir);
    if (known) return known;
    if (!existsSync(join(dir, MANIFEST)))
      throw from.error(keyPath, `there is no ${MANIFEST} in ${relativePath(root, dir)}.`);
    let home: TomlFile | undefined;
    const crate = readCrate(dir === root ? manifest : read(dir), () => {
      home ??= members.has(dir) ? manifest : read(rootOf(dir));
      return home;
    });
    crates.set(dir, crate);
    return crate;
  }

  const members = new Map<string, [TomlFile, KeyPath]>();
  if (packageTable(manifest)) members.set(root, [manifest, []]);
  for (const [dir, keyPath] of listedMembers(manifest)) members.set(dir, [manifest, keyPath]);
  // The map grows while it is walked: a member's path dependency inside the workspace is a member too.
  for (const [dir, [from, keyPath]] of members) {
    const crate = load(dir, from, keyPath);
    if (dir !== root && crate.manifest.table(['workspace'])) {
      throw crate.manifest.error(
        ['workspace'],
        `a member of the workspace in ${manifest.shownAs} cannot be a workspace itself.`,
      );
    }
    for (const { path, keyPath } of isWorkspace ? crate.dependencies : []) {
      if (path === undefined || members.has(path) || excludes(manifest, path)) continue;
      const joins = isInside(root, path) || (existsSync(join(path, MANIFEST)) && rootOf(path) === root);
      if (joins) members.set(path, [crate.manifest, keyPath]);
    }
  }

  const sorted = [...crates.values()].sort((a, b) => compareText(a.name, b.name));
  for (const [name, [first, second]] of groupBy(sorted, (crate) => crate.name)) {
    if (second)
      throw second.manifest.error(
        ['package', 'name'],
        `${first.manifest.shownAs} also has a package named \`${name}\`.`,
      );
  }
  return { root, manifest, members: sorted, graph: crateGraph(manifest, sorted, load) };
}

function listedMembers(manifest: TomlFile): [dir: string, keyPath: KeyPath][] {
  const root = dirname(manifest.path);
  return (manifest.strings(['workspace', 'members']) ?? []).flatMap((pattern, index) => {
    const matches = GLOB.test(pattern) ? expand(root, pattern) : [];
    // As in Cargo, a pattern that matches nothing is taken as a path, and loading it says what is missing.
    const dirs = matches.length > 0 ? matches.filter(isFolder) : [resolve(root, pattern)];
    return dirs
      .filter((dir) => !excludes(manifest, dir))
      .map((dir): [string, KeyPath] => [dir, ['workspace', 'members', index]]);
  });
}

/** One name at a time, so that a link to a folder matches as it does for Cargo. */
function expand(root: string, pattern: string): string[] {
  const start = isAbsolute(pattern) ? parse(pattern).root : '';
  let matches = [resolve(root, start)];
  for (const part of toPosix(pattern.slice(start.length))
    .split('/')
    .filter((name) => name !== '')) {
    // Cargo's globs have no braces or groups.
    const fits = picomatch(part, { dot: true, nobrace: true, noextglob: true, nonegate: true, posix: true });
    matches = matches.filter(isFolder).flatMap((dir) => {
      if (part === '**')
        return [
          dir,
          ...globSync('**', { cwd: dir, dot: true, onlyDirectories: true }).map((name) => resolve(dir, name)),
        ];
      const names = GLOB.test(part) ? readdirSync(dir).filter((name) => fits(name)) : [part];
      return names.map((name) => join(dir, name)).filter((path) => existsSync(path));
    });
  }
  return matches.sort();
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** `exclude` holds plain paths, and yields to a member that is listed by its plain path. */
function excludes(manifest: TomlFile, dir: string): boolean {
  const covers = (key: string): boolean =>
    (manifest.strings(['workspace', key]) ?? []).some((path) => isInside(resolve(dirname(manifest.path), path), dir));
  return covers('exclude') && !covers('members');
}
