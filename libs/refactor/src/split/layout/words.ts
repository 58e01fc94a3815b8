import { isKeyword } from '@ultrarust/syntax';

/** They say nothing of what a module is about. */
const EMPTY_WORDS = new Set(
  `a all an and any are as at be bad basic be but by can case cases check common data do does doesnt dont for from function
  functions get good has have helper helpers if impl in inner into is issue it its make many misc more multiple maybe must new opt could shows sets no non not of on
  one only or other out part regression same set should simple single smoke some take test tests than that the then this to too try two up use
  used util utils various via we when while with within without work works`.split(/\s+/),
);

/** Names that all code may use, those of a target's root file, and those that Windows gives no file. */
const RESERVED = new Set(
  `alloc core std bool char str f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize
  lib main aux con nul prn`.split(/\s+/),
);

export function isReserved(name: string): boolean {
  return isKeyword(name) || RESERVED.has(name);
}

export function wordsOf(name: string): string[] {
  return name
    .replace(/(\p{Ll}|\d)(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, '$1$3 $2$4')
    .toLowerCase()
    .split(/[^a-z\d]+/)
    .filter(Boolean);
}

export function snakeCase(name: string): string {
  return wordsOf(name).join('_');
}

export function isTelling(word: string): boolean {
  return word.length > 1 && !EMPTY_WORDS.has(word) && !/^\d|\d\d\d/.test(word);
}

/** The words and pairs of words in a name that could name a module. */
export function phrasesOf(name: string): string[] {
  const words = wordsOf(name).map((word) => word.replace(/(?<=[a-z]{3})\d{1,2}$(?<!utf\d+|[a-z]32|64)/, ''));
  const pairs = words.slice(1).flatMap((word, index) => {
    const first = words[index] ?? '';
    return isTelling(word) && (isTelling(first) || first === 'not') ? [`${first}_${word}`] : [];
  });
  return [...words.filter(isTelling), ...pairs];
}

/** Makes the singular and the plural one. */
export function stemOf(phrase: string): string {
  return phrase.replace(/ies$/, 'y').replace(/(?<=ch|sh|ss|x|alias)es$|(?<=\w\w[^siua])s$/, '');
}

export function pluralOf(name: string): string {
  return /(ch|sh|s|x)$/.test(name) ? `${name}es` : `${name}s`;
}

/** The title of a comment that opens a section, such as `// ---- Parsing ----`. */
export function bannerIn(lead: string): string | undefined {
  const comments = lead.split('\n').filter((line) => /^\s*\/(\/(?![/!])|\/{3}|\*[^*!])/.test(line));
  if (!comments.some((line) => /[-=*#~─━]{3}|\/{5}|\/\/\s*(region|MARK):/.test(line))) return undefined;
  const titles = comments.map((line) => wordsOf(line.replace(/\b(region|MARK):|endregion.*/, '')).filter(isTelling));
  const title = titles.find((words) => words.length > 0);
  return title && title.length <= 4 ? title.join('_') : undefined;
}
