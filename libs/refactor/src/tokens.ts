import { forEachToken, type Token } from '@ultrarust/syntax';

/** At any depth. */
export function hasToken(tokens: readonly Token[], text: string): boolean {
  let found = false;
  forEachToken(tokens, (token) => {
    found ||= token.text === text;
  });
  return found;
}

/** The name of each macro that is called, at any depth, so that calls in the bodies of other macros count. */
export function macroCallsIn(tokens: readonly Token[]): Token[] {
  const names: Token[] = [];
  forEachToken(tokens, (token, index, siblings) => {
    if (token.kind === 'word' && siblings[index + 1]?.text === '!') names.push(token);
  });
  return names;
}
