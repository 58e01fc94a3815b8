import { getOrSet, groupBy } from '@ultrarust/core';

export interface Row {
  /**
   * Patterns, separated by white space. `{a,b}` is either, `*` is any part of one name, and `**` is anything.
   *
   * A function is known by its full path, and also as `Family::name` if its type is in the table of types.
   * A method is `Family.name`, and `.name` matches it on any receiver. `?` stands for a receiver
   * whose type is not known, and `own` for the workspace: `own::name` and `own.name`.
   * A row of the form `.name` never matches a method that the workspace defines.
   */
  matches: string;
}

/** What the tables have said of one name. */
interface Lookup {
  name: string;
  lastWord: string;
  /** By the table's number: its rows that match. */
  rows: (readonly number[] | undefined)[];
}

const NO_ROWS: readonly number[] = [];
const lookups = new Map<string, Lookup>();
let latest: Lookup | undefined;
let tables = 0;

/** A call asks a dozen tables in turn about one name, so that is searched for only once. */
function lookupOf(name: string): Lookup {
  if (latest?.name !== name) latest = getOrSet(lookups, name, () => ({ name, lastWord: lastWordOf(name), rows: [] }));
  // From here on the caller's copy of the name is told by its address.
  latest.name = name;
  return latest;
}

/** Rows of knowledge about outside code, looked up by name. Earlier rows win. */
export class Table<Entry extends Row> {
  private readonly number = tables++;
  /** The rows that can match a name, by its last word. Under `*` are those whose last word is open. */
  private byLastWord?: Map<string, { word: string; index: number }[]>;

  constructor(readonly rows: readonly Entry[]) {}

  first(names: readonly string[]): Entry | undefined {
    let best = this.rows.length;
    for (const name of names) best = Math.min(best, this.indexesOf(name)[0] ?? best);
    return this.rows[best];
  }

  all(names: readonly string[]): Entry[] {
    if (!names.some((name) => this.indexesOf(name).length > 0)) return [];
    const indexes = new Set(names.flatMap((name) => this.indexesOf(name)));
    return [...indexes].sort((a, b) => a - b).flatMap((index) => this.rows[index] ?? []);
  }

  private indexesOf(name: string): readonly number[] {
    const lookup = lookupOf(name);
    const indexes = lookup.rows[this.number] ?? this.search(lookup);
    lookup.rows[this.number] = indexes;
    return indexes;
  }

  private search({ name, lastWord }: Lookup): readonly number[] {
    this.byLastWord ??= groupBy(
      this.rows.flatMap(({ matches }, index) => lastWordsOf(matches).map((word) => ({ word, index }))),
      ({ word }) => word,
    );
    const found = [...(this.byLastWord.get(lastWord) ?? []), ...(this.byLastWord.get('*') ?? [])]
      .map(({ index }) => index)
      .filter((index) => compile((this.rows[index] as Entry).matches).test(name));
    return found.length === 0 ? NO_ROWS : [...new Set(found)].sort((a, b) => a - b);
  }
}

/** A test of names against patterns in the syntax of `Row.matches`. */
export function matcher(matches: string): (...names: string[]) => boolean {
  const table = new Table([{ matches }]);
  return (...names) => table.first(names) !== undefined;
}

export function patternsOf(matches: string): string[] {
  return matches.replace(/,\s+/g, ',').trim().split(/\s+/);
}

const lastWords = new Map<string, string[]>();
const compiled = new Map<string, RegExp>();

function lastWordsOf(matches: string): string[] {
  return getOrSet(lastWords, matches, () => {
    const words = patternsOf(matches).flatMap(withoutBraces).map(lastWordOf);
    return [...new Set(words.map((word) => (word.includes('*') ? '*' : word)))];
  });
}

function lastWordOf(name: string): string {
  return name.slice(Math.max(name.lastIndexOf('.'), name.lastIndexOf(':')) + 1);
}

/** The outer group goes first: from the inside out, the groups of all its choices would multiply. */
function withoutBraces(pattern: string): string[] {
  const open = pattern.indexOf('{');
  if (open < 0) return [pattern];
  const choices: string[] = [];
  let start = open + 1;
  for (let at = start, depth = 1; depth > 0 && at < pattern.length; at++) {
    if (pattern[at] === '{') depth++;
    if (pattern[at] === '}') depth--;
    if (depth > 1 || (depth === 1 && pattern[at] !== ',')) continue;
    choices.push(pattern.slice(start, at));
    start = at + 1;
  }
  return choices.flatMap((choice) => withoutBraces(pattern.slice(0, open) + choice + pattern.slice(start)));
}

const TRANSLATIONS: Record<string, string> = {
  // `a::**::b` matches `a::b` too.
  '::**': '(?:::.*|(?=::))',
  '**': '.*',
  '*': '\\w*',
  '{': '(?:',
  '}': ')',
  ',': '|',
  '.': '\\.',
  '?': '\\?',
};

function compile(matches: string): RegExp {
  return getOrSet(compiled, matches, () => {
    const alternatives = patternsOf(matches).map((pattern) => {
      const translated = pattern.replace(/::\*\*|\*\*|[*{},.?]/g, (mark) => TRANSLATIONS[mark] ?? mark);
      return pattern.startsWith('.') ? `(?!own\\.)[^.]*${translated}` : translated;
    });
    return new RegExp(`^(?:${alternatives.join('|')})$`);
  });
}
