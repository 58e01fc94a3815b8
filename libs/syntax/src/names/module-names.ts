import { groupBy } from '@ultrarust/core';
import type { Module } from '../tree/module';
import type { Import, Item } from '../tree/outline';
import type { SourceFile } from '../tree/source-file';

/** A module's declarations by name. Its glob imports are under `*`. */
export interface ModuleNames {
  items: Map<string, { item: Item; file: SourceFile }[]>;
  imports: Map<string, Import[]>;
  children: Map<string, Module[]>;
}

const tables = new WeakMap<Module, { names: ModuleNames; size: number }>();

export function namesOf(module: Module): ModuleNames {
  const known = tables.get(module);
  // Macro calls are resolved while the tree is built, when a module may still grow.
  const size = module.parts.length + module.children.length;
  if (known?.size === size) return known.names;
  const items = module.parts.flatMap(({ file, scope }) => scope.items.map((item) => ({ item, file })));
  const imports = module.parts.flatMap(({ scope }) => scope.imports);
  const children = module.children.filter((child) => module.isBlock || !child.declaration?.item.inBlock);
  const names = {
    items: groupBy(items, ({ item }) => item.name),
    imports: groupBy(imports, ({ name }) => name),
    children: groupBy(children, ({ name }) => name),
  };
  tables.set(module, { names, size });
  return names;
}
