import type { Node, Span } from '@ultrarust/syntax';
import type MagicString from 'magic-string';

/** With the `;` that follows a macro call. */
export function itemSpan({ start, end }: Span, text: string): Span {
  return { start, end: end + (/^\s*;/.exec(text.slice(end))?.[0].length ?? 0) };
}

/** The indentation of the line that holds `offset`. */
export function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', offset) + 1))?.[0] ?? '';
}

/** Each `#[…]` on an item once, though a `cfg_attr` stands for several attributes. */
export function uniqueAttributes(node: Node): Span[] {
  const statement = node.parent?.kind === 'expression_statement' ? node.parent.attributes : [];
  const all = [...statement, ...node.attributes];
  return all.filter(({ start }, index) => all.findIndex((other) => other.start === start) === index);
}

/** Takes the line too if nothing else is on it, and a blank line that would then be one too many. */
export function removeLines(editor: MagicString, { start, end }: Span): void {
  const text = editor.original;
  const lineStart = text.lastIndexOf('\n', start) + 1;
  const [after = '', lineBreak, blank = ''] = /^[ \t]*(?:(\r?\n)(\r?\n)?)?/.exec(text.slice(end)) ?? [];
  if (lineBreak === undefined || text.slice(lineStart, start).trim() !== '') {
    editor.remove(start, end + (lineBreak === undefined ? after.length : 0));
    return;
  }
  const followsBlank = /(^|\n\r?\n)$/.test(text.slice(0, lineStart));
  editor.remove(lineStart, end + after.length - (followsBlank ? 0 : blank.length));
}
