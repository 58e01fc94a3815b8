import { draftOf } from '@ultrarust/core';
import { ancestryOf, type MountedFile, type Node, segmentsOf } from '@ultrarust/syntax';
import type { ModuleRule } from '../module-rule';
import { modulesAt, usePrefixOf } from '../structure/modules';
import { nodesOfKind, writtenFiles } from '../structure/written-code';

export const GLOB_IMPORT: ModuleRule = {
  meta: {
    name: 'glob_import',
    stage: 'modules',
    source: 'modules',
    severity: 'low',
    levels: { strict: 'allow', recommended: 'allow' },
    summary: 'A glob import that hides where names come from.',
    docs: {
      why: 'Readers cannot see where a name is from, and a new item in that module can clash with another.',
      instead: 'Import the names that are used.',
      bad: `
        use std::collections::*;

        pub type Stock = BTreeMap<String, u32>;`,
      good: `
        use std::collections::BTreeMap;

        pub type Stock = BTreeMap<String, u32>;`,
    },
  },

  check(subject) {
    return writtenFiles(subject).flatMap((mounted) =>
      nodesOfKind(mounted.file, 'use_wildcard').flatMap((glob) => {
        const path = [...usePrefixOf(glob), ...(segmentsOf(glob.children[0]) ?? [])];
        const isPrelude = path.some((name) => /(^|_)prelude$/.test(name));
        if (isPrelude || isEnum(mounted, path, glob) || staysInFile(path, glob)) return [];
        if (liftsPrivateChild(mounted, path, glob)) return [];
        return draftOf(GLOB_IMPORT.meta, mounted.file.locate(glob), {
          message: `\`${[...path, '*'].join('::')}\` hides which names come from there.`,
          fix: 'Import by name what is used, or import the module and write its name before each.',
        });
      }),
    );
  },
};

function isEnum(mounted: MountedFile, path: string[], glob: Node): boolean {
  const found = mounted.resolvePath(path, 'type', glob);
  if (found.some(({ kind }) => kind === 'item')) return true;
  // Where the definition is out of sight, the capital letter tells an enum from a module.
  return !found.some(({ kind }) => kind === 'module') && /^\p{Lu}/u.test(path.at(-1) ?? '');
}

function staysInFile(path: string[], glob: Node): boolean {
  let inline: Node | undefined = glob;
  for (const name of path) inline = name === 'super' ? inline?.enclosing('mod_item') : undefined;
  return inline !== undefined;
}

function liftsPrivateChild(mounted: MountedFile, path: string[], glob: Node): boolean {
  if (!glob.enclosing('use_declaration')?.childOfKind('visibility_modifier')) return false;
  const here = modulesAt(mounted, ['self'], glob);
  return modulesAt(mounted, path, glob)
    .flatMap(ancestryOf)
    .some(({ parent, visibility }) => visibility !== 'public' && parent !== undefined && here.includes(parent));
}
