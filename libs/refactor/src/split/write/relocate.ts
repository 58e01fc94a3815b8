import { dirname, isAbsolute, resolve } from 'node:path';
import { relativePath } from '@ultrarust/core';
import { forEachToken, lex, type Node, type Span, stringValue, type Token } from '@ultrarust/syntax';
import type { Code } from '../read/code';
import { supersAt } from '../read/mentions';
import type { Site } from '../read/site';

export interface Edit extends Span {
  text: string;
}

/** Macros whose argument is a path from the folder of the file that calls them. */
const FILE_MACROS = ['include', 'include_str', 'include_bytes', 'expect_file'];

export function edited(text: string, { start, end }: Span, edits: Edit[]): string {
  let [result, at] = ['', start];
  for (const edit of edits
    .filter((each) => start <= each.start && each.start < end)
    .sort((a, b) => a.start - b.start)) {
    result += text.slice(at, edit.start) + edit.text;
    at = edit.end;
  }
  return result + text.slice(at, end);
}

/** What code needs to mean the same one module further down, and `pub(super)` for `widened`. */
export function editsForDescent({ tokens, comments, text }: Code, site: Site, widened: Set<Node>): Edit[] {
  const edits: Edit[] = [];
  const visit = (siblings: readonly Token[], depth: number): void => {
    for (const [index, token] of siblings.entries()) {
      const { start, end, children } = token;
      const previous = siblings[index - 1]?.text;
      if (previous === 'pub' && children.length === 1 && children[0]?.text === 'super') {
        const above = site.modulePath?.slice(0, -1).join('::') || 'super::super';
        if (depth === 0) edits.push({ start, end, text: above === 'crate' ? '(crate)' : `(in ${above})` });
      } else if (token.text === 'super' && previous !== '::' && supersAt(siblings, index) > depth)
        edits.push({ start, end: start, text: 'super::' });
      else visit(children, siblings[index - 2]?.text === 'mod' ? depth + 1 : depth);
    }
  };
  visit(tokens, 0);
  for (const { start, end } of comments.filter((each) => text.startsWith('///', each.start)))
    for (const link of text.slice(start, end).matchAll(/(?<=\[`?|\](?:\(|: *)(?:\w+@)?)(super|self)::/g)) {
      const at = start + link.index;
      edits.push({ start: at, end: link[1] === 'self' ? at + 'self::'.length : at, text: 'super::' });
    }
  for (const node of widened) {
    const written = node.childOfKind('visibility_modifier');
    edits.push(
      written
        ? { start: written.start, end: written.end, text: 'pub(super)' }
        : { start: node.start, end: node.start, text: 'pub(super) ' },
    );
  }
  return edits;
}

/** Keeps `include_str!` and its like pointing at the same files when `text` goes from one file to another. */
export function withFilesRebased(text: string, from: string, to: string): string {
  if (dirname(from) === dirname(to) || !FILE_MACROS.some((name) => text.includes(`${name}!`))) return text;
  const edits: Edit[] = [];
  const argumentOf = (siblings: readonly Token[], index: number): Token | undefined => {
    const inner = siblings[index + 1]?.text === '!' ? (siblings[index + 2]?.children ?? []) : [];
    return inner[0]?.text === 'concat' ? argumentOf(inner, 0) : inner[0];
  };
  forEachToken(lex(text).tokens, (token, index, siblings) => {
    const literal = FILE_MACROS.includes(token.text) ? argumentOf(siblings, index) : undefined;
    const path = literal?.kind === 'string' ? stringValue(literal.text) : undefined;
    if (!literal || path === undefined || isAbsolute(path)) return;
    const rebased = relativePath(dirname(to), resolve(dirname(from), path)) + (path.endsWith('/') ? '/' : '');
    edits.push({ start: literal.start, end: literal.end, text: JSON.stringify(rebased) });
  });
  return edited(text, { start: 0, end: text.length }, edits);
}

/** Takes one level of indentation off each line that does not start inside a string. */
export function dedented(text: string): string {
  const { strings, tokens } = lex(text);
  const first = tokens[0]?.start ?? 0;
  const indent = /\n([ \t]+)$/.exec(text.slice(0, first))?.[1];
  if (indent === undefined) return text;
  let next = 0;
  return text.replace(new RegExp(`^${indent}`, 'gm'), (match, at: number) => {
    while ((strings[next]?.end ?? Infinity) <= at) next++;
    return (strings[next]?.start ?? Infinity) < at ? match : '';
  });
}
