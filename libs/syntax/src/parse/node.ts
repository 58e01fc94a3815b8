import { countWhile } from '@ultrarust/core';
import type { Attribute } from './attributes';
import { lexSpan, type Span, type Token } from './tokens';

const NONE: readonly never[] = [];
/** What chains are made of. None of these declares a name. */
const LINKS = new Set([
  ...['binary', 'call', 'field', 'try', 'await', 'index', 'type_cast'].map((kind) => `${kind}_expression`),
  ...['generic_function', 'bounded_type', 'or_pattern', 'else_clause'],
]);
const LONG_CHAIN = 32;
const topsOfChains = new WeakMap<Node, Node>();

/**
 * A node of the plain tree. Kinds and fields are tree-sitter-rust's, with these differences:
 *
 * - Comments, punctuation and keywords are left out, except an `operator` and the pattern `_`.
 * - Attributes are in `attributes` of the node that they apply to.
 * - Every string is a `string_literal`. Literals, lifetimes, labels and modifiers have no children.
 * - A `macro_invocation` has its path as `macro`, then what could be parsed of its body as `body`
 *   children: expressions, statements or items. The count in `vec![x; n]` is `length`. An arm of
 *   `select!` is an `if let`, and `matches!` holds a `let_condition`.
 * - A `macro_definition` has a `macro_rule` per rule, with what it expands to as `body` children.
 *   A metavariable there is an identifier whose text starts with `$`.
 */
export class Node implements Span {
  parent: Node | undefined = undefined;
  children: readonly Node[] = NONE;
  attributes: readonly Attribute[] = NONE;
  /** Where `tokens` are. */
  tokenSpan: (Span & { tokens?: readonly Token[] }) | undefined = undefined;

  constructor(
    readonly kind: string,
    /** Its role in its parent. */
    public field: string | undefined,
    readonly start: number,
    public end: number,
    private readonly source: string,
  ) {}

  get text(): string {
    return this.source.slice(this.start, this.end);
  }

  /** The tokens of a `macro_invocation`'s body, or of a `macro_rule`'s two sides. Few are ever read, so they are lexed again. */
  get tokens(): readonly Token[] {
    if (!this.tokenSpan) return NONE;
    this.tokenSpan.tokens ??= lexSpan(this.source, this.tokenSpan);
    return this.tokenSpan.tokens;
  }

  child(field: string): Node | undefined {
    return this.children.find((child) => child.field === field);
  }

  childrenOf(field: string): Node[] {
    return this.children.filter((child) => child.field === field);
  }

  childOfKind(kind: string): Node | undefined {
    return this.children.find((child) => child.kind === kind);
  }

  /** The child that holds `offset`. */
  childAt(offset: number): Node | undefined {
    const { children } = this;
    const holds = (child: Node | undefined): boolean =>
      child !== undefined && child.start <= offset && offset < child.end;
    // Only the few children of a node that is made up for a macro may be out of order.
    if (children.length <= 8) return children.find(holds);
    const child = children[countWhile(children.length, (index) => (children[index] as Node).start <= offset) - 1];
    return holds(child) ? child : undefined;
  }

  /** The nearest ancestor of one of these kinds. */
  enclosing(...kinds: string[]): Node | undefined {
    const skipsChains = !kinds.some((kind) => LINKS.has(kind) || kind === 'if_expression');
    let node = this.parent;
    while (node && !kinds.includes(node.kind)) node = (skipsChains ? topOfChain(node) : node).parent;
    return node;
  }

  /** Appends `children`, giving those that have no field yet the field `field`. */
  adopt(children: readonly Node[], field?: string): this {
    for (const child of children) {
      child.parent = this;
      child.field ??= field;
    }
    this.children = this.children === NONE ? children : [...this.children, ...children];
    return this;
  }
}

/**
 * The outermost link of the chain of calls, operators or `else if`s that `node` is directly in, or else `node`.
 * A chain can be thousands deep, so a search upwards from each of its links has to leap it.
 */
export function topOfChain(node: Node): Node {
  let top = node;
  let steps = 0;
  for (; top.parent && isLink(top.parent, top); steps++) {
    const known = steps >= LONG_CHAIN ? topsOfChains.get(top) : undefined;
    top = known ?? top.parent;
  }
  if (steps <= LONG_CHAIN) return top;
  for (let link = node; steps > 0 && link.parent; steps--, link = link.parent) topsOfChains.set(link, top);
  return top;
}

function isLink(outer: Node, inner: Node): boolean {
  return inner.attributes.length === 0 && (LINKS.has(outer.kind) || inner.kind === 'else_clause');
}

/** Visits `root` and all below it in source order, without recursion. Returning `false` skips a node's children. */
export function walk(root: Node, visit: (node: Node) => unknown): void {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false) continue;
    for (let index = node.children.length - 1; index >= 0; index--) pending.push(node.children[index] as Node);
  }
}

/** The node of this kind that starts at `start`. */
export function nodeStartingAt(root: Node, start: number, kind: string): Node | undefined {
  let node: Node | undefined = root;
  while (node && !(node.start === start && node.kind === kind)) node = node.childAt(start);
  return node;
}
