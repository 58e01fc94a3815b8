import { ancestryOf, type Module, modulePath, type Node, plainName } from '@ultrarust/syntax';
import type { Entry, Kind } from './model';

const ITEMS = new Map<string, [Kind, string]>([
  ['struct_item', ['type', 'struct']],
  ['enum_item', ['type', 'enum']],
  ['union_item', ['type', 'union']],
  ['type_item', ['type', 'type']],
  ['trait_item', ['trait', 'trait']],
  ['function_item', ['function', 'fn']],
  ['function_signature_item', ['function', 'fn']],
]);

/** What a view calls an item. Undefined for one that views leave out, or whose name a macro's caller gives. */
export function describeItem(node: Node): Pick<Entry, 'kind' | 'keyword' | 'name'> | undefined {
  const [kind, word] = ITEMS.get(node.kind) ?? [];
  const name = node.child('name');
  if (!kind || !name || name.text.startsWith('$')) return undefined;
  const head = node.text.slice(0, name.start - node.start);
  const qualifiers = head.match(/\b(const|async|unsafe)(?=\s)/g) ?? [];
  return { kind, keyword: [...qualifiers, word].join(' '), name: plainName(name.text) };
}

export function writtenVisibility(node: Node): string {
  return node.childOfKind('visibility_modifier')?.text ?? '';
}

/** The visibility that an item of `module` has in effect: a private item of the root is seen by the whole crate. */
export function visibilityIn(module: Module, written: string): Pick<Entry, 'visibility' | 'reach'> {
  if (written === 'pub') return { visibility: 'pub', reach: 'public' };
  const scope = scopeOf(module, /\(\s*(?:in\s+)?([^)]*)\)/.exec(written)?.[1] ?? 'self');
  if (!scope?.parent) return { visibility: 'pub(crate)', reach: 'crate' };
  if (scope === module) return { visibility: 'pub(self)', reach: 'private' };
  if (scope === module.parent) return { visibility: 'pub(super)', reach: 'restricted' };
  return { visibility: `pub(in ${modulePath(scope).replace(/^[^:]+/, 'crate')})`, reach: 'restricted' };
}

/** The path in `pub(in …)` always names a module around the item. */
function scopeOf(module: Module, path: string): Module | undefined {
  const chain = ancestryOf(module).reverse();
  let depth = chain.length - 1;
  for (const segment of path.split('::').map((text) => text.trim())) {
    if (segment === 'crate') depth = 0;
    else if (segment === 'super') depth--;
    else if (segment !== 'self') depth++;
  }
  return chain[depth];
}
