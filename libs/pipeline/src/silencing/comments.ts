import { countWhile, getOrSet } from '@ultrarust/core';
import { lexSpan, type Node, type SourceFile, type Span } from '@ultrarust/syntax';

/** `// ultrarust: allow(rule, …) -- reason` */
export interface Suppression extends Span {
  rules: string[];
  /** Why it silences nothing, whatever it names. */
  fault?: string;
  /** It silences the findings that start in here. */
  covers: Span;
  /** Whether no code comes before it, so that it also covers the findings about the file as a whole. */
  opensFile: boolean;
  /** The node that it stands before, or the innermost around it. */
  node: Node;
}

const MARK = /^\/[/*][ \t]*ultrarusty?[ \t]*:/i;
const FORM = /^\s*allow\s*\(([^()]*)\)\s*(?:--(.*))?$/s;
const ATTRIBUTES_AND_SPACE = /(?:\s+|#!?\s*(?=\[))/y;

const suppressionsByFile = new WeakMap<SourceFile, Suppression[]>();
const stretchesByFile = new WeakMap<SourceFile, Suppression[][]>();
const STRETCH_BITS = 12;

export function suppressionsIn(file: SourceFile): Suppression[] {
  return getOrSet(suppressionsByFile, file, () => findSuppressions(file));
}

function findSuppressions(file: SourceFile): Suppression[] {
  const { text } = file;
  const marked = /ultrarusty?[ \t]*:/i.test(text)
    ? file.tree.comments.filter(({ start, end }) => MARK.test(text.slice(start, end)))
    : [];
  return marked.map((comment) => ({
    ...comment,
    ...read(text.slice(comment.start, comment.end)),
    ...reachOf(comment, file),
  }));
}

/** Those that cover `offset`. They are kept by stretch of text, as a file can hold thousands, and as many findings. */
export function suppressionsAt(file: SourceFile, offset: number): Suppression[] {
  const stretches = getOrSet(stretchesByFile, file, () => byStretch(suppressionsIn(file)));
  return (stretches[offset >> STRETCH_BITS] ?? []).filter(
    ({ covers }) => covers.start <= offset && offset <= covers.end,
  );
}

function byStretch(suppressions: Suppression[]): Suppression[][] {
  const stretches: Suppression[][] = [];
  for (const suppression of suppressions) {
    const { start, end } = suppression.covers;
    for (let index = start >> STRETCH_BITS; index <= end >> STRETCH_BITS; index++) {
      stretches[index] ??= [];
      stretches[index]?.push(suppression);
    }
  }
  return stretches;
}

function read(comment: string): Pick<Suppression, 'rules' | 'fault'> {
  const [whole, names = '', reason = ''] = FORM.exec(comment.replace(MARK, '').replace(/\*\/$/, '')) ?? [];
  const rules = names.split(',').flatMap((name) => name.trim() || []);
  if (whole === undefined || rules.length === 0)
    return { rules, fault: 'This comment is not of the form `ultrarust: allow(rule) -- reason`.' };
  return /[\p{L}\p{N}]/u.test(reason) ? { rules } : { rules, fault: 'This comment gives no reason.' };
}

/** After code it covers its own line. On a line of its own it covers the next item, statement, field or arm. */
function reachOf(comment: Span, { text, tree, lines }: SourceFile): Pick<Suppression, 'covers' | 'opensFile' | 'node'> {
  const lineAt = (offset: number): Span => lines.lineSpan(lines.locate('', offset, offset).line);
  const lineStart = lineAt(comment.start).start;
  const lineEndFrom = (offset: number): number => lineAt(offset).end;
  const next = nextCode(text, comment.end, tree.comments);
  let node = tree.root;
  for (let inner: Node | undefined = node; inner && node.start !== next; inner = inner.childAt(next)) node = inner;
  const opening = tree.root.childAt(next);
  const first = node === tree.root ? (opening?.start === next ? opening : node) : node;
  if (text.slice(lineStart, comment.start).trim() !== '')
    return { covers: { start: lineStart, end: lineEndFrom(comment.end) }, opensFile: false, node: first };
  const startsHere = first.start === next && first !== tree.root;
  return {
    // Within a chain of calls, the next line starts no node, and a finding there may start where the chain does.
    covers: startsHere ? { start: docsAbove(comment, text), end: first.end } : { start: next, end: lineEndFrom(next) },
    opensFile: nextCode(text, 0, tree.comments) === next,
    node: first,
  };
}

/** A finding about an item may stand in its attributes or its documentation, which the comment may follow. */
function docsAbove(comment: Span, text: string): number {
  let start = text.lastIndexOf('\n', comment.start) + 1;
  while (start > 1) {
    const above = text.lastIndexOf('\n', start - 2) + 1;
    if (!/^[ \t]*(\/\/\/|#\[)/.test(text.slice(above, start))) break;
    start = above;
  }
  return start;
}

/** The offset of the first token from `offset` on that is no comment and no attribute. */
function nextCode(text: string, offset: number, comments: Span[]): number {
  let at = offset;
  for (;;) {
    ATTRIBUTES_AND_SPACE.lastIndex = at;
    const [skipped] = ATTRIBUTES_AND_SPACE.exec(text) ?? [];
    const comment = comments[countWhile(comments.length, (index) => (comments[index] as Span).start < at)];
    if (comment?.start === at) at = comment.end;
    else if (skipped === undefined) return at;
    else at = skipped.startsWith('#') ? endOfBrackets(text, at + skipped.length) : at + skipped.length;
  }
}

function endOfBrackets(text: string, start: number): number {
  const [group] = lexSpan(text, { start, end: Math.min(text.length, start + 2000) });
  return group?.end ?? text.length;
}
