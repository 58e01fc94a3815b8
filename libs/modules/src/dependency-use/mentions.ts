import { underscored } from '@ultrarust/core';
import { lex, opensAsDoc, plainName, stringValue, type Token } from '@ultrarust/syntax';

/** The words of a file that may stand for a crate. They come from tokens, so code that does not parse counts too. */
export interface Mentions {
  /** What starts a path or is imported: in code, attributes, macro bodies and doc comments. */
  roots: Set<string>;
  /** Doc links of a single name. */
  linked: Set<string>;
  /** What starts a `use` item or follows `extern crate`. */
  imported: Set<string>;
  /** Names that the file may bind itself: modules, aliases and the later parts of paths. */
  bound: Set<string>;
  /** Words in attributes, the names of called macros, and the words that those are given. */
  macroWords: Set<string>;
  derivesAndMacros: Set<string>;
  /** What starts a path in a string. */
  inStrings: Set<string>;
  /** What starts a path in code that is written for other crates: exported macros and `quote!`. */
  emitted: Set<string>;
  /** What starts a `pub use`. */
  reexported: Set<string>;
  /** The argument of each `include!`; undefined where only a build knows it. */
  includes: (string | undefined)[];
}

interface Context {
  inAttribute?: boolean;
  inMacro?: boolean;
  emits?: boolean;
  /** In a `use` item, at a place where a path starts or after its start. */
  use?: 'start' | 'rest';
  isPublic?: boolean;
}

const PATH_IN_TEXT = /(?<![\w]|\w::)(\w+)::|\b(?:use|extern crate)\s+(?:::)?(\w+)/g;
const QUOTING_MACRO = /^(parse_)?quote(_spanned)?$/;
const INCLUDING_MACRO = /^(include_proto|include_generated|lalrpop_mod|include_cpp|include_scaffolding)$/;
const BEFORE_ABSOLUTE_PATH =
  /^(use|as|in|impl|for|dyn|mut|const|return|let|if|else|match|while|where|pub|break|move|type|unsafe)$/;

export function mentionsIn(text: string): Mentions {
  const { tokens, comments } = lex(text);
  const found: Mentions = {
    roots: new Set(),
    linked: new Set(),
    imported: new Set(),
    bound: new Set(),
    macroWords: new Set(),
    derivesAndMacros: new Set(),
    inStrings: new Set(),
    emitted: new Set(),
    reexported: new Set(),
    includes: [],
  };
  const pending: [readonly Token[], Context][] = [[tokens, {}]];
  for (const [siblings, outer] of pending) {
    let context = outer;
    siblings.forEach((token, index) => {
      if (token.kind === 'group') pending.push([token.children, contextInside(siblings, index, context)]);
      else if (token.kind === 'string') noteString(found, stringValue(token.text), context);
      else if (token.text === ';') context = outer;
      else if (token.text === 'use' && siblings[index + 1]?.text !== '<')
        context = { ...outer, use: 'start', isPublic: siblings[index - 1]?.text === 'pub' };
      else if (token.kind === 'word') noteWord(found, siblings, index, context);
    });
  }
  const docs = comments.map(({ start, end }) => text.slice(start, end)).filter((comment) => opensAsDoc(comment));
  for (const name of pathRootsIn(docs.join('\n'))) found.roots.add(name);
  for (const name of linksIn(docs.join('\n'))) found.linked.add(name);
  return found;
}

/** The doc links that are a single name. */
export function linksIn(text: string): string[] {
  const links = [...text.matchAll(/\[`?(\w+)`?\](?![(:[])|\]\((\w+)\)|\]: (\w+)$/gm)];
  return links.map(([, a, b, c]) => a ?? b ?? c ?? '');
}

export function pathRootsIn(text: string): string[] {
  return [...text.matchAll(PATH_IN_TEXT)].map(([, root, imported]) => root ?? imported ?? '');
}

function contextInside(siblings: readonly Token[], index: number, outer: Context): Context {
  const back = (steps: number): string => siblings[index - steps]?.text ?? '';
  if (siblings[index]?.text === '[' && (back(1) === '#' || back(2) + back(1) === '#!'))
    return { ...outer, inAttribute: true };
  if (back(3) === 'macro_rules') return { ...outer, emits: outer.emits || isExported(siblings, index - 3) };
  if (back(1) === '!' && siblings[index - 2]?.kind === 'word')
    return { ...outer, inMacro: true, emits: outer.emits || QUOTING_MACRO.test(back(2)) };
  return outer.use && back(1) === '::' && back(2) !== 'use' ? { ...outer, use: 'rest' } : outer;
}

function isExported(siblings: readonly Token[], index: number): boolean {
  const exports = ({ text, children }: Token): boolean => text === 'macro_export' || children.some(exports);
  for (let at = index - 1; siblings[at]?.text === '['; at -= 2) if (siblings[at]?.children.some(exports)) return true;
  return false;
}

function noteString(found: Mentions, value: string, { inAttribute, emits }: Context): void {
  const roots = pathRootsIn(value);
  for (const name of roots) found.inStrings.add(name);
  // `with = "humantime_serde"` is a path of one name.
  const named = inAttribute && /^[\w-]+$/.test(value) ? [underscored(value)] : roots;
  for (const name of inAttribute ? named : []) found.roots.add(name);
  for (const name of emits ? named : []) found.emitted.add(name);
}

function noteWord(found: Mentions, siblings: readonly Token[], index: number, context: Context): void {
  const at = (offset: number): string => siblings[index + offset]?.text ?? '';
  const word = plainName(at(0));
  if (context.inAttribute || at(1) === '!') found.derivesAndMacros.add(word);
  if (at(1) === '!') noteInclude(found, word, siblings[index + 2]?.children ?? []);

  // In `quote!`, `#name ::x` is a variable and then an absolute path.
  const follows = siblings[index - 2]?.kind === 'word' && !BEFORE_ABSOLUTE_PATH.test(at(-2)) && !/^[#$]$/.test(at(-3));
  const isLaterPart =
    (at(-1) === '::' && (follows || (at(-3) === '$' && at(-2) === 'crate'))) || context.use === 'rest';
  if (isLaterPart || at(-1) === 'mod' || (at(-1) === 'as' && at(1) !== '::')) {
    found.bound.add(word);
    return;
  }
  if (at(-2) === 'macro_rules') found.bound.add(word);
  const isImported = context.use === 'start' || (at(-1) === 'crate' && at(-2) === 'extern');
  if (isImported && !context.emits) found.imported.add(word);
  if (isImported && (context.isPublic || at(-3) === 'pub')) found.reexported.add(word);
  if (isImported || at(1) === '::') {
    found.roots.add(word);
    if (context.emits) found.emitted.add(word);
  } else if ((context.inAttribute || context.inMacro) && at(-1) !== '.' && at(1) !== '.') found.macroWords.add(word);
}

function noteInclude(found: Mentions, macro: string, [first]: readonly Token[]): void {
  if (macro === 'include' && first?.kind === 'string') found.includes.push(stringValue(first.text));
  else if (macro === 'include' || INCLUDING_MACRO.test(macro)) found.includes.push(undefined);
}
