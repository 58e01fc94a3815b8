import { getOrSet, type Location } from '@ultrarust/core';
import { type Module, modulePath } from '@ultrarust/syntax';
import { placeOfName } from './places';
import type { Export, Surfaces } from './surfaces';

/** A module below the root that is `pub` all the way. */
export interface PublicModule {
  module: Module;
  name: string;
  path: string;
  parent: Module;
  /** Its `mod` item or, if a macro mounts it, the start of its file. */
  location: Location;
  /** Its public items and re-exports, with those that globs bring. */
  leaves: Export[];
  parentLeaves: Export[];
}

export function publicModulesOf(modules: Module[], surfaces: Surfaces): PublicModule[] {
  const leaves = new Map<Module, Export[]>();
  const leavesOf = (module: Module): Export[] =>
    getOrSet(leaves, module, () => surfaces.exportsOf(module).filter(({ isPublic }) => isPublic));
  return modules.filter(isPublicAllTheWay).flatMap((module) => {
    const { name, parent, declaration, parts } = module;
    if (!parent) return [];
    const location = declaration
      ? placeOfName(declaration.file, declaration.item, name)
      : parts[0]?.file.locate({ start: 0, end: 0 });
    if (!location) return [];
    const path = modulePath(module);
    return [{ module, name, path, parent, location, leaves: leavesOf(module), parentLeaves: leavesOf(parent) }];
  });
}

export function placeOfLeaf({ file, span, name }: Export): Location {
  return placeOfName(file, span, name);
}

/** The fix that gives a leaf the name `shorter`. Undefined if its module has that name already. */
export function renaming({ path, leaves }: PublicModule, leaf: Export, shorter: string): string | undefined {
  if (leaves.some(({ name }) => name === shorter)) return undefined;
  const step = leaf.isReexport ? `Re-export it \`as ${shorter}\`` : `Rename it to \`${shorter}\``;
  return `${step}, which gives \`${path}::${shorter}\`.`;
}

function isPublicAllTheWay({ parent, visibility, declaration }: Module): boolean {
  return !parent || (visibility === 'public' && !declaration?.item.inBlock && isPublicAllTheWay(parent));
}
