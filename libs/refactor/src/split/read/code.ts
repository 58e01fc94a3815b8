import { countWhile, getOrSet } from '@ultrarust/core';
import {
  findBinding,
  findGeneric,
  lex,
  type Node,
  parseRust,
  plainName,
  type Span,
  type SyntaxTree,
  type Token,
  useLeaves,
  walk,
} from '@ultrarust/syntax';
import { extentOf, type Gate, gateOf, gateWithin } from './gates';
import { type Mention, mentionsIn, type Viewpoint } from './mentions';

/** A file, with all that it may name outside its own functions. */
export interface Code extends SyntaxTree {
  tokens: Token[];
  mentions: Mention[];
}

const PATTERN = /(?<!range)_pattern$|^closure_parameters$/;

export function readCode(text: string, viewpoint: Viewpoint): Code {
  const tree = parseRust(text);
  const { tokens } = lex(text);
  const gates: (Span & { gate: Gate })[] = [];
  const local = new Set<number>();
  const declared = new Map<Node, Set<string>>();
  walk(tree.root, (node) => {
    if (node !== tree.root && (node.attributes.length > 0 || node.kind === 'macro_invocation')) {
      const { start, end } = extentOf(node);
      const own = gateOf(node, text);
      if (own.length > 0) gates.push({ start, end, gate: own });
      const within = gateWithin(node);
      if (within.length > 0) gates.push({ start: node.child('macro')?.end ?? start, end, gate: within });
    }
    if (node.kind.endsWith('identifier') && node.children.length === 0 && isLocal(node, declared))
      local.add(node.start);
  });
  const mentions = mentionsIn(tokens, viewpoint).filter(({ kind, at }) => kind !== 'name' || !local.has(at));
  for (const mention of mentions) mention.gate = [];
  for (const { start, end, gate } of gates)
    for (const mention of mentionsWithin(mentions, { start, end })) mention.gate = [...mention.gate, ...gate];
  return { ...tree, tokens, mentions };
}

export function mentionsWithin(mentions: Mention[], { start, end }: Span): Mention[] {
  const firstFrom = (offset: number): number =>
    countWhile(mentions.length, (index) => (mentions[index]?.at ?? 0) < offset);
  return mentions.slice(firstFrom(start), firstFrom(end));
}

/** Whether a name is being declared, or means something that is declared nearer than the file's top level. */
function isLocal(node: Node, declared: Map<Node, Set<string>>): boolean {
  const { kind, field, parent } = node;
  if (!parent) return false;
  if (kind.endsWith('field_identifier') || field === 'alias') return true;
  if (field === 'name') return parent.kind !== 'struct_expression';
  const name = plainName(node.text);
  const isCapital = /^\p{Lu}/u.test(name);
  if (isCapital && findGeneric(node, name)) return true;
  if (!isCapital && kind === 'identifier' && field !== 'path' && field !== 'macro') {
    const binds = field === 'pattern' || (PATTERN.test(parent.kind) && field !== 'condition' && field !== 'type');
    if (binds || findBinding(node, name)) return true;
  }
  if (field === 'macro' || (field === 'path' && (!isCapital || node.enclosing('use_declaration')))) return false;
  for (let outer: Node | undefined = parent; outer; outer = outer.parent) {
    if (outer.kind !== 'block' && outer.parent?.kind !== 'mod_item') continue;
    const names = getOrSet(declared, outer, () => namesDeclaredIn(outer));
    if (names.has(name)) return true;
  }
  return false;
}

function namesDeclaredIn(block: Node): Set<string> {
  const unconditional = block.children.filter(({ attributes }) => !attributes.some(({ path }) => path === 'cfg'));
  return new Set(
    unconditional.flatMap((node) => {
      if (node.kind === 'use_declaration') return useLeaves(node.child('argument')).map(({ name }) => name);
      return node.kind.endsWith('_item') ? [plainName(node.child('name')?.text ?? '')] : [];
    }),
  );
}
