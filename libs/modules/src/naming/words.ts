import { isKeyword } from '@ultrarust/syntax';

const WORD = /\p{Lu}+(?!\p{Ll})\p{N}*|\p{Lu}?[^\p{Lu}_]+/gu;
/** These need the word after them: `is_path` is no better as `is`. */
const DANGLING = /(^| )(is|has|as|to|into|from|for|with|of|in|by|on|at)$/;

/** A name's words without their case, so that `HTTPClient` and `http_client` are equal. */
export function wordsOf(name: string): string {
  return (name.match(WORD) ?? []).join(' ').toLowerCase();
}

export function sameWords(a: string, b: string): boolean {
  return wordsOf(a) === wordsOf(b);
}

/** `name` less the words of `module` at one end, in its own case. Undefined if they are not there, or no name is left. */
export function without(name: string, module: string, end: 'start' | 'end'): string | undefined {
  const words = name.match(WORD) ?? [];
  const count = module.match(WORD)?.length ?? 0;
  const cut = end === 'start' ? count : words.length - count;
  const [head, tail] = [words.slice(0, cut), words.slice(cut)];
  const [repeated, rest] = end === 'start' ? [head, tail] : [tail, head];
  if (words.length <= count || !sameWords(repeated.join('_'), module)) return undefined;
  const shorter = rest.join(name.includes('_') ? '_' : '');
  if (end === 'end' && DANGLING.test(wordsOf(shorter))) return undefined;
  return /^\p{L}/u.test(shorter) && !isKeyword(shorter) ? shorter : undefined;
}

export function withoutModuleWords(name: string, module: string): string | undefined {
  return without(name, module, 'start') ?? without(name, module, 'end');
}

/** Whether `name` is the words of `module`, or starts or ends with them. */
export function isOfFamily(name: string, module: string): boolean {
  const [all, family] = [` ${wordsOf(name)} `, ` ${wordsOf(module)} `];
  return all.startsWith(family) || all.endsWith(family);
}

/** The standard library's names are settled, and `std::error::Error` is how everyone writes that one. */
export function isInStd(path: readonly string[]): boolean {
  return ['std', 'core', 'alloc'].includes(path.find(Boolean) ?? '');
}
