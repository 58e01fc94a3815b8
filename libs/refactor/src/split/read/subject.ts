import { getOrSet, groupBy, LineIndex, UserError } from '@ultrarust/core';
import { macroName } from '@ultrarust/syntax';
import { type Code, readCode } from './code';
import type { Corpus } from './corpus';
import { type Import, importsOf } from './imports';
import { type Mention, mentionsIn } from './mentions';
import { type Outsider, outsidersOf } from './outsiders';
import type { Site } from './site';
import { endOfHeader, hasWord, type Unit, unitsOf } from './units';

/** All that is known of a file to split. */
export interface Subject {
  site: Site;
  code: Code;
  units: Unit[];
  imports: Import[];
  /** The units that declare each name: several, under different `cfg`s. */
  declarations: Map<string, Unit[]>;
  outsiders: Outsider[];
  corpus: Corpus;
}

export function readSubject(site: Site, text: string, shownAs: string, corpus: Corpus): Subject {
  const code = readCode(text, { moduleName: site.name, depth: 0 });
  const [error] = code.errors;
  if (error) {
    const { line, col } = new LineIndex(text).locate(shownAs, error.start, error.end);
    throw new UserError(`${shownAs}:${line}:${col}: this is not understood as Rust, so the file cannot be split.`);
  }
  const units = unitsOf(code, code.root.children, endOfHeader(code));
  const declared = units.flatMap((unit) => unit.declares.map((name) => ({ name, unit })));
  const subject: Subject = {
    site,
    code,
    units,
    imports: units.flatMap((unit) => importsOf(unit, text)),
    declarations: new Map(
      [...groupBy(declared, ({ name }) => name)].map(([name, same]) => [name, same.map(({ unit }) => unit)]),
    ),
    outsiders: outsidersOf(site, text, corpus),
    corpus,
  };
  expandMacros(subject);
  return subject;
}

/** The names in a macro's rules are looked up where it is called, so they count as mentions there. */
function expandMacros({ site, code, units, corpus }: Subject): void {
  const definitions = groupBy(
    units.filter(({ node }) => node.kind === 'macro_definition'),
    ({ name }) => name,
  );
  const known = new Map<string, Mention[]>();
  const mentionsOf = (name: string): Mention[] =>
    getOrSet(
      known,
      name,
      () =>
        definitions.get(name)?.flatMap(({ mentions }) => mentions) ??
        mentionsIn(corpus.rulesOfMacro(site.crate, name), { moduleName: site.name, depth: Number.NaN }).filter(
          // The variables of a macro are its own.
          ({ kind, name, before }) => kind === 'method' || (kind === 'name' && (before || /^\p{Lu}/u.test(name))),
        ),
    );
  code.mentions = code.mentions.flatMap((call) => {
    if (call.before !== '!') return [call];
    const names = new Set([call.name]);
    for (const name of names) for (const inner of mentionsOf(name)) if (inner.before === '!') names.add(inner.name);
    const inner = [...names].flatMap(mentionsOf);
    if (names.has('write') || names.has('writeln'))
      inner.push({ ...call, kind: 'method', name: 'write_fmt', gate: [] });
    return [call, ...inner.map((each) => ({ ...each, at: call.at, gate: [...call.gate, ...each.gate] }))];
  });
  for (const unit of units) {
    const all = code.mentions.filter(({ at }) => unit.start <= at && at < unit.end);
    unit.mentions = unit.node.kind === 'macro_definition' ? all.filter(({ kind }) => kind === 'absolute') : all;
    if (unit.node.kind !== 'macro_invocation' || unit.declares.length > 0) continue;
    const name = macroName(unit.node);
    const rules = definitions.get(name)?.[0].node;
    unit.isTest = rules ? hasWord(rules, 'test') : /test/.test(name) && !name.startsWith('cfg_');
  }
}
