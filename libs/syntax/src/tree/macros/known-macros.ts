import type { Crate, Workspace } from '@ultrarust/cargo';
import { underscored } from '@ultrarust/core';
import type { ExternCrates } from '../../names/extern-crates';
import { Resolver } from '../../names/resolver';
import { type Module, rootOf } from '../module';
import type { MacroCall } from '../outline';
import { expandAutomod } from './automod';
import { dirmodByCfg, expandDirmodAll } from './dirmod';
import type { Expander } from './expansion';
import { expandCrateImports, moduleWithGlob } from './export-magic';
import { expandModInterface } from './mod-interface';

const MOD_INTERFACE = 'mod_interface::mod_interface';

/** Other crates' macros that mount files or import names, by their paths. */
export const MOUNTING_MACROS = new Map<string, Expander>([
  ['automod::dir', expandAutomod],
  ['dirmod::all', expandDirmodAll],
  ['dirmod::os', dirmodByCfg('target_os')],
  ['dirmod::family', dirmodByCfg('target_family')],
  ['dirmod::feature', dirmodByCfg('feature')],
  ['export_magic::x', moduleWithGlob('pub')],
  ['export_magic::xp', moduleWithGlob('')],
  ['export_magic::xt', moduleWithGlob('pub', 'test')],
  ['export_magic::ix', expandCrateImports],
  [MOD_INTERFACE, expandModInterface],
]);

const MOUNTING_CRATES = new Set([...MOUNTING_MACROS.keys()].map((path) => path.split('::')[0]));

export function dependsOnMountingCrate({ dependencies }: Crate): boolean {
  return dependencies.some((dependency) => MOUNTING_CRATES.has(underscored(dependency.package)));
}

/** The folders of the crates that depend on one, or on a crate on disk that could pass its macros on. */
export function cratesWithMountingMacros({ graph }: Workspace): Set<string> {
  const found = new Set(graph.filterNodes((_dir, { crate }) => dependsOnMountingCrate(crate)));
  for (const dir of found) for (const dependent of graph.inNeighbors(dir)) found.add(dependent);
  return found;
}

/**
 * The key in `MOUNTING_MACROS` of the macro that a call in `module` names. `hasOwn` says whether the crate defines
 * one of that name. Without `externCrates` no import is followed, which is right where no crate has such a macro.
 */
export function knownMacroOf(
  { path }: MacroCall,
  module: Module,
  hasOwn: boolean,
  externCrates: ExternCrates | undefined,
): string | undefined {
  const name = path.at(-1) ?? '';
  // Many crates pass this one on, and its name is like no other.
  const byName = name === 'mod_interface' && !hasOwn ? MOD_INTERFACE : undefined;
  if (!externCrates) return byName;

  // A resolver remembers its answers, and the tree is still growing.
  const resolver = new Resolver(externCrates);
  const macroUses = rootOf(module).parts.flatMap(({ scope }) => scope.imports.filter(({ macroUse }) => macroUse));
  const inScope = resolver.resolve(module, path, 'macro');
  const viaMacroUse =
    path.length === 1 && !hasOwn && inScope.every((found) => found.kind === 'unknown' || 'viaGlob' in found)
      ? macroUses.flatMap((entry) => resolver.resolve(rootOf(module), [entry.name, name], 'macro'))
      : [];
  const isImported = inScope.some((found) => found.kind === 'external' && !found.viaGlob);
  const paths = [...inScope, ...(isImported ? [] : viaMacroUse)].flatMap((found) =>
    found.kind === 'external' && !(found.viaGlob && hasOwn) ? [found.path] : [],
  );
  return paths.find((found) => MOUNTING_MACROS.has(found)) ?? byName;
}
