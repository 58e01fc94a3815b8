import { plainName, stringValue } from '../parse/literals';
import { forEachToken } from '../parse/tokens';
import type { MacroCall } from './outline';

/** The words and strings among a call's arguments, at any depth. */
export function argumentsOf({ tokens }: MacroCall): { words: string[]; strings: string[] } {
  const [words, strings]: [string[], string[]] = [[], []];
  forEachToken(tokens, ({ kind, text }) => {
    if (kind === 'word') words.push(plainName(text));
    if (kind === 'string') strings.push(stringValue(text));
  });
  return { words, strings };
}
