import { LIMITS, PastLimit } from './limits';

/** Offsets into a file's text, in UTF-16 units. The end is exclusive. */
export interface Span {
  start: number;
  end: number;
}

export interface Token extends Span {
  /** A `word` is an identifier or a keyword. A `literal` is a number or a character. */
  kind: 'word' | 'lifetime' | 'string' | 'literal' | 'punct' | 'group';
  /** For a group, its opening bracket. */
  text: string;
  /** What a group holds. Empty for other tokens. */
  children: readonly Token[];
}

export interface Lexed {
  tokens: Token[];
  comments: Span[];
  strings: Token[];
  /** The start of a bracket or comment that is never closed, and so holds the rest of the text. */
  unclosed?: Span;
}

export const NO_TOKENS: readonly Token[] = [];
const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' };

const SHEBANG = /#!(?!\s*\[)[^\n]*/y;
const SPACE = /[\s\u0085\u200e\u200f]+/y;
const LINE_COMMENT = /[^\r\n]*(?:\r(?!\n)[^\r\n]*)*/y;
const COMMENT_MARK = /\/\*|\*\//g;
const STRING_START = /[bc]?(?:r#{0,255})?"/y;
const QUOTE_OR_ESCAPE = /"|\\[\s\S]/g;
const CHARACTER = /b?'(?:[^'\\\n]|\\[^\n][^'\n]*)'/uy;
const LIFETIME = /'(?:r#)?[_\p{XID_Start}]\p{XID_Continue}*/uy;
const WORD = /(?:r#)?[_\p{XID_Start}]\p{XID_Continue}*/uy;
const NUMBER = /0[xob]\w*|\d[\d_]*(?:\.\d[\d_]*|\.(?![._\p{XID_Start}]))?(?:[eE][-+]?[\d_]+)?\w*/uy;
// `<` and `>` stay single, since `>>` may close two lists of generics.
const PUNCT = /::|=>|->|\.\.[.=]?|&&|\|\||[-+*/%^&|=!<>]=|[\s\S]/uy;

/**
 * Splits Rust source into nested tokens, as rustc does before it parses. It accepts any text:
 * a stray bracket is punctuation, and an open one runs to the end of the file.
 */
export function lex(text: string): Lexed {
  return lexPart(text, { start: 0, end: text.length });
}

/** Like `lex`, but throws as soon as there are too many tokens or open brackets, before they fill the memory. */
export function lexWithinLimits(text: string): Lexed {
  return lexPart(text, { start: 0, end: text.length }, true);
}

/** The tokens of a span that holds whole ones. */
export function lexSpan(text: string, span: Span): Token[] {
  return lexPart(text, span).tokens;
}

function lexPart(text: string, part: Span, isLimited = false): Lexed {
  const lexed: Lexed = { tokens: [], comments: [], strings: [] };
  const open: { group: Token; siblings: Token[] }[] = [];
  let siblings = lexed.tokens;
  let at = part.start;
  let count = 0;
  /** The ends of strings that the rest of the text lacks. To search again would be quadratic. */
  const absent: string[] = [];

  const endOf = (pattern: RegExp): number => {
    pattern.lastIndex = at;
    return pattern.test(text) ? pattern.lastIndex : 0;
  };
  const endOfString = (): number => {
    const content = endOf(STRING_START);
    if (content === 0) return 0;
    const raw = text.slice(at, content - 1).split('r')[1];
    const closer = raw === undefined ? '' : `"${raw}`;
    const end = absent.includes(closer) ? 0 : endOfContent(text, content, closer);
    if (end === 0 && !absent.includes(closer)) absent.push(closer);
    return end;
  };
  const take = (kind: Token['kind'], pattern: RegExp): boolean => takeUpTo(kind, endOf(pattern));
  const takeUpTo = (kind: Token['kind'], end: number): boolean => {
    if (end === 0) return false;
    count++;
    const token = { kind, text: text.slice(at, end), start: at, end, children: NO_TOKENS };
    siblings.push(token);
    if (kind === 'string') lexed.strings.push(token);
    at = end;
    return true;
  };
  const takeComment = (end: number): void => {
    lexed.comments.push({ start: at, end });
    at = end;
  };
  const takeBlockComment = (): void => {
    const end = endOfBlockComment(text, at);
    if (end === undefined) lexed.unclosed = { start: at, end: at + 2 };
    takeComment(end ?? text.length);
  };

  if (at === 0 && endOf(SHEBANG) > 0) takeComment(endOf(SHEBANG));
  while (at < part.end) {
    if (isLimited && count + lexed.comments.length > LIMITS.tokens) throw new PastLimit('tokens');
    const char = text.charAt(at);
    if (char === ' ' || char === '\n') at++;
    else if (char === '/' && text[at + 1] === '/') takeComment(endOf(LINE_COMMENT));
    else if (char === '/' && text[at + 1] === '*') takeBlockComment();
    else if (char === '(' || char === '[' || char === '{') {
      if (isLimited && open.length === LIMITS.nesting) throw new PastLimit('nesting', at);
      count++;
      const children: Token[] = [];
      const group: Token = { kind: 'group', text: char, start: at++, end: text.length, children };
      siblings.push(group);
      open.push({ group, siblings });
      siblings = children;
    } else if (char === ')' || char === ']' || char === '}') {
      const innermost = open.at(-1);
      if (innermost && CLOSERS[innermost.group.text] === char) {
        innermost.group.end = ++at;
        siblings = innermost.siblings;
        open.pop();
      } else take('punct', PUNCT);
    } else if (char >= '0' && char <= '9') take('literal', NUMBER);
    else {
      const mayBeQuoted = char === '"' || char === "'" || char === 'b' || char === 'c' || char === 'r';
      if (
        mayBeQuoted &&
        (takeUpTo('string', endOfString()) || take('literal', CHARACTER) || take('lifetime', LIFETIME))
      )
        continue;
      if (take('word', WORD)) continue;
      const afterSpace = endOf(SPACE);
      if (afterSpace > 0) at = afterSpace;
      else take('punct', PUNCT);
    }
  }
  const start = open[0]?.group.start;
  if (start !== undefined) lexed.unclosed ??= { start, end: start + 1 };
  return lexed;
}

/** 0 if the string never ends. Only a raw one has a `closer`. One regex for all of it would overflow on millions of escapes. */
function endOfContent(text: string, start: number, closer: string): number {
  if (closer !== '') {
    const at = text.indexOf(closer, start);
    return at === -1 ? 0 : at + closer.length;
  }
  QUOTE_OR_ESCAPE.lastIndex = start;
  for (let mark = QUOTE_OR_ESCAPE.exec(text); mark; mark = QUOTE_OR_ESCAPE.exec(text))
    if (mark[0] === '"') return QUOTE_OR_ESCAPE.lastIndex;
  return 0;
}

function endOfBlockComment(text: string, start: number): number | undefined {
  let depth = 0;
  COMMENT_MARK.lastIndex = start;
  for (let mark = COMMENT_MARK.exec(text); mark; mark = COMMENT_MARK.exec(text)) {
    depth += mark[0] === '/*' ? 1 : -1;
    if (depth === 0) return COMMENT_MARK.lastIndex;
  }
  return undefined;
}

/** The runs of tokens between separators. Empty runs are left out. */
export function splitTokens(tokens: readonly Token[], ...separators: string[]): Token[][] {
  const runs: Token[][] = [[]];
  for (const token of tokens) {
    if (token.kind === 'punct' && separators.includes(token.text)) runs.push([]);
    else runs.at(-1)?.push(token);
  }
  return runs.filter((run) => run.length > 0);
}

/** Calls `visit` for every token at any depth, with its place among its siblings. */
export function forEachToken(
  tokens: readonly Token[],
  visit: (token: Token, index: number, siblings: readonly Token[]) => void,
): void {
  const pending = [tokens];
  for (const siblings of pending) {
    siblings.forEach((token, index) => {
      visit(token, index, siblings);
      if (token.children.length > 0) pending.push(token.children);
    });
  }
}
