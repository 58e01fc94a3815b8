import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { compareText, groupBy, relativePath, UserError, underscored } from '@ultrarust/core';
import type { Session } from '@ultrarust/pipeline';
import { isIdentifier, type Span } from '@ultrarust/syntax';
import { globSync } from 'tinyglobby';
import { type Folder, isExcepted } from './folders';

/** A module that a folder has. */
export interface Entry {
  /** Without `r#`. */
  name: string;
  /** The name of its file or folder, less `.rs`. */
  stem: string;
  kind: 'files' | 'dirs';
  /** Its `#[path]`, if rustc would not find it by its name. */
  path: string | undefined;
  /** Whether it is synced with `namespaces` itself. */
  hasNamespaces: boolean;
  /** Whether something outside the region declares it. */
  isLeft: boolean;
}

/** Not even `r#` makes a name of these. */
const NO_NAMES = ['_', 'self', 'Self', 'super', 'crate'];

/** The folder's modules, sorted by name. `region` is the one that its owner has now. */
export function entriesOf(
  session: Session,
  folder: Folder,
  folders: Map<string, Folder>,
  region: Span | undefined,
): Entry[] {
  const shown = (path: string): string => relativePath(session.workspace.root, path);
  const isLeft = declaredElsewhere(session, folder, region);
  const found = moduleFiles(folder, folders).flatMap((file) => {
    const base = basename(file) === 'mod.rs' ? dirname(file) : file.slice(0, -'.rs'.length);
    const stem = basename(base);
    const name = underscored(stem).replace(/^\d/, '_$&');
    if (isExcepted(folder, name, stem, `${stem}.rs`)) return [];
    const hasChildren = basename(file) === 'mod.rs' || folder.files.some((each) => dirname(each) === base);
    // rustc finds no file by a name that is not ASCII.
    const isFound = name === stem && /^\w+$/.test(name) && dirname(base) === folder.dir;
    const entry: Entry = {
      name,
      stem,
      kind: hasChildren || folders.has(base) ? 'dirs' : 'files',
      path: isFound ? undefined : relativePath(dirname(folder.owner), file),
      hasNamespaces: folders.get(base)?.options.namespaces ?? false,
      isLeft: isLeft(name, file),
    };
    if (entry.isLeft) return [{ entry, file }];
    if (!isIdentifier(name) || name.startsWith('r#') || NO_NAMES.includes(name))
      throw new UserError(
        `${shown(file)}: \`${stem}\` cannot be a module's name. Rename it, or list it in \`except\`.`,
      );
    if (!isFound && entry.kind === 'dirs' && basename(file) !== 'mod.rs') {
      throw new UserError(
        `${shown(file)} needs a \`#[path]\`, and rustc would then not look for its modules in ${shown(base)}. ` +
          `Rename both, or move it to ${shown(join(base, 'mod.rs'))}.`,
      );
    }
    return [{ entry, file }];
  });
  const ours = found.filter(({ entry }) => !entry.isLeft);
  for (const [name, [first, second]] of groupBy(ours, ({ entry }) => entry.name)) {
    if (second)
      throw new UserError(
        `${shown(first.file)} and ${shown(second.file)} would both be the module \`${name}\`. Delete or rename one.`,
      );
  }
  return found.map(({ entry }) => entry).sort((a, b) => compareText(a.name, b.name));
}

function moduleFiles(folder: Folder, folders: Map<string, Folder>): string[] {
  const { dir, owner, crate, files, options } = folder;
  const own = files.filter((file) => dirname(basename(file) === 'mod.rs' ? dirname(file) : file) === dir);
  const planned = [...folders.values()].filter((child) => dirname(child.dir) === dir).map((child) => child.owner);
  const far = (options.from ?? []).flatMap((glob) => {
    const matches = globSync(glob, { cwd: dir, expandDirectories: false }).filter((name) => name.endsWith('.rs'));
    if (matches.length === 0)
      throw folder.error(['from'], `\`${glob}\` matches no Rust file. It starts from this folder.`);
    return matches.map((name) => resolve(dir, name));
  });
  return [...new Set([...own, ...planned, ...far])]
    .filter((file) => file !== owner && !basename(file).startsWith('.'))
    .filter((file) => !crate.targets.some(({ path }) => path === file))
    .sort(compareText);
}

/** Whether the owner has such a module outside its region, or the crate already mounts or reads the file. */
function declaredElsewhere(
  { sources }: Session,
  { crate, dir, owner }: Folder,
  region: Span | undefined,
): (name: string, file: string) => boolean {
  const isInRegion = ({ start }: Span): boolean => region !== undefined && region.start <= start && start < region.end;
  const scope = existsSync(owner) ? sources.file(owner).outline.scope : undefined;
  const declared = scope?.modules.filter(({ inBlock }) => !inBlock) ?? [];
  const outside = declared.filter((module) => !isInRegion(module));
  // The owner may not be in any tree yet.
  const named = [...outside.flatMap(({ paths }) => paths), ...(scope?.includes ?? [])].map(({ path }) =>
    resolve(dirname(owner), path),
  );
  const mounted = crate.targets
    .map((target) => sources.treeOf(crate, target))
    .filter(({ root, mounts }) => dirname(root.target.path) === dir || mounts.some(({ file }) => file.path === owner))
    .flatMap(({ mounts, reads }) => [
      ...reads,
      ...mounts.flatMap(({ file, assumedFrom }) => (assumedFrom ? [] : [file.path])),
    ]);
  return (name, file) => {
    if (outside.some((module) => module.name === name) || named.includes(file)) return true;
    return mounted.includes(file) && !declared.some((module) => module.name === name);
  };
}
