import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { compareText, groupBy, isInside, relativePath, type TraceStep } from '@ultrarust/core';
import { listRustFiles, type Module, opensAsDoc, type SourceFile } from '@ultrarust/syntax';
import type { Subject } from './module-rule';
import { filesUsedByOtherCrates, sourceFolders } from './shared-files';

export interface Orphan {
  /** Absolute. */
  path: string;
  /** As reports write it. */
  file: string;
  /** The name that its module would have. */
  name: string;
  /** Low if a macro that cannot be expanded may mount it. Such a file is in the module tree, as a child of `parent`. */
  confidence: 'high' | 'low';
  /** The nearest module above it. Undefined if no module owns a folder that holds it. */
  parent: Module | undefined;
  /** The file that a `mod` line for it belongs in, as reports write it. Undefined if its own folder has no module. */
  declareIn: string | undefined;
  /** A sentence. */
  reason: string;
  /** The call that may mount it. */
  suspect?: TraceStep;
}

type Searched = Pick<Subject, 'workspace' | 'crate' | 'source' | 'sources'>;

/** Folders whose Rust files are input to tests or tools, unless the folder is itself a module. */
const DATA_FOLDER =
  /^(tests?|benches|examples|(test|ui|compile)[-_]?(data|cases|files|fail|pass|tests)|(test[-_]?)?(fixtures?|resources)|snapshots|templates|corpus)$/;

/** The Rust files among a library's or a binary's sources that no target is known to mount, sorted by name. */
export function orphansOf(subject: Searched): Orphan[] {
  const { workspace, crate, source, sources } = subject;
  // The `mod` lines of a file that could not be read are unknown.
  if (source.errors.length > 0) return [];
  const mounts = source.trees.flatMap((tree) => tree.mounts);
  const mountsByPath = groupBy(mounts, ({ file }) => file.path);
  const mounted = new Set(mountsByPath.keys());
  const certain = mounts.filter(({ assumedFrom }) => !assumedFrom).map(({ file }) => file.path);
  const reads = [
    ...source.trees.flatMap((tree) => tree.reads),
    ...source.files.flatMap(({ file }) => includedByDocTests(file)),
  ].filter((path) => existsSync(path));
  const used = new Set([...new Set([...certain, ...reads])].map((path) => realpathSync.native(path)));
  const candidates = new Set(sourceFolders(crate).flatMap((folder) => candidatesIn(folder, subject, mounted)));
  const unused = [...candidates].filter((path) => !used.has(realpathSync.native(path)));
  const shared = unused.length > 0 ? filesUsedByOtherCrates(workspace, crate, sources) : [];

  const ownerOf = (dir: string) =>
    [join(dir, 'mod.rs'), `${dir}.rs`, join(dir, 'lib.rs'), join(dir, 'main.rs')]
      .concat(
        crate.targets.filter(({ kind, path }) => kind !== 'build' && dirname(path) === dir).map(({ path }) => path),
      )
      .flatMap((path) => mountsByPath.get(path) ?? [])[0];
  const moduleAbove = (dir: string): Module | undefined =>
    isInside(crate.dir, dir) && dir !== dirname(dir) ? (ownerOf(dir)?.module ?? moduleAbove(dirname(dir))) : undefined;

  return unused
    .filter((path) => !shared.includes(path))
    .map((path): Orphan => {
      const stem = basename(path) === 'mod.rs' ? dirname(path) : path.slice(0, -'.rs'.length);
      const common = {
        path,
        file: relativePath(workspace.root, path),
        name: basename(stem),
        declareIn: ownerOf(dirname(stem))?.file.name,
      };
      const [mount] = mountsByPath.get(path) ?? [];
      if (!mount?.assumedFrom) {
        const reason = 'No target mounts this file, so it is never compiled, tested or checked.';
        return { ...common, confidence: 'high', parent: moduleAbove(dirname(stem)), reason };
      }
      const { macro, file, call, because } = mount.assumedFrom;
      return {
        ...common,
        confidence: 'low',
        parent: mount.module.parent,
        reason: `No \`mod\` line mounts this file, but a call of \`${macro}\` may: ${because}.`,
        suspect: { ...file.locate(call), message: `What this call of \`${macro}\` expands to is not known.` },
      };
    })
    .sort((a, b) => compareText(a.file, b.file));
}

function includedByDocTests({ path, tree: { text, comments } }: SourceFile): string[] {
  if (!text.includes('include')) return [];
  return comments
    .map(({ start, end }) => text.slice(start, end))
    .filter((comment) => opensAsDoc(comment))
    .flatMap((comment) => [...comment.matchAll(/\binclude(?:_str|_bytes)?!\("([^"]+\.rs)"\)/g)])
    .map(([, name = '']) => join(dirname(path), name));
}

function candidatesIn(folder: string, { crate }: Searched, mounted: Set<string>): string[] {
  // A root that is borrowed from elsewhere does not make its neighbours this package's files.
  if (!isInside(crate.dir, folder) || (folder !== crate.dir && existsSync(join(folder, 'Cargo.toml')))) return [];
  const mountedFolders = new Set([...mounted].map(dirname));
  const isData = (dir: string): boolean => {
    if (dir === folder) return false;
    const isModule = mounted.has(`${dir}.rs`) || (dirname(dir) !== crate.dir && mountedFolders.has(dir));
    return (DATA_FOLDER.test(basename(dir)) && !isModule) || isData(dirname(dir));
  };
  return listRustFiles(folder).rustFiles.filter((path) => !isData(dirname(path)));
}
