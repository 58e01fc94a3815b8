import { type Context, parseCleanly, spanOf } from './fragment';
import { Node } from './node';
import { splitTokens, type Token } from './tokens';

/** Marks that macros put before a value, as tracing does in `info!(%path)`. */
const SIGILS = ['%', '?', '@'];
/** With more than these, a run is a table without commas, and trying each tail of it as Rust would be quadratic. */
const MOST_DIVIDERS = 32;

/** Like the other readings, this gives undefined if the tokens are something else. */
export function asExpressions(context: Context, tokens: readonly Token[]): readonly Node[] | undefined {
  const [only] = tokens;
  // The commonest body of all needs no parser.
  if (only?.kind === 'string' && tokens.length === 1) {
    return [new Node('string_literal', undefined, only.start, only.end, context.text)];
  }
  return parseCleanly(context, tokens, [{ before: '[', after: '];' }])?.children[0]?.children[0]?.children;
}

function asStatements(context: Context, tokens: readonly Token[]): readonly Node[] | undefined {
  const nodes = parseCleanly(context, tokens, [{ before: '', after: ';' }])?.children;
  const last = nodes?.at(-1);
  const { end } = spanOf(tokens);
  if (!nodes || !last || last.end <= end) return nodes;
  // The last one ends in the semicolon that was added.
  last.end = end;
  const [expression] = last.kind === 'expression_statement' ? last.children : [];
  if (expression) expression.attributes = last.attributes;
  return expression ? [...nodes.slice(0, -1), expression] : nodes;
}

/** A pattern, and its guard if it has one. */
export function asPattern(context: Context, tokens: readonly Token[]): readonly Node[] | undefined {
  const root = parseCleanly(context, tokens, [{ before: 'match z{', after: '=>z}' }]);
  return root?.children[0]?.children[0]?.child('body')?.children[0]?.child('pattern')?.children;
}

/** Whatever Rust is in a body of unknown syntax: all of it if possible, else the pieces that parse. */
export function asAnything(context: Context, tokens: readonly Token[], inBraces: boolean): readonly Node[] {
  if (tokens.length === 0) return [];
  const readings = inBraces ? [asStatements, asExpressions] : [asExpressions, asStatements];
  for (const read of isPlainlyNotRust(tokens) ? [] : readings) {
    const nodes = read(context, tokens);
    if (nodes) return nodes;
  }
  const pieces = splitTokens(tokens, ',', ';', '=>');
  return pieces.flatMap((piece) =>
    piece.length < tokens.length ? asAnything(context, piece, inBraces) : salvage(context, piece),
  );
}

/** Reads `key: value`, `key = %value` and the like as their two sides, and anything else by its groups. */
function salvage(context: Context, tokens: readonly Token[]): readonly Node[] {
  const sigil = tokens.findIndex((token) => !SIGILS.includes(token.text));
  if (sigil > 0) return asAnything(context, tokens.slice(sigil), false);
  const isDivider = ({ text }: Token): boolean => text === ':' || text === '=';
  if (tokens.filter(isDivider).length > MOST_DIVIDERS)
    return splitTokens(tokens, ':', '=').flatMap((side) => asAnything(context, side, false));
  const divider = tokens.findIndex(isDivider);
  if (divider !== -1)
    return [tokens.slice(0, divider), tokens.slice(divider + 1)].flatMap((side) => asAnything(context, side, false));
  return tokens.flatMap((token) => {
    if (token.kind === 'string') return asExpressions(context, [token]) ?? [];
    return token.kind === 'group' ? asAnything(context, token.children, token.text === '{') : [];
  });
}

/** Spots the common foreign syntaxes beforehand, because a parse that fails costs ten that succeed. */
function isPlainlyNotRust(tokens: readonly Token[]): boolean {
  return tokens.some(({ text }, index) => {
    const before = tokens[index - 1];
    if (text === ':') return before?.kind === 'string';
    if (SIGILS.includes(text)) return before === undefined || before.text === ',' || before.text === '=';
    return text === '=>';
  });
}
