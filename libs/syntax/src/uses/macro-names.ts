import { groupBy } from '@ultrarust/core';
import type { MountedFile } from '../names/mounted-file';
import type { ItemResolution, Resolution } from '../names/resolution';
import { type Node, nodeStartingAt } from '../parse/node';
import { isWithin, type Module, rootOf, withDescendants } from '../tree/module';

interface Macro {
  definition: ItemResolution;
  isExported: boolean;
  /** The module in and below which its bare name works. */
  scope: Module;
}

const macrosByRoot = new WeakMap<Module, Map<string, Macro[]>>();

/**
 * The `macro_rules!` that a path names although no module holds it under that path. Its name is known to
 * child modules, and `#[macro_use]` and `#[macro_export]` carry it further. Empty if `found` has a better answer.
 */
export function macrosBehind(path: string[], found: Resolution[], mounted: MountedFile, at: Node): ItemResolution[] {
  if (!found.every((each) => each.kind === 'unknown' || (each.kind === 'external' && each.viaGlob))) return [];
  const [first] = found;
  // An import that leads to `some_crate::name` has been followed already.
  const followed = first?.kind === 'unknown' && first.inWorkspace ? first.path.split('::') : path;
  const named = (root: Module): Macro[] => macrosOf(root).get(followed.at(-1) ?? '') ?? [];
  const own = rootOf(mounted.module);
  if (followed.length === 1) {
    const here = mounted.moduleAt(at);
    return named(own)
      .filter(({ scope, isExported }) => isWithin(scope, here) || (isExported && here === own))
      .map(({ definition }) => definition);
  }
  const roots =
    followed.length === 2 && followed[0] === own.name
      ? [own]
      : mounted.resolveAny(followed.slice(0, -1), at).flatMap((each) => (each.kind === 'module' ? [each.module] : []));
  return roots
    .filter(({ parent }) => !parent)
    .flatMap(named)
    .filter(({ isExported }) => isExported)
    .map(({ definition }) => definition);
}

function macrosOf(root: Module): Map<string, Macro[]> {
  const known = macrosByRoot.get(root);
  if (known) return known;
  const macros = withDescendants([root]).flatMap((module) =>
    module.parts.flatMap(({ file, scope }) =>
      scope.items
        .filter(({ kind }) => kind === 'macro_definition')
        .map(
          (item): Macro => ({
            definition: { kind: 'item', item, file, module, rest: [] },
            isExported: has(nodeStartingAt(file.tree.root, item.start, item.kind), 'macro_export'),
            scope: macroScopeOf(module),
          }),
        ),
    ),
  );
  const byName = groupBy(macros, ({ definition }) => definition.item.name);
  macrosByRoot.set(root, byName);
  return byName;
}

function macroScopeOf(module: Module): Module {
  const { parent, declaration, parts } = module;
  const holders = [
    declaration && nodeStartingAt(declaration.file.tree.root, declaration.item.start, 'mod_item'),
    declaration?.item.body ? undefined : parts[0]?.file.tree.root,
  ];
  return parent && holders.some((node) => has(node, 'macro_use')) ? macroScopeOf(parent) : module;
}

function has(node: Node | undefined, attribute: string): boolean {
  return node?.attributes.some(({ path }) => path === attribute) ?? false;
}
