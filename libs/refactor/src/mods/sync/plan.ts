import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Crate } from '@ultrarust/cargo';
import { plural, relativePath } from '@ultrarust/core';
import type { Session } from '@ultrarust/pipeline';
import type { FileChange, Plan } from '../../apply/plan';
import { entriesOf } from './entries';
import { type Folder, syncedFolders } from './folders';
import { layOut } from './layout';
import { linesFor } from './lines';
import { findRegion, withRegion } from './region';

const ADVICE =
  'A file that was just added or deleted often causes this: until the sync its module is missing, and after it its ' +
  'items may be unused. `ultrarust mods sync --no-verify` writes the lines without compiling.';

/** Brings the marked region of each folder that opted in up to date with the folder's files. */
export function planModsSync(session: Session, crates: readonly Crate[]): Plan {
  const plan: Plan = { summary: [], changes: [], crates: [], advice: ADVICE };
  let count = 0;
  for (const crate of crates) {
    const folders = syncedFolders(session, crate);
    count += folders.size;
    for (const folder of folders.values()) {
      const synced = syncFolder(session, folder, folders);
      if (!synced) continue;
      plan.changes.push(synced.change);
      plan.summary.push(synced.summary);
      if (!plan.crates.includes(crate)) plan.crates.push(crate);
    }
  }
  if (count === 0)
    plan.summary.push('No folder opts in. Put a `.mod` file in one, or list it under `folders` in the [mods] policy.');
  else if (plan.changes.length === 0) plan.summary.push(`${plural(count, 'folder is', 'folders are')} in sync.`);
  return plan;
}

function syncFolder(
  session: Session,
  folder: Folder,
  folders: Map<string, Folder>,
): { change: FileChange; summary: string } | undefined {
  const { owner, crate } = folder;
  const file = existsSync(owner) ? session.sources.file(owner) : undefined;
  const region = file && findRegion(file);
  const entries = entriesOf(session, folder, folders, region);
  const declared = file?.outline.scope.modules.filter(({ inBlock }) => !inBlock) ?? [];
  const inRegion = declared.filter(({ start }) => region && region.start <= start && start < region.end);
  const others = declared.filter((module) => !inRegion.includes(module)).map(({ name }) => name);
  const before = file?.tree.text;
  const lines = linesFor(folder, entries, others);
  if (file && !region && lines.length === 0) return undefined;
  const after = withRegion(before ?? '', region, layOut(lines, owner));
  if (after === before) return undefined;

  const old = new Set(inRegion.filter(({ body }) => !body).map(({ name }) => name));
  const now = new Set(entries.flatMap(({ name, isLeft }) => (isLeft ? [] : [name])));
  const news = [
    ...listed(
      'adds',
      [...now].filter((name) => !old.has(name)),
    ),
    ...listed(
      'removes',
      [...old].filter((name) => !now.has(name)),
    ),
  ];
  const what = news.join('; ') || (region ? 'rewrites the region' : 'adds a region');
  const trees = crate.targets.map((target) => session.sources.treeOf(crate, target));
  const isMounted = trees.some(({ mounts }) => mounts.some((mount) => mount.file.path === owner));
  const isAwaited = trees.some(({ unresolved }) => unresolved.some(({ candidates }) => candidates.includes(owner)));
  const warning =
    isMounted || isAwaited || folders.has(dirname(folder.dir)) ? '' : '. Nothing declares this module yet.';
  return {
    // rustfmt would reach outside the region, and `--check` must not need it.
    change: { path: owner, before, after, unformatted: true, unmounted: !isMounted },
    summary: `${relativePath(session.workspace.root, owner)}${file ? '' : ' (new)'}: ${what}${warning}`,
  };
}

function listed(verb: string, names: string[]): string[] {
  if (names.length === 0) return [];
  return [`${verb} ${names.length > 5 ? plural(names.length, 'module') : names.join(', ')}`];
}
