import type Parser from 'tree-sitter';
import { parseNative } from './native';
import { Node } from './node';
import type { Span } from './tokens';

/** A tree-sitter parse. It stays in this file: nothing else sees a tree-sitter node. */
export interface RawParse {
  hasErrors: boolean;
  /** Copies the tree out. `shift` turns an offset in the parsed text into one in `source`. */
  toNodes(source: string, shift: number, onNode: (node: Node) => void): { root: Node; errors: Span[] };
}

interface Kind {
  name: string;
  /** Punctuation or a keyword. */
  anonymous: boolean;
  leaf: boolean;
}

const LEAF =
  /identifier$|_literal$|^(lifetime|label|self|super|crate|primitive_type|token_tree|\w+_(specifier|modifiers?))$/;
const COMPOUND = ['scoped_identifier', 'scoped_type_identifier', 'negative_literal'];
const DROPPED = ['token_tree', 'empty_statement'];
const HAS_OPERATOR = ['binary_expression', 'compound_assignment_expr'];

// Each read of the cursor crosses into native code, so names are looked up once per id.
const kinds: Kind[] = [];
const fields: (string | undefined)[] = [];

export function parseRaw(text: string): RawParse {
  const tree = parseNative(text);
  const hasErrors = tree.rootNode.hasError;
  return { hasErrors, toNodes: (source, shift, onNode) => copyTree(tree.walk(), hasErrors, source, shift, onNode) };
}

function copyTree(
  cursor: Parser.TreeCursor,
  hasErrors: boolean,
  source: string,
  shift: number,
  onNode: (node: Node) => void,
): { root: Node; errors: Span[] } {
  const root = new Node('source_file', undefined, 0, source.length, source);
  const errors: Span[] = [];
  const here = (): Span => ({ start: cursor.startIndex + shift, end: cursor.endIndex + shift });
  if (hasErrors && cursor.nodeType === 'ERROR') errors.push(here());

  let parent = root;
  let siblings: Node[] = [];
  const outer: Node[][] = [];
  for (let more = cursor.gotoFirstChild(); more; ) {
    const kind = kindAt(cursor);
    if (hasErrors && (kind.name === 'ERROR' || cursor.nodeIsMissing)) errors.push(here());
    const kept = kind.anonymous
      ? kind.name === '_' || HAS_OPERATOR.includes(parent.kind)
      : !DROPPED.includes(kind.name);
    if (kept) {
      const node = new Node(kind.name, fieldAt(cursor), cursor.startIndex + shift, cursor.endIndex + shift, source);
      node.parent = parent;
      siblings.push(node);
      onNode(node);
      if (!kind.leaf && cursor.gotoFirstChild()) {
        outer.push(siblings);
        parent = node;
        siblings = [];
        continue;
      }
    }
    while (more && !cursor.gotoNextSibling()) {
      // The copy has no spare capacity, which an array that was pushed to keeps.
      if (siblings.length > 0) parent.children = siblings.slice();
      more = parent !== root && cursor.gotoParent();
      parent = parent.parent ?? root;
      siblings = outer.pop() ?? [];
    }
  }
  return { root, errors };
}

function kindAt(cursor: Parser.TreeCursor): Kind {
  // The id of an error node is 65,535, which would make the table sparse.
  const id = (cursor.nodeTypeId + 1) & 0xffff;
  const known = kinds[id];
  if (known) return known;
  const name = cursor.nodeType;
  const anonymous = !cursor.nodeIsNamed;
  kinds[id] = { name, anonymous, leaf: anonymous || (LEAF.test(name) && !COMPOUND.includes(name)) };
  return kinds[id];
}

function fieldAt(cursor: Parser.TreeCursor): string | undefined {
  const id = cursor.currentFieldId;
  if (!id) return undefined;
  fields[id] ??= cursor.currentFieldName;
  return fields[id];
}
