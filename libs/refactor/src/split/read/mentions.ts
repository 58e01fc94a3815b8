import { plainName, splitTokens, type Token } from '@ultrarust/syntax';
import type { Gate } from './gates';

/** A place where code may name something of the module that is split. Tokens are enough to tell, so macros are no obstacle. */
export interface Mention {
  /**
   * - `name`: a bare name, or the start of a path.
   * - `relative`: reached through `self::` or `super::`. `absolute`: through the module's name. Either may be `*`.
   * - `field`, `method`: a member of some type. The field `*` is all of them.
   */
  kind: 'name' | 'relative' | 'absolute' | 'field' | 'method';
  name: string;
  at: number;
  /** The type of a member, if it is written. It may be `Self`. */
  owner?: string;
  /** For a name, what follows it. */
  before?: '!' | '::';
  gate: Gate;
}

export interface Viewpoint {
  /** The last name of the module's path, or `crate`. */
  moduleName: string;
  /** How many modules below it the tokens stand. */
  depth: number;
}

const ATTRIBUTES_WITHOUT_NAMES = ['cfg', 'doc', 'allow', 'warn', 'deny', 'forbid', 'expect', 'deprecated', 'path'];
const BEFORE_NO_LITERAL = ['impl', 'for', 'struct', 'enum', 'union', 'trait', '->', 'dyn', 'match'];
const PRIMITIVE = /^([iuf](\d+|size)|bool|char|str)$/;
const CAPTURE = /(?<!\{)(?:\{\{)*\{(\p{Lu}[\p{Lu}\d_]*)[:}]/gu;

/** In source order. Only a module named `tests` gives a gate here; `readCode` knows the rest. */
export function mentionsIn(all: readonly Token[], viewpoint: Viewpoint): Mention[] {
  const mentions: Mention[] = [];
  const visit = (tokens: readonly Token[], depth: number, gate: Gate, inAttribute: boolean): void => {
    for (const [index, token] of tokens.entries()) {
      const add: Add = (kind, name, more) => mentions.push({ kind, name, at: token.start, gate, ...more });
      const previous = tokens[index - 1]?.text ?? '';
      if (token.kind === 'word') readWord(tokens, index, { ...viewpoint, depth }, add);
      else if (token.kind === 'literal' && previous === '.')
        for (const name of token.text.split('.')) add('field', name);
      else if (token.kind === 'string') for (const name of namesInString(token.text, inAttribute)) add('name', name);
      else if (token.kind !== 'group' || (previous === '::' && token.text === '{')) continue;
      else if (tokens[index - 2]?.text === 'mod')
        visit(token.children, depth + 1, previous === 'tests' ? ['test'] : gate, false);
      else if (previous === '#') visit(codeInAttribute(token.children), depth, gate, true);
      else visit(token.children, depth, gate, inAttribute);
    }
  };
  visit(all, viewpoint.depth, [], false);
  return mentions;
}

function codeInAttribute(content: readonly Token[]): readonly Token[] {
  const [name, group] = content;
  if (name?.text === 'cfg_attr')
    return splitTokens(group?.children ?? [], ',')
      .slice(1)
      .flatMap(codeInAttribute);
  return ATTRIBUTES_WITHOUT_NAMES.includes(name?.text ?? '') ? [] : content;
}

type Add = (kind: Mention['kind'], name: string, more?: Partial<Mention>) => void;

function readWord(tokens: readonly Token[], index: number, viewpoint: Viewpoint, add: Add): void {
  const textAt = (offset: number): string => tokens[index + offset]?.text ?? '';
  const [name, previous, next] = [plainName(textAt(0)), textAt(-1), textAt(1)];
  if (previous === '.') {
    const owner = textAt(-2) === 'self' ? 'Self' : undefined;
    add(next === '(' || next === '::' ? 'method' : 'field', name, { owner });
    return;
  }
  if (previous === '$' && name !== 'crate') return;
  if (next === '::') readPathStart(tokens, index, viewpoint, add);
  if (/^\p{Lu}/u.test(name) && !BEFORE_NO_LITERAL.includes(previous))
    for (const field of fieldsOfLiteral(tokens[index + 1])) add('field', field, { owner: name });
  if (previous !== '::') add('name', name, { before: next === '!' || next === '::' ? next : undefined });
  else if (textAt(-2) === '>' || textAt(-3) === '$' || PRIMITIVE.test(textAt(-2))) add('method', name);
  else if (/^\p{Lu}/u.test(textAt(-2))) add('method', name, { owner: textAt(-2) });
}

function readPathStart(tokens: readonly Token[], index: number, { moduleName, depth }: Viewpoint, add: Add): void {
  const name = tokens[index]?.text;
  if (name === moduleName) for (const each of namesAfter(tokens[index + 2])) add('absolute', each);
  const list = tokens[index + 2];
  if (list?.text === '{') readList(list, moduleName, add);
  if ((name !== 'self' && name !== 'super') || tokens[index - 1]?.text === '::') return;
  const steps = supersAt(tokens, index);
  if (steps === depth) for (const each of namesAfter(tokens[index + 2 * Math.max(steps, 1)])) add('relative', each);
}

/** Finds the module's name inside `crate::{a::{b, c}, d}`. */
function readList(list: Token, moduleName: string, add: Add): void {
  for (const [index, token] of list.children.entries()) {
    if (token.text === '{') readList(token, moduleName, add);
    if (token.text === moduleName && list.children[index + 1]?.text === '::')
      for (const each of namesAfter(list.children[index + 2])) add('absolute', each);
  }
}

/** How many times `super::` stands at `index`. */
export function supersAt(tokens: readonly Token[], index: number): number {
  let count = 0;
  while (tokens[index + 2 * count]?.text === 'super' && (count === 0 || tokens[index + 2 * count - 1]?.text === '::'))
    count++;
  return count;
}

function namesAfter(token: Token | undefined): string[] {
  if (token?.text === '{') return splitTokens(token.children, ',').flatMap(([first]) => namesAfter(first));
  return token ? [plainName(token.text)] : [];
}

function fieldsOfLiteral(group: Token | undefined): string[] {
  if (group?.text === '(') return ['*'];
  if (group?.text !== '{') return [];
  return splitTokens(group.children, ',').flatMap((run) => {
    const [first, second] = run.filter(({ text }) => !['ref', 'mut', '#', '['].includes(text));
    if (first?.text === '..') return second ? ['*'] : [];
    return first?.kind === 'word' && (!second || second.text === ':') ? [plainName(first.text)] : [];
  });
}

/** As in `format!("{LIMIT}")` and `#[serde(default = "some_function")]`. */
function namesInString(literal: string, inAttribute: boolean): string[] {
  const path = inAttribute ? /^"(\w+)(::\w+)*"$/.exec(literal) : null;
  return (path ? [path] : [...literal.matchAll(CAPTURE)]).map(([, name = '']) => name);
}
