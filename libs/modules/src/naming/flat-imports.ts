import type { Location } from '@ultrarust/core';
import { ancestryOf, type Module } from '@ultrarust/syntax';
import { placeOfName, writtenItemAt } from './places';
import { isName, isProduction, type Surfaces } from './surfaces';
import type { Vocabulary } from './vocabulary';
import { isInStd, isOfFamily, sameWords, withoutModuleWords } from './words';

/** One name of a module-level `use`. */
interface Imported {
  importer: Module;
  /** The path before the leaf, as written. */
  prefix: string[];
  /** The last name of that. */
  parent: string;
  /** The module that it names, if that is in this crate. */
  origin: Module | undefined;
  leaf: string;
  /** The leaf, or what follows `as`. */
  binding: string;
  isReexport: boolean;
}

type Fault =
  | { fault: 'parent-surface'; surface: Module }
  | { fault: 'redundant-leaf'; shorter: string }
  | { fault: 'generic-leaf' }
  | { fault: 'preserved-module' };

/** An import that loses its module's name, with the first fault that it has. */
export type FlatImport = Imported & Fault & { location: Location };

const RELATIVE = ['crate', 'self', 'super', '$crate', ''];

export function flatImportsOf(importer: Module, vocabulary: Vocabulary, surfaces: Surfaces): FlatImport[] {
  return importer.parts.flatMap(({ file, scope }) =>
    scope.imports.filter(isProduction).flatMap((entry): FlatImport[] => {
      const { path, name: binding } = entry;
      const [parent = '', leaf = ''] = path.slice(-2);
      // A capital marks an enum, whose variants are no namespace's.
      if (path.length < 2 || !isName(binding) || RELATIVE.includes(parent) || /^\p{Lu}/u.test(parent)) return [];
      const mayBeFlat =
        vocabulary.isGeneric(binding) ||
        vocabulary.isPreserving(parent) ||
        vocabulary.isOrganizational(parent) ||
        isOfFamily(binding, parent);
      if (!mayBeFlat || !writtenItemAt(file, entry) || surfaces.modulesAt(importer, path).length > 0) return [];

      const prefix = path.slice(0, -1);
      const [origin] = surfaces.modulesAt(importer, prefix);
      const imported = { importer, prefix, parent, origin, leaf, binding, isReexport: entry.visibility !== 'private' };
      if (imported.isReexport && buildsSurface(imported, vocabulary, surfaces)) return [];
      const fault = faultOf(imported, vocabulary, surfaces);
      return fault ? [{ ...imported, ...fault, location: placeOfName(file, entry, binding) }] : [];
    }),
  );
}

function faultOf(imported: Imported, vocabulary: Vocabulary, surfaces: Surfaces): Fault | undefined {
  const { importer, prefix, parent, leaf, binding, isReexport } = imported;
  const hasSurface = !isReexport && (vocabulary.isOrganizational(parent) || vocabulary.isGeneric(binding));
  const surface = hasSurface ? bypassedSurface(imported, surfaces) : undefined;
  if (surface) return { fault: 'parent-surface', surface };
  // To write `error::Error` instead would break `namespace_redundant_qualified_generic`.
  if (vocabulary.onlyRepeats(parent, leaf)) return undefined;

  const shorter = withoutModuleWords(binding, parent);
  const isFixedName = binding === leaf && isInStd(prefix);
  if (shorter && vocabulary.isCategory(shorter) && !isFixedName) return { fault: 'redundant-leaf', shorter };
  if (vocabulary.isGeneric(binding)) return { fault: 'generic-leaf' };
  const isInside = ancestryOf(importer).some(({ name, parent: outer }) => outer && name === parent);
  return vocabulary.isPreserving(parent) && !isInside ? { fault: 'preserved-module' } : undefined;
}

/** The parent, of the importer or of the imported module, that re-exports the very same item. */
function bypassedSurface({ importer, origin, leaf }: Imported, surfaces: Surfaces): Module | undefined {
  const around = ancestryOf(importer);
  if (!origin || around.includes(origin)) return undefined;
  return [importer.parent, origin.parent].find((surface) => {
    const relay = surface && surface !== importer ? surfaces.relayOf(surface, origin, leaf) : undefined;
    return surface && relay && (relay.isPublic || around.includes(surface));
  });
}

/** Whether a re-export is one of those by which a module is meant to present its children. */
function buildsSurface(imported: Imported, vocabulary: Vocabulary, surfaces: Surfaces): boolean {
  const { importer, parent, origin, binding } = imported;
  if (vocabulary.isOrganizational(parent) || sameWords(parent, binding)) return true;
  const isPrivateChild = origin?.parent === importer && origin.visibility !== 'public';
  if (isPrivateChild && isOfFamily(binding, parent)) return true;
  if (!importer.parent) return false;
  // The module takes the place of its namesake, so callers still write `io::Error`.
  if (importer.name === parent) return true;
  if (vocabulary.isPreserving(importer.name) && vocabulary.isPreserving(parent)) return true;
  // It is a step on the way up, and the last step is the one to judge.
  return surfaces.relayOf(importer.parent, importer, binding) !== undefined;
}
