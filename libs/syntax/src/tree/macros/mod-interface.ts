import { splitTokens, type Token } from '../../parse/tokens';
import { textOf } from './arguments';
import type { CallSite, Line, ModLine } from './expansion';

/** Each holds all of the next. */
const LEVELS = ['own', 'orphan', 'exposed', 'prelude'] as const;
type Level = (typeof LEVELS)[number];

/** Where a parent puts each level of a layer. The layer's `own` stays where it is. */
const RISES_TO: [Level, Level][] = [
  ['orphan', 'own'],
  ['exposed', 'exposed'],
  ['prelude', 'prelude'],
];

type Marks = Pick<ModLine, 'cfg' | 'attributes'>;

interface Statement {
  marks: Marks;
  level: Level | undefined;
  /** That of the re-export: `pub`, or `pub(crate)` after `own(crate)`. */
  visibility: string;
  keyword: string;
  rest: Token[];
}

/** The lines that stand in the calling module, and those in each of its four namespaces. */
type Sections = Record<Level | 'caller', Line[]>;

/** `mod_interface! { layer a; reuse b; own mod c; exposed use D; }` */
export function expandModInterface({ tokens, text }: CallSite): Line[] | undefined {
  const sections: Sections = { caller: [], own: [], orphan: [], exposed: [], prelude: [] };
  for (const statement of statementsOf(tokens, text)) {
    const { keyword, level } = statement;
    if (statement.rest.length === 0) return undefined;
    if (keyword === 'use' || (keyword === 'reuse' && !level)) addImport(sections, statement, text);
    else if (keyword === (level ? 'mod' : 'layer')) addModules(sections, statement, text);
    else return undefined;
  }
  const namespaces = LEVELS.map((level, index): Line => {
    const next = LEVELS[index + 1];
    // Through `__all__`, a name may be one of the caller's or one of its `private` module's.
    const all: Line = {
      kind: 'mod',
      name: '__all__',
      visibility: '',
      body: [reexport('super::super::*'), reexport('super::super::private::*')],
    };
    const body = [all, ...(next ? [reexport(`super::${next}::*`, INLINED)] : []), ...sections[level]];
    return { kind: 'mod', name: level, visibility: 'pub', attributes: ['#[allow(unused_imports)]'], body };
  });
  const own = reexport('own::*', { attributes: ['#[doc(inline)]', '#[allow(unused_imports)]'] });
  return [...sections.caller, own, ...namespaces];
}

/** Whether these arguments can only be `mod_interface!`'s, whatever the macro is called. They are not Rust items. */
export function hasInterfaceSyntax(tokens: readonly Token[]): boolean {
  return statementsOf(tokens, '').some(({ level, keyword, rest }) =>
    level ? keyword === 'mod' || keyword === 'use' : (keyword === 'layer' || keyword === 'reuse') && rest.length > 0,
  );
}

const INLINED: Marks = { attributes: ['#[doc(inline)]'] };

function addModules(sections: Sections, { marks, level, rest }: Statement, text: string): void {
  const group = rest[0]?.text === '{' ? rest[0] : undefined;
  for (const element of group ? splitTokens(group.children, ',') : [rest]) {
    const { marks: own, rest: path } = takeMarks(element, text, marks);
    const name = textOf(path, text);
    const inlined = { ...INLINED, cfg: own.cfg };
    sections.caller.push({ kind: 'mod', name, visibility: 'pub', ...own });
    sections[level ?? 'own'].push(reexport(`${level ? '__all__' : 'super'}::${name}`, inlined));
    if (!level) for (const [from, to] of RISES_TO) sections[to].push(reexport(`__all__::${name}::${from}::*`, inlined));
  }
}

function addImport(sections: Sections, { marks, level, visibility, keyword, rest }: Statement, text: string): void {
  const inlined = { cfg: marks.cfg, attributes: [...(INLINED.attributes ?? []), ...(marks.attributes ?? [])] };
  const isAnchored = ['::', 'super', 'crate'].includes(rest[0]?.text ?? '');
  let tree = `${isAnchored ? '' : '__all__::'}${textOf(rest, text)}`;
  if (level || (keyword === 'use' && !isAnchored)) {
    for (const into of level ? [level] : LEVELS) sections[into].push({ kind: 'use', tree, visibility, ...inlined });
    return;
  }
  // What is left takes in a layer that is declared elsewhere.
  if (rest.at(-2)?.text === 'as') {
    sections.caller.push(reexport(textOf(rest.slice(rest[0]?.text === 'super' ? 2 : 0), text)));
    tree = `__all__::${rest.at(-1)?.text}`;
  }
  if (keyword === 'use') sections.own.push(reexport(tree, inlined));
  const moves = keyword === 'use' ? RISES_TO : LEVELS.map((same): [Level, Level] => [same, same]);
  for (const [from, to] of moves) sections[to].push(reexport(`${tree}::${from}::*`, inlined));
}

function reexport(tree: string, marks: Marks = {}): Line {
  return { kind: 'use', tree, visibility: 'pub', ...marks };
}

function statementsOf(tokens: readonly Token[], text: string): Statement[] {
  // `#![debug]` only prints the expansion.
  const body = tokens[0]?.text === '#' && tokens[1]?.text === '!' ? tokens.slice(3) : tokens;
  let previousEnd = body[0] ? text.lastIndexOf('{', body[0].start) : 0;
  return splitTokens(body, ';').map((statement) => {
    // Doc comments are no tokens, so they are read from the gap before the statement.
    const docs = text.slice(Math.max(previousEnd, 0), statement[0]?.start).match(/(?<=^\s*)\/\/\/.*/gm) ?? [];
    previousEnd = statement.at(-1)?.end ?? previousEnd;
    const { marks, rest } = takeMarks(statement, text, { attributes: [...docs] });
    const word = rest[0]?.text === 'protected' ? 'own' : rest[0]?.text;
    const level = LEVELS.find((name) => name === word);
    const isRestricted = level !== undefined && rest[1]?.text === '(';
    const [keyword, ...after] = rest.slice(isRestricted ? 2 : level ? 1 : 0);
    return { marks, level, visibility: isRestricted ? 'pub(crate)' : 'pub', keyword: keyword?.text ?? '', rest: after };
  });
}

/** Splits off the leading attributes, and adds them to `outer`. */
function takeMarks(tokens: readonly Token[], text: string, outer: Marks): { marks: Marks; rest: Token[] } {
  const predicates = outer.cfg ? [outer.cfg] : [];
  const attributes = [...(outer.attributes ?? [])];
  let at = 0;
  for (; tokens[at]?.text === '#' && tokens[at + 1]?.text === '['; at += 2) {
    const [name, group] = tokens[at + 1]?.children ?? [];
    if (name?.text === 'cfg' && group) predicates.push(textOf(group.children, text));
    else attributes.push(textOf(tokens.slice(at, at + 2), text));
  }
  const cfg = predicates.length > 1 ? `all(${predicates.join(', ')})` : predicates[0];
  return { marks: { cfg, attributes }, rest: tokens.slice(at) };
}
