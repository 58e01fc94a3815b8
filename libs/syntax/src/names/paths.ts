import { plainName } from '../parse/literals';
import type { Node } from '../parse/node';
import type { Span } from '../parse/tokens';

const SEGMENT_KINDS = [
  'identifier',
  'type_identifier',
  'shorthand_field_identifier',
  'primitive_type',
  'self',
  'super',
];

/**
 * The names in a path, without generic arguments. A leading `::` is an empty first name, and
 * `<T as Trait>::f` reads as `T::f`. Undefined if the node is no path.
 */
export function segmentsOf(node: Node | undefined): string[] | undefined {
  if (!node) return undefined;
  // In a macro's definition this is `$crate`.
  if (node.kind === 'crate') return ['crate'];
  if (SEGMENT_KINDS.includes(node.kind)) return node.text === '_' ? undefined : [plainName(node.text)];
  switch (node.kind) {
    case 'scoped_identifier':
    case 'scoped_type_identifier': {
      const prefix = node.child('path');
      const [head, name] = [prefix ? segmentsOf(prefix) : [''], segmentsOf(node.child('name'))];
      return head && name && [...head, ...name];
    }
    case 'generic_type':
    case 'generic_type_with_turbofish':
    case 'generic_function':
    case 'bracketed_type':
    case 'qualified_type':
      return segmentsOf(node.children[0]);
    default:
      return undefined;
  }
}

export interface UseLeaf {
  path: string[];
  /** The name that it binds, or `*`. */
  name: string;
  /** Of its own part of the `use` item. */
  span: Span;
}

/** Flattens the argument of a `use` item. */
export function useLeaves(node: Node | undefined, prefix: string[] = []): UseLeaf[] {
  if (!node) return [];
  const after = (path: Node | undefined): string[] => [...prefix, ...(segmentsOf(path) ?? [])];
  const span = { start: node.start, end: node.end };
  switch (node.kind) {
    case 'use_list':
      return node.children.flatMap((child) => useLeaves(child, prefix));
    case 'scoped_use_list':
      return useLeaves(node.child('list'), node.child('path') ? after(node.child('path')) : [...prefix, '']);
    case 'use_wildcard':
      return [{ path: after(node.children[0]), name: '*', span }];
    default: {
      const written = after(node.kind === 'use_as_clause' ? node.child('path') : node);
      const path = written.length > 1 && written.at(-1) === 'self' ? written.slice(0, -1) : written;
      return [{ path, name: plainName(node.child('alias')?.text ?? path.at(-1) ?? '_'), span }];
    }
  }
}
