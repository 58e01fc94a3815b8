import type { Token } from '../../parse/tokens';

/** The source text of a run of tokens. */
export function textOf(tokens: readonly Token[], text: string): string {
  return text.slice(tokens[0]?.start ?? 0, tokens.at(-1)?.end ?? 0);
}

/** Splits off a leading `pub` or `pub(…)`. */
export function takeVisibility(tokens: readonly Token[], text: string): { visibility: string; rest: Token[] } {
  const length = tokens[0]?.text !== 'pub' ? 0 : tokens[1]?.text === '(' ? 2 : 1;
  return { visibility: textOf(tokens.slice(0, length), text), rest: tokens.slice(length) };
}

export function isIdentifier(name: string): boolean {
  return /^(r#)?[_\p{XID_Start}]\p{XID_Continue}*$/u.test(name);
}
