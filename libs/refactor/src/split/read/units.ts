import { macroName, type Node, plainName, type Span, segmentsOf } from '@ultrarust/syntax';
import { hasToken } from '../../tokens';
import { type Code, mentionsWithin } from './code';
import { extentOf, type Gate, gateOf, gateWithin, isTestAttribute } from './gates';
import type { Mention } from './mentions';

/** What moves as one piece of text: an item or a method, with the comments before it and the one at its end. */
export interface Unit extends Span {
  node: Node;
  lines: number;
  /** For people: an item's name, an impl's type, or the first argument of a macro call. */
  name: string;
  /** What it adds to the module's names. */
  declares: string[];
  /** What `Self` means in it. */
  selfType: string | undefined;
  gate: Gate;
  mentions: Mention[];
  /** The comments before it. */
  lead: string;
  isTest: boolean;
  /** For a method that is placed on its own, its impl. */
  within?: Unit;
}

const DECLARING_WORDS = ['struct', 'enum', 'union', 'trait', 'type', 'fn', 'const', 'static', 'ref', 'mod'];

/** The units among `nodes`, which tile the text from `start` to the last one's end. */
export function unitsOf(code: Code, nodes: readonly Node[], start: number, within?: Unit): Unit[] {
  const items = nodes.filter(({ kind }) => kind !== 'empty_statement');
  let from = start;
  return items.map((item, index) => {
    const node = item.kind === 'expression_statement' ? (item.children[0] ?? item) : item;
    if (node !== item) node.attributes = [...item.attributes, ...node.attributes];
    const next = items[index + 1];
    const span = { start: from, end: endOfLine(code, item.end, next ? extentOf(next).start : Infinity) };
    from = span.end;
    const name = nameOf(node);
    return {
      ...span,
      node,
      name,
      lines: countLines(code.text.slice(span.start, span.end)),
      declares: within ? [] : declaredBy(node),
      selfType: within?.selfType ?? (node.kind === 'impl_item' ? name : undefined),
      gate: [...(within?.gate ?? []), ...gateOf(node, code.text)],
      mentions: mentionsWithin(code.mentions, span),
      lead: code.text.slice(span.start, extentOf(node).start),
      isTest: node.attributes.some(isTestAttribute),
      within,
    };
  });
}

export function methodsOf(code: Code, impl: Unit): Unit[] {
  const body = impl.node.child('body');
  const [first] = body?.children ?? [];
  return body && first
    ? unitsOf(code, body.children, endOfLine(code, body.start + 1, extentOf(first).start), impl)
    : [];
}

/** Where the file's own docs, inner attributes and opening comments end. */
export function endOfHeader(code: Code): number {
  const { root, text, comments } = code;
  const limit = root.children[0] ? extentOf(root.children[0]).start : text.length;
  const opening = comments.filter(({ end }) => end <= limit);
  const inner = [
    ...root.attributes,
    ...opening.filter(({ start }) => /^(\/[/*]!|#!)/.test(text.slice(start, start + 3))),
  ];
  const licence = opening.find(({ end }) => /^\n\s*\n/.test(text.slice(end, end + 40)));
  const last = inner.length > 0 ? Math.max(...inner.map(({ end }) => end)) : licence?.end;
  return last === undefined ? 0 : endOfLine(code, last, limit);
}

/** Passes over a `;` and comments on the same line. */
function endOfLine({ text, comments }: Code, offset: number, limit: number): number {
  let at = offset;
  while (at < limit) {
    if (text[at] === '\n') return at + 1;
    const comment = text[at] === '/' ? comments.find(({ start }) => start === at) : undefined;
    if (comment) at = comment.end;
    else if (/[ \t;]/.test(text.charAt(at))) at++;
    else break;
  }
  return at;
}

export function countLines(text: string): number {
  return text.split('\n').length - (text.endsWith('\n') || text === '' ? 1 : 0);
}

export function visibilityOf(node: Node): string {
  const written = node.childOfKind('visibility_modifier')?.text ?? '';
  return /^pub\s*\(\s*self\s*\)$/.test(written) ? '' : written;
}

export function typeNameOf(type: Node | undefined): string {
  if (!type) return '';
  return segmentsOf(type)?.at(-1) ?? typeNameOf(type.child('type') ?? type.child('trait') ?? type.child('element'));
}

function nameOf(node: Node): string {
  if (node.kind === 'impl_item') return typeNameOf(node.child('type'));
  if (node.kind !== 'macro_invocation') return plainName(node.child('name')?.text ?? '');
  const [first] = node.childrenOf('body');
  if (first?.kind.endsWith('_item')) return nameOf(first);
  return declaredBy(node)[0] ?? node.tokens.find(({ kind }) => kind === 'word')?.text ?? macroName(node);
}

function declaredBy(node: Node): string[] {
  if (node.kind === 'foreign_mod_item') return node.child('body')?.children.flatMap(declaredBy) ?? [];
  if (node.kind === 'extern_crate_declaration') return [(node.child('alias') ?? node.child('name'))?.text ?? ''];
  if (node.kind === 'expression_statement') return node.children.flatMap(declaredBy);
  if (node.kind !== 'macro_invocation') {
    const name = node.kind.endsWith('_item') ? node.child('name')?.text : undefined;
    return name === undefined || name === '_' ? [] : [plainName(name)];
  }
  const body = node.childrenOf('body');
  if (gateWithin(node).length > 0 && body.length > 0) return body.flatMap(declaredBy);
  // As in `bitflags!`, `thread_local!` and `pin_project!`.
  return node.tokens.flatMap(({ kind, text }, index) =>
    kind === 'word' && DECLARING_WORDS.includes(node.tokens[index - 1]?.text ?? '') && !DECLARING_WORDS.includes(text)
      ? [plainName(text)]
      : [],
  );
}

export function hasWord(node: Node, word: string): boolean {
  return [node, ...node.children].some(({ tokens }) => hasToken(tokens, word));
}
