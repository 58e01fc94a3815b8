import { compareText } from '@ultrarust/core';
import type { Module } from '@ultrarust/syntax';
import { orphansOf } from '../orphans';
import type { Build } from './build';
import { shownEntries } from './filter';
import type { Content, TreeEntry } from './model';
import { Structure } from './structure';

/** One tree per chosen target, less those that hold no focus. */
export function treeView(build: Build, content: Content): { roots: TreeEntry[]; problems: string[] } {
  const structures = structuresOf(build, content);
  const roots = structures.map(({ root }) => root);
  const shown = shownEntries(roots, content);
  const prune = (entries: TreeEntry[]): TreeEntry[] =>
    entries.flatMap((entry) =>
      shown.has(entry) ? [{ ...entry, children: prune(entry.children).sort(byName) }] : prune(entry.children),
    );
  return { roots: prune(roots), problems: structures.flatMap((structure) => structure.problems()) };
}

export function structuresOf(build: Build, { types, orphans, focusOn }: Content): Structure[] {
  const structures = build.targets.map((target) => new Structure(build, target));
  if (types || focusOn !== undefined) for (const structure of structures) structure.addAssociatedItems();
  if (orphans) addOrphans(build, structures);
  return structures;
}

function addOrphans({ workspace, sources, choice }: Build, structures: Structure[]): void {
  const entryAbove = (module: Module | undefined): TreeEntry | undefined =>
    module && (structures.flatMap(({ modules }) => modules.get(module) ?? [])[0] ?? entryAbove(module.parent));
  for (const crate of choice.crates) {
    const first = structures.find(({ chosen }) => chosen.crate === crate)?.root;
    for (const { name, file, parent, confidence } of orphansOf({
      workspace,
      crate,
      sources,
      source: sources.of(crate),
    })) {
      const owner = parent ? entryAbove(parent) : first;
      // One that a macro may mount is in the tree already.
      if (!owner || confidence === 'low') continue;
      const path = `${owner.path}::${name}`;
      owner.children.push({
        kind: 'orphan',
        keyword: 'mod',
        name,
        path,
        reach: 'orphan',
        attributes: [],
        file,
        children: [],
      });
    }
  }
}

function byName(a: TreeEntry, b: TreeEntry): number {
  return compareText(a.name, b.name) || compareText(a.keyword, b.keyword);
}
