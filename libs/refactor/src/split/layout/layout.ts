import { basename, dirname, join } from 'node:path';
import { groupBy } from '@ultrarust/core';
import { type Gate, isPredicate, sharedBy } from '../read/gates';
import { type Site, siteBelow } from '../read/site';
import type { Subject } from '../read/subject';
import { countLines, hasWord, methodsOf, typeNameOf, type Unit, visibilityOf } from '../read/units';
import type { SplitSettings } from '../settings';
import { absorbHelpers, type Cluster, clustersBy, linesOf, usersOf } from './clusters';
import { type Draft, nameModules } from './naming';
import { findTopics, nameFor, type Topic } from './topics';
import { snakeCase, stemOf, wordsOf } from './words';

/** A module that holds some of the file's units: the file itself, or a new one. */
export interface Home {
  name: string;
  path: string;
  doc: string;
  /** In source order. */
  units: Unit[];
  gate: Gate;
}

export interface Layout {
  parent: Home;
  children: Home[];
  /** Inline modules that get a file. Their `mod` lines are among the parent's units. */
  extracted: Map<Unit, Site>;
}

const MOVABLE = /^(function|struct|enum|union|trait|type|const|static|impl)_item$/;
const ENTRY_ATTRIBUTE = /^(proc_macro|global_allocator|panic_handler)/;

/** Decides what goes where. `reserve` is the room that each file keeps for its imports. */
export function layOut(subject: Subject, settings: SplitSettings, reserve: number): Layout {
  const { site, code, units } = subject;
  const total = countLines(code.text);
  const extracted = total > settings.maxLines ? units.filter((unit) => deservesFile(unit, subject, settings)) : [];
  const rest = units.filter((unit) => !extracted.includes(unit));
  const most = Math.max(1, settings.maxLines - reserve);
  const fileName = site.name === 'crate' ? site.target.name : site.name;
  const context = [...wordsOf(fileName), ...(site.name === 'tests' ? wordsOf(basename(dirname(site.path))) : [])];

  const drafts: Draft[] = [];
  const divided = new Map<Unit, Unit[]>();
  for (const impl of rest.filter((unit) => settings.splitImplBlocks && isLargeImpl(unit, settings))) {
    const methods = methodsOf(code, impl);
    const topics = isTied(impl, subject)
      ? []
      : groupMethods(methods, Math.min(settings.maxImplLines, most), impl, wordsOf(fileName));
    const leaving = topics.flatMap(unitsOfTopic);
    if (topics.length > 0)
      divided.set(
        impl,
        methods.filter((method) => !leaving.includes(method)),
      );
    drafts.push(...topics.map((topic): Draft => ({ ...topic, units: unitsOfTopic(topic), methodsOf: impl.name })));
  }

  const placed = rest.flatMap((unit) => divided.get(unit) ?? [unit]);
  const fixed = total - linesOf([{ units }]) + 3 * extracted.length;
  const whole = clusterItems(placed, subject, fileName, most);
  const isCrowded = fixed + linesOf(whole.filter(({ stays }) => stays)) > most;
  const clusters = whole.flatMap((cluster) =>
    linesOf([cluster]) > most || (cluster.stays && isCrowded) ? divide(cluster, most, subject) : [cluster],
  );
  const size = fixed + linesOf(clusters);
  if (size > (drafts.length > 0 || reserve > settings.maxLines / 10 ? most : settings.maxLines)) {
    const sizes = { room: most - fixed, goal: most * 0.65 - fixed, least: most / 11, most };
    const topics = findTopics(absorbHelpers(clusters, most * 0.7), sizes, context);
    drafts.push(...topics.map((topic) => ({ ...topic, units: unitsOfTopic(topic) })));
  }

  const moved = new Set(drafts.flatMap((draft) => draft.units));
  const staying = [...placed.filter((unit) => !moved.has(unit)), ...extracted];
  const children = nameModules(drafts, subject, settings).map((home) => ({
    ...home,
    units: inOrder(home.units),
    gate: sharedBy(home.units.map(({ gate }) => gate)).filter(
      (each) => isPredicate(each) && !(site.isTest && each === 'test'),
    ),
  }));
  return {
    parent: {
      name: site.name,
      path: children.length + extracted.length > 0 ? site.destination : site.path,
      doc: '',
      units: inOrder(staying),
      gate: [],
    },
    children,
    extracted: new Map(
      extracted.map((unit) => [
        unit,
        siteBelow(site, unit.name, unit.gate.includes('test'), unit.lines > settings.maxLines + 4),
      ]),
    ),
  };
}

function inOrder(units: Unit[]): Unit[] {
  return units.toSorted((a, b) => a.start - b.start);
}

function unitsOfTopic({ clusters }: Topic): Unit[] {
  return clusters.flatMap(({ units }) => units);
}

function deservesFile(
  { node, gate, lines, name }: Unit,
  { site, declarations, corpus }: Subject,
  { maxLines }: SplitSettings,
): boolean {
  if (node.kind !== 'mod_item' || !node.child('body') || declarations.get(name)?.length !== 1) return false;
  if ([`${name}.rs`, join(name, 'mod.rs')].some((file) => corpus.existed(join(site.folder, file)))) return false;
  // Its own `mod x;` lines must find their files in the same place as before.
  const hasFiles = /\bmod\s+\w+\s*;/.test(node.text);
  if (node.attributes.some(({ path }) => path === 'path')) return false;
  if (hasFiles && (site.folder !== site.naturalFolder || /\bpath\s*=/.test(node.text))) return false;
  return lines >= maxLines / (gate.includes('test') ? 20 : 10);
}

export function isLargeImpl({ node }: Pick<Unit, 'node'>, { maxImplLines }: SplitSettings): boolean {
  return node.kind === 'impl_item' && !node.child('trait') && countLines(node.text) > maxImplLines;
}

function groupMethods(methods: Unit[], limit: number, impl: Unit, fileWords: string[]): Topic[] {
  const clusters = clustersBy(methods, ({ name }) => name);
  const constructors = clusters.filter(({ name }) => /^(new|default)($|_)/.test(name));
  for (const cluster of constructors.length > 0 ? constructors : clusters.slice(0, 1)) cluster.stays = true;
  const most = Math.max(1, limit - 3);
  return findTopics(absorbHelpers(clusters, most * 0.7), { room: most, goal: most * 0.9, least: most / 6, most }, [
    ...wordsOf(impl.name),
    ...fileWords,
  ]);
}

/** Types with their impls and their own tests. Marks what must stay, and what the file is about. */
function clusterItems(units: Unit[], subject: Subject, fileName: string, most: number): Cluster[] {
  const { declarations } = subject;
  const bySnakeCase = new Map(
    [...declarations.keys()].filter((name) => /^\p{Lu}/u.test(name)).map((name) => [snakeCase(name), name]),
  );
  const clusters = clustersBy(units, (each) => {
    const unit = each.within ?? each;
    if (unit.isTest) return bySnakeCase.get(unit.name.replace(/^test_/, '')) ?? unit.declares[0] ?? unit;
    if (unit.node.kind !== 'impl_item') return unit.declares[0] ?? unit;
    const trait = unit.node.child('trait');
    const named = [
      unit.name,
      ...(trait?.text.match(/\w+/g) ?? []),
      ...(unit.node.child('type')?.text.match(/\w+/g) ?? []),
    ];
    return named.find((name) => declarations.has(name)) ?? unit.name;
  });
  for (const cluster of clusters) {
    cluster.name = cluster.units[0].within?.name ?? cluster.name;
    cluster.stays = cluster.units.some((unit) => mustStay(unit.within ?? unit, subject));
  }
  const movable = clusters.filter(({ stays, units: [head] }) => !stays && !head.isTest);
  const users = usersOf(clusters);
  const tests = clusters.filter(({ units: [head] }) => head.isTest);
  if (linesOf(tests) > linesOf(movable)) {
    // Tests find their shared helpers in the module above them.
    for (const cluster of movable) cluster.stays = (users.get(cluster)?.size ?? 0) > 1;
    return clusters;
  }
  const visible = movable.filter(({ units: [head] }) => visibilityOf(head.node) !== '');
  const namesakes = movable.filter(({ name }) =>
    [snakeCase(fileName), wordsOf(fileName).at(-1) ?? ''].map(stemOf).includes(stemOf(snakeCase(name))),
  );
  const entries = visible.filter(({ units: [head] }) => head.node.kind === 'function_item');
  const types = visible.filter(({ units: [head] }) => /^(struct|enum|trait)_item$/.test(head.node.kind));
  const sizeOf = ({ name }: Cluster): number =>
    linesOf([{ units: subject.units.filter((unit) => unit.name === name) }]);
  const dominant = types.find(
    (type) =>
      sizeOf(type) > most &&
      sizeOf(type) * 3 > linesOf([{ units: subject.units.filter(({ node }) => node.kind !== 'mod_item') }]),
  );
  const main = namesakes.length > 0 ? namesakes : [dominant ?? types[0] ?? visible[0]];
  for (const cluster of [...main, ...(entries.length <= 2 ? entries : [])]) if (cluster) cluster.stays = true;
  return clusters;
}

function mustStay(unit: Unit, subject: Subject): boolean {
  const { node, name, isTest } = unit;
  if (!isTest && !MOVABLE.test(node.kind)) return true;
  const isMain = name === 'main' && node.kind === 'function_item';
  return isMain || node.attributes.some(({ path }) => ENTRY_ATTRIBUTE.test(path)) || isTied(unit, subject);
}

/** Whether it would mean something else in another module, in a way that no edit mends. */
function isTied({ node, mentions }: Unit, { units }: Subject): boolean {
  if (/^\s*(pub\S* )?mod \w+;/m.test(node.text)) return true;
  const called = new Set(mentions.filter(({ before }) => before === '!').map(({ name }) => name));
  const macros = units.filter((unit) => unit.node.kind === 'macro_definition' && called.has(unit.name));
  return macros.some(
    (macro, index) => hasWord(macro.node, 'super') || macros.findIndex(({ name }) => name === macro.name) < index,
  );
}

/** A type that is too large with all its impls gives some up: those of traits first, and whole blocks. */
function divide(cluster: Cluster, most: number, subject: Subject): Cluster[] {
  const [head] = cluster.units;
  const impls = cluster.units.filter(
    (unit) => unit !== head && unit.node.kind === 'impl_item' && unit.lines <= most && !mustStay(unit, subject),
  );
  const ofTraits = impls.filter(({ node }) => node.child('trait'));
  const inherent = impls.filter((unit) => !ofTraits.includes(unit));
  const nameOf = ({ node, lines }: Unit): string => {
    if (node.child('trait'))
      return lines > most / 7 ? `${head.name}_${typeNameOf(node.child('trait'))}` : `${head.name}_traits`;
    const methods = node.child('body')?.children.map((each) => ({ name: each.child('name')?.text ?? '' })) ?? [];
    return `${head.name}_${nameFor(methods, wordsOf(head.name))}`;
  };
  const loose = [...ofTraits, ...inherent.slice(1)];
  const parts = [...groupBy(loose, nameOf)].map(([name, units]): Cluster => ({ name, units, stays: false }));
  return [{ ...cluster, units: [head, ...cluster.units.slice(1).filter((unit) => !loose.includes(unit))] }, ...parts];
}
