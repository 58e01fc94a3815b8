import { type Attribute, readAttributes } from './attributes';
import { asIdentifier, blank, type Rewrite } from './rewrite';
import type { Token } from './tokens';

/** The fragment specifier of each metavariable, inside a `macro_rules!` definition. */
export type Metavariables = ReadonlyMap<string, string>;

/**
 * What is taken out of a run of tokens before the grammar sees it. Attributes and macro bodies are
 * free-form, the grammar rejects many valid ones, and it has nothing to say about the others.
 */
export interface Prepared {
  rewrites: Rewrite[];
  /** By the start of the token that follows them. */
  outerAttributes: Map<number, Attribute[]>;
  /** By the start of the group that holds them, or `TOP_LEVEL`. */
  innerAttributes: Map<number, Attribute[]>;
  /** By the start of the macro's name, or of the name that `macro_rules!` defines. */
  macroBodies: Map<number, Token>;
}

export const TOP_LEVEL = -1;

/** Keywords that can stand before a negated bracket, as in `if !(a && b)`. */
const BEFORE_NEGATION = new Set([
  'if',
  'while',
  'match',
  'return',
  'break',
  'in',
  'mut',
  'const',
  'else',
  'yield',
  'for',
  'as',
]);
const RESERVED_BY_GRAMMAR = /^([iuf](8|16|32|64|128|size)|str|bool|char|try|async|await|dyn|raw)$/;
const REPEAT = ['*', '+', '?', '*=', '+='];

export function prepare(tokens: readonly Token[], metavariables?: Metavariables): Prepared {
  const prepared: Prepared = {
    rewrites: [],
    outerAttributes: new Map(),
    innerAttributes: new Map(),
    macroBodies: new Map(),
  };
  const pending: { siblings: readonly Token[]; groupStart: number }[] = [{ siblings: tokens, groupStart: TOP_LEVEL }];
  for (const { siblings, groupStart } of pending) {
    for (let index = 0; index < siblings.length; index++) {
      const token = siblings[index] as Token;
      if (token.kind === 'group') pending.push({ siblings: token.children, groupStart: token.start });
      else if (token.text === '#') index += takeAttribute(prepared, siblings, index, groupStart);
      else if (token.text === '$' && metavariables) prepared.rewrites.push(...standIn(siblings, index, metavariables));
      else if (token.kind === 'word' && siblings[index + 1]?.text === '!')
        index += takeMacro(prepared, siblings, index);
    }
  }
  return prepared;
}

/** Returns how many tokens after `index` it took. */
function takeAttribute(prepared: Prepared, siblings: readonly Token[], index: number, groupStart: number): number {
  const inner = siblings[index + 1]?.text === '!';
  const length = inner ? 2 : 1;
  const [hash, content] = [siblings[index], siblings[index + length]];
  if (!hash || content?.text !== '[') return 0;
  const span = blank(hash, content);
  prepared.rewrites.push(span);

  const [byPlace, place] = inner ? [prepared.innerAttributes, groupStart] : [prepared.outerAttributes, hash.start];
  const attributes = byPlace.get(place) ?? [];
  for (const attribute of readAttributes(content.children, span)) attributes.push(attribute);
  // The outer attributes so far are handed on to the next token, which may start one more.
  const next = inner ? place : siblings[index + length + 1]?.start;
  byPlace.delete(place);
  if (next !== undefined) byPlace.set(next, attributes);
  return length;
}

/** Returns how many tokens after `index` it took. */
function takeMacro(prepared: Prepared, siblings: readonly Token[], index: number): number {
  const [word, bang, third] = siblings.slice(index, index + 3);
  if (!word || !bang || BEFORE_NEGATION.has(word.text)) return 0;
  const defines = word.text === 'macro_rules' && third?.kind !== 'group';
  // Inside another definition, the name being defined may be a metavariable.
  const length = !defines ? 2 : third?.text === '$' ? 4 : 3;
  const body = siblings[index + length];
  if (!third || body?.kind !== 'group') return 0;

  const name = defines
    ? { start: third.start, end: siblings[index + length - 1]?.end ?? third.end, text: third.text }
    : word;
  if (defines) prepared.rewrites.push({ start: word.start, end: bang.end, text: 'macro_rules!' });
  if (defines || RESERVED_BY_GRAMMAR.test(name.text)) prepared.rewrites.push(asIdentifier(name));
  prepared.rewrites.push({ start: body.start + 1, end: body.end - 1, text: '' });
  const dollar = siblings[index - 1];
  prepared.macroBodies.set(!defines && dollar?.text === '$' ? dollar.start : name.start, body);
  return length;
}

/** Ordinary Rust in the place of `$name` or of the marks around `$( … ),*`. */
function standIn(siblings: readonly Token[], index: number, metavariables: Metavariables): Rewrite[] {
  const [dollar, subject, second, third] = siblings.slice(index, index + 4);
  if (!dollar || !subject) return [];
  if (subject.kind === 'group') {
    const opening = { start: dollar.start, end: subject.start + 1, text: '' };
    const separated = second && !REPEAT.includes(second.text);
    const end = (separated ? third : second)?.end ?? subject.end;
    return [opening, { start: subject.end - 1, end, text: second?.text === ';' ? ';' : '' }];
  }
  const whole = blank(dollar, subject);
  if (subject.text === 'crate') return [{ ...whole, text: 'crate' }];
  switch (metavariables.get(subject.text)) {
    case 'vis':
    case 'item':
    case 'stmt':
      return [whole];
    case 'block':
      return [{ ...whole, text: '{}' }];
    case 'lifetime':
      return [{ ...whole, text: "'z" }];
    default:
      return [asIdentifier(whole)];
  }
}
