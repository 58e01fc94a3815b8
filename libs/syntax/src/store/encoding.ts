import type { Attribute } from '../parse/attributes';
import { spanOf } from '../parse/fragment';
import { Node, walk } from '../parse/node';
import type { SyntaxTree } from '../parse/parse';
import { lexSpan, NO_TOKENS, type Span, type Token } from '../parse/tokens';
import type { Outline, Scope } from '../tree/outline';

/**
 * A parsed file as bytes, for another thread or a later run. It has offsets where the tree has text or
 * tokens, so it is useless without the file, and holds none of its literals.
 *
 * The layout is the lengths of the two JSON parts, the outline's JSON, the tree's JSON, then five numbers for each
 * node in source order: its kind, its field, its start, its end and the number of its children.
 */
export type Encoded = Uint8Array;

/** The start and end of each of a list of spans, or of one run of tokens. */
type Offsets = number[];

interface TreeJson {
  /** Of kinds and fields. 0 stands for no field. */
  names: string[];
  attributes: [node: number, [path: string, span: Offsets, args: Offsets, conditions?: Offsets[]][]][];
  tokens: [node: number, Offsets][];
  comments: Offsets;
  strings: Offsets;
  errors: Offsets;
}

const HEADER_BYTES = 8;
const NUMBERS_PER_NODE = 5;

export function encode({ root, comments, strings, errors }: SyntaxTree, outline: Outline): Encoded {
  const ids = new Map([['', 0]]);
  const idOf = (name = ''): number => ids.get(name) ?? ids.set(name, ids.size).size - 1;
  const numbers: number[] = [];
  const json: TreeJson = {
    names: [],
    attributes: [],
    tokens: [],
    comments: flat(comments),
    strings: flat(strings),
    errors: flat(errors),
  };
  walk(root, (node) => {
    const index = numbers.length / NUMBERS_PER_NODE;
    numbers.push(idOf(node.kind), idOf(node.field), node.start, node.end, node.children.length);
    if (node.tokenSpan) json.tokens.push([index, flat([node.tokenSpan])]);
    if (node.attributes.length > 0)
      json.attributes.push([
        index,
        node.attributes.map((each) => [each.path, flat([each]), runOf(each.arguments), each.conditions?.map(runOf)]),
      ]);
  });
  json.names = [...ids.keys()];

  const outlineJson = JSON.stringify(outline, (key, value) => (key === 'tokens' ? runOf(value) : value));
  const parts = [Buffer.from(outlineJson), Buffer.from(JSON.stringify(json))];
  const header = new Uint32Array(parts.map(({ length }) => length));
  return Buffer.concat([new Uint8Array(header.buffer), ...parts, new Uint8Array(new Int32Array(numbers).buffer)]);
}

export function decodeOutline(encoded: Encoded, text: string): Outline {
  const outline: Outline = JSON.parse(partsOf(encoded).outline.toString());
  const scopes: Scope[] = [outline.scope];
  for (const { calls, modules, macros } of scopes) {
    for (const call of calls) call.tokens = tokensAt(text, call.tokens as unknown as Offsets);
    for (const inner of [...modules.flatMap(({ body }) => body ?? []), ...macros.flatMap(({ rules }) => rules)])
      scopes.push(inner);
  }
  return outline;
}

export function decodeTree(encoded: Encoded, text: string): SyntaxTree {
  const parts = partsOf(encoded);
  const json: TreeJson = JSON.parse(parts.tree.toString());
  // The copy is aligned, as a view of 32-bit numbers must be.
  const nodes = decodeNodes(new Int32Array(new Uint8Array(parts.nodes).buffer), json.names, text);
  for (const [index, offsets] of json.tokens) (nodes[index] as Node).tokenSpan = spans(offsets)[0];
  for (const [index, attributes] of json.attributes) {
    (nodes[index] as Node).attributes = attributes.map(([path, [start = 0, end = 0], args, conditions]): Attribute => {
      const attribute = { path, arguments: tokensAt(text, args), conditional: Boolean(conditions), start, end };
      return conditions ? { ...attribute, conditions: conditions.map((each) => tokensAt(text, each)) } : attribute;
    });
  }
  const strings = spans(json.strings).map(
    ({ start, end }): Token => ({ kind: 'string', text: text.slice(start, end), start, end, children: NO_TOKENS }),
  );
  return { text, root: nodes[0] as Node, comments: spans(json.comments), strings, errors: spans(json.errors) };
}

function decodeNodes(numbers: Int32Array, written: string[], text: string): Node[] {
  // Names from JSON are compared by content. As keys they become the interned strings that rules compare with.
  const names = written.map((name) => Object.keys({ [name]: 0 })[0] || undefined);
  const nodes = new Array<Node>(numbers.length / NUMBERS_PER_NODE);
  // From the last node backwards, a node's children are the topmost of those still without a parent.
  const loose: Node[] = [];
  for (let index = nodes.length - 1; index >= 0; index--) {
    const at = index * NUMBERS_PER_NODE;
    const [kind, field] = [names[numbers[at] as number] as string, names[numbers[at + 1] as number]];
    const node = new Node(kind, field, numbers[at + 2] as number, numbers[at + 3] as number, text);
    const count = numbers[at + 4] as number;
    if (count > 0) {
      const children = loose.splice(loose.length - count, count).reverse();
      for (const child of children) child.parent = node;
      node.children = children;
    }
    loose.push(node);
    nodes[index] = node;
  }
  return nodes;
}

function partsOf(encoded: Encoded): Record<'outline' | 'tree' | 'nodes', Buffer> {
  const bytes = Buffer.from(encoded.buffer, encoded.byteOffset, encoded.length);
  const [outlineLength = 0, treeLength = 0] = new Uint32Array(new Uint8Array(bytes.subarray(0, HEADER_BYTES)).buffer);
  const treeStart = HEADER_BYTES + outlineLength;
  return {
    outline: bytes.subarray(HEADER_BYTES, treeStart),
    tree: bytes.subarray(treeStart, treeStart + treeLength),
    nodes: bytes.subarray(treeStart + treeLength),
  };
}

function flat(list: readonly Span[]): Offsets {
  return list.flatMap(({ start, end }) => [start, end]);
}

function spans(offsets: Offsets): Span[] {
  return Array.from({ length: offsets.length / 2 }, (_, index) => ({
    start: offsets[2 * index] as number,
    end: offsets[2 * index + 1] as number,
  }));
}

function runOf(tokens: readonly Token[]): Offsets {
  return tokens.length === 0 ? [] : flat([spanOf(tokens)]);
}

function tokensAt(text: string, [start, end]: Offsets): readonly Token[] {
  return start === undefined || end === undefined ? NO_TOKENS : lexSpan(text, { start, end });
}
