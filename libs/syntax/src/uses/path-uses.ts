import type { MountedFile } from '../names/mounted-file';
import { segmentsOf, useLeaves } from '../names/paths';
import type { Resolution } from '../names/resolution';
import { plainName } from '../parse/literals';
import { type Node, walk } from '../parse/node';
import type { Span } from '../parse/tokens';
import { loosePathsOf } from './loose-paths';
import { macrosBehind } from './macro-names';

/** A path in the code that names something outside its function. */
export interface PathUse extends Span {
  /** The path itself; or the `use` item, macro call, string or attributed node that holds it. */
  node: Node;
  path: string[];
  /** For an import, the name that it binds, or `*`. */
  binds?: string;
  /** Its definition, in each `cfg`. Never a variable or a generic parameter, and never empty. */
  targets: Resolution[];
}

const PATH_KINDS = new Set(['identifier', 'type_identifier', 'scoped_identifier', 'scoped_type_identifier']);

/**
 * Every path in and below `root`: in imports, types, expressions, patterns, macro bodies, attributes and
 * format strings. `enters` can leave out a node and all that is in it.
 */
export function pathUses(
  mounted: MountedFile,
  root = mounted.file.tree.root,
  enters?: (node: Node) => boolean,
): PathUse[] {
  const uses: PathUse[] = [];
  const add = (node: Node, { start, end }: Span, path: string[], found: Resolution[], binds?: string): void => {
    const macros = node.field === 'macro' || binds ? macrosBehind(path, found, mounted, node) : [];
    const targets = macros.length > 0 ? macros : found.filter(({ kind }) => kind !== 'local' && kind !== 'generic');
    if (targets.length > 0) uses.push({ node, start, end, path, binds, targets });
  };

  walk(root, (node) => {
    if (enters && !enters(node)) return false;
    for (const { span, path, namespace } of loosePathsOf(node))
      add(node, span, path, namespace ? mounted.resolvePath(path, namespace, node) : mounted.resolveAny(path, node));
    if (node.kind === 'use_declaration') {
      for (const { path, name, span } of useLeaves(node.child('argument')))
        add(node, span, path, mounted.resolveAny(path, node), name);
      return false;
    }
    if (node.kind === 'extern_crate_declaration') {
      const name = plainName((node.child('alias') ?? node.child('name'))?.text ?? '');
      const written = plainName(node.child('name')?.text ?? '');
      add(node, node, [written], mounted.resolveAny(name === '_' ? ['', written] : [name], node), name);
      return false;
    }
    const path = PATH_KINDS.has(node.kind) && isReference(node) ? segmentsOf(node) : undefined;
    if (path && !path[0]?.startsWith('$')) add(node, node, path, mounted.resolve(node));
    return true;
  });
  return uses;
}

/** False for a name being declared, and for the start of a longer path. */
function isReference(node: Node): boolean {
  const { parent, field } = node;
  if (!parent) return true;
  if (field === 'name') return parent.kind === 'struct_expression';
  const whole = parent.kind.startsWith('generic_type') && field === 'type' ? parent : node;
  if (whole.field === 'path' && whole.parent?.kind.startsWith('scoped_')) return false;
  return !isBinding(node);
}

function isBinding({ kind, field, parent, text }: Node): boolean {
  if (kind !== 'identifier' || field === 'type' || field === 'condition' || /^\p{Lu}/u.test(text)) return false;
  return field === 'pattern' || /(?<!range)_pattern$|^closure_parameters$/.test(parent?.kind ?? '');
}
