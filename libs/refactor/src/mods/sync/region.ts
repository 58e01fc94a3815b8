import { UserError } from '@ultrarust/core';
import { lex, type Node, type SourceFile, type Span } from '@ultrarust/syntax';

/** The newest format of a region. The first marker names it, and what follows the number is free text. */
const VERSION = 1;
const BEGIN = `// begin ultrarust mods v${VERSION}: \`ultrarust mods sync\` rewrites these lines`;
const END = '// end ultrarust mods';
const MARKER = /^\/\/\s*(begin|end) ultrarust mods\b(?: v(\d+)\b)?/;

/** The file's region, from the start of its first marker to the end of its last. Throws if it cannot safely be replaced. */
export function findRegion(file: SourceFile): Span | undefined {
  const { text, comments, root } = file.tree;
  const fault = (at: Span, message: string): UserError =>
    new UserError(`${file.name}:${file.locate(at).line}: ${message}`);
  const markers = comments.flatMap((span) => {
    const [, kind, version] = MARKER.exec(text.slice(span.start, span.end)) ?? [];
    return kind === undefined ? [] : [{ ...span, kind, version }];
  });
  const [begin, end, extra] = markers;
  if (!begin) return undefined;
  if (begin.kind !== 'begin')
    throw fault(begin, `this marker ends no region. Put \`${BEGIN}\` above it, or delete it.`);
  if (Number(begin.version) > VERSION)
    throw fault(begin, `this region has format v${begin.version}, which needs a newer UltraRust.`);
  if (Number(begin.version) !== VERSION) throw fault(begin, `this marker is damaged. It should read \`${BEGIN}\`.`);
  if (end?.kind !== 'end') throw fault(begin, `this region has no end. Put \`${END}\` after its last line.`);
  if (extra) throw fault(extra, 'a file can have only one region. Delete this marker.');
  for (const marker of markers) {
    const isInItem = root.children.some((item) => item.start < marker.start && marker.start < item.end);
    if (isInItem || text.slice(text.lastIndexOf('\n', marker.start) + 1, marker.start).trim() !== '')
      throw fault(marker, 'a marker must have a line of its own, outside any item.');
  }
  const foreign = root.children.find((item) => begin.start < item.start && item.start < end.start && !isWritten(item));
  if (foreign) throw fault(foreign, 'this item is in the region, where a sync would delete it. Move it out.');
  return { start: begin.start, end: end.end };
}

/** Whether it is of a kind that a sync writes. */
function isWritten(item: Node): boolean {
  if (item.kind === 'mod_item') return item.child('body')?.children.every(isWritten) ?? true;
  if (item.kind === 'use_declaration') return /^(self|super)::/.test(item.child('argument')?.text ?? '');
  return item.kind === 'empty_statement' || item.text.startsWith('compile_error!');
}

/** The text with these lines as its region. No byte outside the region changes. */
export function withRegion(text: string, region: Span | undefined, lines: string): string {
  const at = region?.start ?? endOfHeader(text);
  const eol = /\r?\n/.exec(text.slice(at))?.[0] ?? /\r?\n/.exec(text)?.[0] ?? '\n';
  const block = [BEGIN, ...(lines === '' ? [] : lines.split('\n')), END].join(eol);
  if (region) return text.slice(0, region.start) + block + text.slice(region.end);
  const rest = text.slice(at);
  // After a header, the rest still has that header's line break.
  const wanted = rest.trim() === '' ? 1 : 2;
  const present = /^(\r?\n)*/.exec(rest)?.[0].replaceAll('\r', '').length ?? 0;
  return text.slice(0, at) + eol.repeat(at === 0 ? 0 : 2) + block + eol.repeat(Math.max(wanted - present, 0)) + rest;
}

/** After the shebang, the inner docs and attributes, and opening comments that belong to no item. */
function endOfHeader(text: string): number {
  const { tokens, comments } = lex(text);
  let next = 0;
  while (tokens[next]?.text === '#' && tokens[next + 1]?.text === '!') next += 3;
  const leading = comments.filter(({ start }) => start < (tokens[next]?.start ?? text.length));
  const inner = leading.filter(({ start }) => /^(\/[/*]|#)!/.test(text.slice(start, start + 3)));
  let end = Math.max(tokens[next - 1]?.end ?? 0, inner.at(-1)?.end ?? 0);
  const isHeaded = end > 0;
  for (const comment of leading.filter(({ start }) => start >= end)) {
    if (/^\/(\/\/(?!\/)|\*\*(?![*/]))/.test(text.slice(comment.start, comment.end))) break;
    const isOnSameLine = end > 0 && !text.slice(end, comment.start).includes('\n');
    const standsAlone = /^(\s*$|[ \t]*\r?\n\s*\n)/.test(text.slice(comment.end));
    if (isOnSameLine || (!isHeaded && standsAlone)) end = comment.end;
  }
  return end === 0 ? 0 : end + (/^[ \t]*(?=\r?\n)/.exec(text.slice(end))?.[0].length ?? 0);
}
