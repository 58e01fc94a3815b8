import { type Anchor, type Draft, nameOf, sha256 } from '@ultrarust/core';
import { lexSpan, type Node, type Span, type Token } from '@ultrarust/syntax';
import type { MaskedFile } from './masked-file';

const MOST_WORDS = 32;
/** Enough text for that many words, so that a finding about a huge item costs no more than another. */
const MOST_CHARACTERS = 4000;
/** What is known by its head, so that an edit to its body does not make it another. */
const HAS_BODY = /^(pub|fn|async|unsafe|const|extern|impl|struct|enum|union|trait|mod|loop|match|if|for|while)$/;
const HOLDS_STATEMENTS =
  /^(block|source_file|match_block|\w*declaration_list|enum_variant_list|field_initializer_list)$/;

/** Says what a finding is about in terms that moving lines and reformatting leave as they are. */
export function anchorOf(draft: Draft, file: MaskedFile): Anchor {
  const digest = (parts: unknown[], length: number): string => sha256(JSON.stringify(parts)).slice(0, length);
  if (draft.subject !== undefined) return { code: digest([nameOf(draft), draft.subject], 16) };
  const span = {
    start: file.lines.offsetOf(draft.line, draft.col),
    end: file.lines.offsetOf(draft.endLine, draft.endCol),
  };
  const around = file.tree ? nodesAround(file.tree.root, span.start) : [];
  // rustfmt puts braces around a closure's or an arm's body, and takes them away.
  const statement = around.findLast(
    ({ parent }) => HOLDS_STATEMENTS.test(parent?.kind ?? '') && !isOptionalBlock(parent),
  );
  const path = around.flatMap(nameIn);
  return {
    code: digest([nameOf(draft), wordsOf(file.text, span)], 16),
    item: path.join('::'),
    statement: digest(wordsOf(file.text, statement ?? file.lines.lineSpan(draft.line)), 6),
  };
}

/** Outermost first. The inner links of a chain are left out: it can be thousands deep, and names nothing. */
function nodesAround(root: Node, offset: number): Node[] {
  const around: Node[] = [];
  for (let node: Node | undefined = root; node; node = node.childAt(offset))
    if (!isLink(node) || !isLink(node.parent)) around.push(node);
  return around;
}

function isLink(node: Node | undefined): boolean {
  return node?.kind === 'call_expression' || node?.kind === 'field_expression' || node?.kind === 'binary_expression';
}

function isOptionalBlock(block: Node | undefined): boolean {
  return block?.children.length === 1 && ['closure_expression', 'match_arm'].includes(block.parent?.kind ?? '');
}

function nameIn(node: Node): string[] {
  if (node.kind === 'impl_item') return node.child('type')?.text.match(/[\p{L}\p{N}_]+/u) ?? [];
  return /_item$|^macro_definition$/.test(node.kind) ? node.childrenOf('name').map(({ text }) => text) : [];
}

/** Punctuation is left out with the layout, since a formatter adds and drops commas, brackets and semicolons. */
function wordsOf(text: string, { start, end }: Span): string[] {
  const tokens = lexSpan(text, { start, end: Math.min(end, start + MOST_CHARACTERS) });
  const body = HAS_BODY.test(tokens[0]?.text ?? '') ? tokens.findIndex((token) => token.text === '{') : -1;
  const words: string[] = [];
  const pending: Token[] = (body === -1 ? tokens : tokens.slice(0, body)).toReversed();
  for (let token = pending.pop(); token && words.length < MOST_WORDS; token = pending.pop()) {
    if (token.kind === 'group') for (const child of token.children.toReversed()) pending.push(child);
    else if (token.kind !== 'punct') words.push(token.text.replaceAll(/\s|\\\r?\n/g, ''));
  }
  return words;
}
