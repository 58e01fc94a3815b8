import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Crate, Target, Workspace } from '@ultrarust/cargo';
import { isInside, relativePath, UserError } from '@ultrarust/core';
import type { Corpus, Text } from './corpus';

/** Where a file stands in its crate, and where its new modules go. */
export interface Site {
  crate: Crate;
  target: Target;
  path: string;
  /** Where the file will be: `path`, unless it becomes a `mod.rs`. */
  destination: string;
  /** Where rustc looks for its `mod x;`. */
  naturalFolder: string;
  /** Where the new files go. Anywhere but the natural folder takes a `#[path]`. */
  folder: string;
  /** The module's name, or `crate`. */
  name: string;
  /** From `crate` on, if the layout of the files makes it certain. */
  modulePath: string[] | undefined;
  isTest: boolean;
}

const PATH_ATTRIBUTE = /\bpath\s*=\s*"([^"]+)"[^;{]*?\bmod\s+(\w+)\s*;/g;
const INCLUDE = /\binclude!\s*\(\s*"([^"]+)"/g;

export function siteOf(path: string, workspace: Workspace, corpus: Corpus, output: string | undefined): Site {
  const shown = relativePath(workspace.root, path);
  const owners = workspace.members.flatMap((crate) => crate.targets.map((target) => ({ crate, target })));
  const [owner] = owners
    .filter(({ crate, target }) => isInside(crate.dir, path) || isInside(dirname(target.path), path))
    .sort((a, b) => closeness(b, path) - closeness(a, path));
  if (!owner) throw new UserError(`${shown} is in no package of the workspace in ${workspace.root}.`);
  const files = corpus.filesOf(owner.crate);
  if (referenceTo(path, files, INCLUDE))
    throw new UserError(`${shown} is pasted in by \`include!\`, so it is no module. Mount it with \`mod\` first.`);

  const isRoot = owner.target.path === path;
  const mountedAs = isRoot ? undefined : referenceTo(path, files, PATH_ATTRIBUTE)?.[2];
  const stem = basename(path, '.rs');
  const ownFolder =
    stem === 'mod' || (isRoot && ['lib', 'main'].includes(stem)) ? dirname(path) : join(dirname(path), stem);
  const isPlain = !isRoot && mountedAs === undefined;
  const modulePath = isRoot ? ['crate'] : isPlain ? modulePathOf(ownFolder, owner.target, files) : undefined;
  const takesModRs = isPlain && output === undefined && !existsSync(ownFolder) && prefersModRs(files, path);
  const steps = relativePath(dirname(owner.target.path), ownFolder).split('/');
  return {
    ...owner,
    path,
    destination: takesModRs ? join(ownFolder, 'mod.rs') : path,
    naturalFolder: isPlain ? ownFolder : dirname(path),
    // Files beside `tests/a.rs` would be targets of their own, so that too gets a folder.
    folder: output ?? ownFolder,
    name: isRoot ? 'crate' : (mountedAs ?? basename(ownFolder)),
    modulePath,
    isTest: owner.target.kind === 'test' || steps.includes('tests'),
  };
}

/** The site of an inline module's new file. A large one will get a folder, and follows its parent's habit. */
export function siteBelow(site: Site, name: string, isTest: boolean, isLarge: boolean): Site {
  const folder = join(site.folder, name);
  const takesModRs = isLarge && basename(site.destination) === 'mod.rs' && site.folder === site.naturalFolder;
  const path = takesModRs ? join(folder, 'mod.rs') : `${folder}.rs`;
  return {
    ...site,
    path,
    destination: path,
    naturalFolder: site.folder === site.naturalFolder ? folder : site.folder,
    folder,
    name,
    modulePath: site.modulePath && [...site.modulePath, name],
    isTest: site.isTest || isTest,
  };
}

/** What the `mod` line of a new file needs before it. */
export function pathAttribute(site: Site, file: string): string {
  return site.folder === site.naturalFolder ? '' : `#[path = "${relativePath(dirname(site.destination), file)}"]\n`;
}

function closeness({ crate, target }: Pick<Site, 'crate' | 'target'>, path: string): number {
  if (target.path === path) return Number.MAX_SAFE_INTEGER;
  const folder = dirname(target.path);
  return (
    (isInside(folder, path) ? folder : crate.dir).length * 3 +
    (target.kind === 'lib' ? 2 : Number(target.kind !== 'build'))
  );
}

function referenceTo(path: string, files: Text[], pattern: RegExp): RegExpMatchArray | undefined {
  return files
    .filter(({ text }) => text.includes(`${basename(path)}"`))
    .flatMap((file) =>
      [...file.text.matchAll(pattern)].filter(([, written = '']) => resolve(dirname(file.path), written) === path),
    )[0];
}

function modulePathOf(folder: string, target: Target, files: Text[]): string[] | undefined {
  const [outer, name] = [dirname(folder), basename(folder)];
  const isTop = outer === dirname(target.path);
  const candidates = isTop ? [target.path] : [`${outer}.rs`, join(outer, 'mod.rs')];
  const parent = files.find(({ path }) => candidates.includes(path));
  if (!parent?.text.includes(`mod ${name};`) || (!isTop && referenceTo(parent.path, files, PATH_ATTRIBUTE)))
    return undefined;
  const above = isTop ? ['crate'] : modulePathOf(outer, target, files);
  return above && [...above, name];
}

function prefersModRs(files: Text[], path: string): boolean {
  // A `#[path]` in the file starts from the file's folder.
  if (/\bpath\s*=\s*"/.test(files.find((file) => file.path === path)?.text ?? '')) return false;
  const folders = new Set(files.map((file) => dirname(file.path)));
  const withModRs = files.filter(
    (file) => basename(file.path) === 'mod.rs' && basename(dirname(dirname(file.path))) !== 'tests',
  );
  return withModRs.length > files.filter((file) => folders.has(file.path.slice(0, -3))).length;
}
