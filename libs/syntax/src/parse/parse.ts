import { type Context, parseCleanly, parseLeniently } from './fragment';
import { dropInteriors } from './interiors';
import { parseMacroBodies } from './macro-bodies';
import { requireShallow } from './nesting';
import type { Node } from './node';
import { applyRewrites, blank } from './rewrite';
import { type Lexed, lexWithinLimits, type Span, type Token } from './tokens';

export interface SyntaxTree {
  text: string;
  /** A `source_file`. */
  root: Node;
  comments: Span[];
  /** Every string literal, also those in attributes and in macro bodies that are not Rust. */
  strings: Token[];
  /** What was not understood. The rest of the tree is good. */
  errors: Span[];
}

/**
 * Parses a file of Rust. Faults in the text come back in `errors`. It throws only a `PastLimit`.
 * A caller with no use for most macro bodies can save their time with `wantsBody`.
 */
export function parseRust(text: string, wantsBody?: (body: string) => boolean): SyntaxTree {
  return parseLexed(text, lexForParser(text), [], wantsBody);
}

/** Like `parseRust`, and far quicker, but parameters, fields and function bodies are empty unless they bear on the module tree. */
export function parseDeclarations(text: string): SyntaxTree {
  const lexed = lexForParser(text);
  return parseLexed(text, lexed, dropInteriors(lexed.tokens));
}

function lexForParser(text: string): Lexed {
  const lexed = lexWithinLimits(text);
  requireShallow(lexed.tokens);
  return lexed;
}

function parseLexed(
  text: string,
  { tokens, comments, strings, unclosed }: Lexed,
  dropped: Span[],
  wantsBody?: (body: string) => boolean,
): SyntaxTree {
  // Only the extent of a string matters to the grammar, and its error recovery would read the content as code.
  const emptied = strings.map(({ start, end }) => ({ start, end, text: `${'"'.padEnd(end - start - 1)}"` }));
  const code = applyRewrites(text, { start: 0, end: text.length }, [
    ...[...dropped, ...comments].map((span) => blank(span)),
    ...emptied,
  ]);
  const context: Context = { text, code, macros: [], metavariables: undefined };
  const asFile = { before: '', after: '' };
  // A file for `include!` may be one expression.
  const asExpression = { before: '', after: ';' };
  const clean = parseCleanly(context, tokens, [asFile, asExpression]);
  const { root, errors } = clean ? { root: clean, errors: [] } : parseLeniently(context, tokens);
  parseMacroBodies(context, wantsBody);
  // The grammar sees nothing of comments, attributes and macro bodies, so it misses one that never ends.
  return { text, root, comments, strings, errors: errors.length === 0 && unclosed ? [unclosed] : mergeSpans(errors) };
}

/** Spans arrive in source order, outermost first. */
function mergeSpans(spans: Span[]): Span[] {
  const merged: Span[] = [];
  for (const span of spans) {
    const last = merged.at(-1);
    if (last && span.start <= last.end) last.end = Math.max(last.end, span.end);
    else merged.push({ ...span });
  }
  return merged;
}
