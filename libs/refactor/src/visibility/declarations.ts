import { type Module, type MountedFile, type Node, plainName, rootOf, walk } from '@ultrarust/syntax';

export const PRIVATE = 0;
export const SUPER = 1;
export const CRATE = 2;
export const PUBLIC = 3;
export type Level = typeof PRIVATE | typeof SUPER | typeof CRATE | typeof PUBLIC;
export const SPELLINGS = ['', 'pub(super)', 'pub(crate)', 'pub'] as const;

/** Stands for every other crate, and for doc tests. */
export const OUTSIDE = 'outside';
export type Scope = Module | typeof OUTSIDE;

/** Something that has a visibility, at one place in a module tree. A file that is mounted twice has two of each. */
export interface Declaration {
  kind: 'item' | 'module' | 'import' | 'field' | 'method';
  /** For a field of a tuple struct, its type. */
  node: Node;
  modifier: Node | undefined;
  /** Empty for an import. */
  name: string;
  mounted: MountedFile;
  module: Module;
  written: Level;
  /** For a field its struct, and for a method or an associated constant its impl. */
  holder?: Node;
}

const ITEM = /^(struct|enum|union|trait|type|function|function_signature|const|static)_item$/;

/** In source order. What is in a macro's definition declares nothing yet. */
export function declarationsIn(mounted: MountedFile): Declaration[] {
  const found: Declaration[] = [];
  const add = (kind: Declaration['kind'], node: Node, rest: Partial<Declaration> = {}): void => {
    const module = mounted.moduleAt(node);
    const modifier = rest.modifier ?? node.childOfKind('visibility_modifier');
    const name = kind === 'import' ? '' : plainName(node.child('name')?.text ?? '');
    found.push({ kind, node, name, mounted, module, written: levelOf(modifier, module), ...rest, modifier });
  };
  walk(mounted.file.tree.root, (node) => {
    const holder = node.parent?.parent;
    if (node.kind === 'mod_item') add('module', node);
    else if (node.kind === 'use_declaration') add('import', node);
    else if (node.kind === 'field_declaration' && holder?.kind !== 'enum_variant') add('field', node, { holder });
    else if (node.kind === 'ordered_field_declaration_list' && node.parent?.kind === 'struct_item') {
      for (const [index, type] of node.childrenOf('type').entries()) {
        const before = node.children[node.children.indexOf(type) - 1];
        const modifier = before?.kind === 'visibility_modifier' ? before : undefined;
        add('field', type, { modifier, name: String(index), holder: node.parent });
      }
    } else if (ITEM.test(node.kind)) {
      const around = node.enclosing('impl_item', 'trait_item', 'block', 'mod_item');
      if (around?.kind === 'impl_item' && !around.child('trait')) add('method', node, { holder: around });
      else if (around?.kind !== 'impl_item' && around?.kind !== 'trait_item') add('item', node);
    }
    return node.kind !== 'macro_definition';
  });
  return found;
}

/** `pub(in …)` counts as `pub(crate)`, so it is replaced only by something that is surely no wider. */
function levelOf(modifier: Node | undefined, module: Module): Level {
  const text = modifier?.text.replace(/\s/g, '');
  if (text === undefined || text === 'pub(self)') return PRIVATE;
  if (text === 'pub') return PUBLIC;
  return text === 'pub(super)' && module.parent?.parent ? SUPER : CRATE;
}

/** The least level at which what is declared in `module` can be seen from all of `scope`. */
export function levelFor(module: Module, scope: Scope): Level {
  if (scope === OUTSIDE || scope.target !== module.target) return PUBLIC;
  for (let outer: Module | undefined = scope; outer; outer = outer.parent) {
    if (outer === module) return PRIVATE;
    // Just below the root, `pub(super)` means `pub(crate)`, which is the usual spelling.
    if (outer === module.parent && outer.parent) return SUPER;
  }
  return CRATE;
}

export function scopeAt(module: Module, level: Level): Scope {
  if (level === PUBLIC) return OUTSIDE;
  if (level === CRATE) return rootOf(module);
  return level === SUPER ? (module.parent ?? module) : module;
}

export function lesser(a: Level, b: Level): Level {
  return a < b ? a : b;
}
