import { LineIndex, UserError } from '@ultrarust/core';
import { lex, type Span } from '@ultrarust/syntax';

/** The planner's invariant: each comment and each string of several lines in `before` is still in `after`. */
export function requireNothingLost(before: string, after: string[], shownAs: string): void {
  const counts = new Map<string, number>();
  for (const { key } of after.flatMap(keptSpansOf)) counts.set(key, (counts.get(key) ?? 0) + 1);
  for (const { key, noun, start, end } of keptSpansOf(before)) {
    const count = counts.get(key) ?? 0;
    counts.set(key, count - 1);
    if (count > 0) continue;
    const { line } = new LineIndex(before).locate(shownAs, start, end);
    throw new UserError(
      `${shownAs}:${line}: the split would lose this ${noun}, which is a bug in UltraRust. Nothing was changed.`,
    );
  }
}

/** A comment may be indented anew, and a doc link may gain a `super::`. */
function keptSpansOf(text: string): (Span & { key: string; noun: string })[] {
  const { comments, strings } = lex(text);
  return [
    ...comments.map((span) => ({
      ...span,
      noun: 'comment',
      key: text.slice(span.start, span.end).replace(/\s|\b(super|self)::/g, ''),
    })),
    ...strings
      .filter((token) => token.text.includes('\n'))
      .map(({ start, end, text: key }) => ({ start, end, noun: 'string', key })),
  ];
}
