import { join } from 'node:path';
import { underscored } from '@ultrarust/core';
import type { Subject } from '../read/subject';
import { typeNameOf, type Unit } from '../read/units';
import type { SplitSettings } from '../settings';
import type { Home } from './layout';
import { nameFor, type Topic } from './topics';
import { isReserved, isTelling, pluralOf, snakeCase, stemOf, wordsOf } from './words';

/** A module that has yet to get its name. */
export interface Draft extends Topic {
  units: Unit[];
  /** The type whose impl its units are taken from. */
  methodsOf?: string;
}

const MOST_LISTED = 3;
const NOUN_KEYWORDS = /^(const|enum|fn|impl|loop|macro|match|mod|ref|return|static|struct|trait|type|char|box)$/;

export function nameModules(drafts: Draft[], subject: Subject, settings: SplitSettings): Omit<Home, 'gate'>[] {
  const { folder } = subject.site;
  const taken = takenNames(subject);
  const isFree = (name: string): boolean =>
    /^[a-z]/i.test(name) &&
    !taken.has(name) &&
    !isReserved(name) &&
    ![name, `${name}.rs`].some((entry) => subject.corpus.existed(join(folder, entry)));
  const movedTypes = new Set(drafts.flatMap(({ units }) => units.flatMap(({ declares }) => declares)));
  return drafts.map((draft) => {
    const hasTwin = drafts.find(({ name }) => stemOf(name) === stemOf(draft.name)) !== draft;
    const choices = namesFor(draft, subject, settings, {
      hasTypeMoved: movedTypes.has(draft.methodsOf ?? ''),
      hasTwin,
    });
    let name = choices.find(isFree) ?? `${subject.site.name}_${choices[0]}`;
    while (!isFree(name)) name = `more_${name}`;
    taken.add(name);
    const type = draft.methodsOf ?? draft.units[0]?.name ?? name;
    const doc = settings.moduleDocTemplate?.replaceAll('{module_name}', name).replaceAll('{type_name}', type);
    return { name, path: join(folder, `${name}.rs`), doc: doc ?? `//! ${describe(draft)}`, units: draft.units };
  });
}

/** A new module must not hide a crate or another module, here or where a glob carries its name. */
function takenNames({ code, imports, units, outsiders, site }: Subject): Set<string> {
  const mentions = [code.mentions, ...outsiders.filter(({ isBelow }) => isBelow).map((each) => each.mentions)].flat();
  return new Set([
    site.name,
    ...mentions.filter(({ before }) => before === '::').map(({ name }) => name),
    ...imports.flatMap(({ name, path }) => [name, path[0] ?? '']),
    ...units.filter(({ node }) => node.kind !== 'function_item').flatMap(({ declares }) => declares),
    ...site.crate.dependencies.map(({ name }) => underscored(name)),
  ]);
}

/** The best first. */
function namesFor(
  draft: Draft,
  { site, declarations }: Subject,
  settings: SplitSettings,
  { hasTypeMoved, hasTwin }: { hasTypeMoved: boolean; hasTwin: boolean },
): string[] {
  const { name, namesake, methodsOf, units } = draft;
  const own = wordsOf(site.name).map(stemOf);
  const short = name
    .split('_')
    .filter((word) => !own.includes(stemOf(word)))
    .join('_');
  const plain = [short.length > 2 && !/^(for|to|from|of)_|_(for|to|from|of)$/.test(short) ? short : name, name];
  const variants = [...plain, ...(NOUN_KEYWORDS.test(name) ? [pluralOf(name)] : [])];
  const described = nameFor(units, [...own, ...name.split('_')]);
  if (methodsOf !== undefined) {
    const type = wordsOf(methodsOf).findLast((word) => isTelling(word) && !own.includes(stemOf(word)));
    const prefixed = `${type ?? snakeCase(methodsOf)}_${name}`;
    const all = [
      ...(hasTypeMoved && type ? [prefixed] : variants),
      `${name}_methods`,
      prefixed,
      `${name}_${described}`,
    ];
    return all.map((each) => each + settings.implModuleSuffix);
  }
  if (namesake && /^\p{Lu}/u.test(namesake.name) && declarations.has(namesake.name)) {
    const cased = settings.useSnakeCase ? variants : [namesake.name.toLowerCase()];
    return [...cased, `${name}_type`].map((each) => each + settings.typeModuleSuffix);
  }
  const byNoun = `${name}_${nounFor(draft)}`;
  const byWords = `${name}_${described.split('_and_')[0]}`;
  return [...variants, ...(hasTwin ? [byWords, byNoun] : [byNoun, byWords])];
}

/** What the members of a module are, in the plural. */
function nounFor({ clusters, units }: Draft): string {
  if (clusters.every(({ units: [head] }) => head.isTest)) return 'tests';
  if (units.every(({ selfType }) => selfType)) return 'impls';
  const traitsOf = (all: Unit[]): string[] => all.map(({ node }) => typeNameOf(node.child('trait'))).filter(Boolean);
  const shared = traitsOf(units).find((trait) => clusters.every((cluster) => traitsOf(cluster.units).includes(trait)));
  return shared !== undefined && clusters.length > 2 ? pluralOf(snakeCase(shared)) : 'items';
}

function describe({ name, namesake, clusters, units, methodsOf }: Draft): string {
  const topic = name.replaceAll('_', ' ');
  if (methodsOf !== undefined) return `\`${methodsOf}\` methods: ${list(clusters.map((cluster) => cluster.name))}.`;
  if (clusters.every(({ units: [head] }) => head.isTest)) return `Tests about ${topic}.`;
  if (units.every(({ node }) => node.kind === 'impl_item')) {
    const traits = units.map(({ node }) => typeNameOf(node.child('trait'))).filter(Boolean);
    const types = list(units.map((unit) => unit.name));
    return traits.length === units.length ? `${list(traits)} for ${types}.` : `Methods of ${types}.`;
  }
  const heads = clusters.map(({ units: [head] }) => head.within?.name ?? head.name);
  const helpers = units.some((unit) => unit.declares.some((each) => !heads.includes(each)) && !unit.isTest);
  return namesake && heads.length === 1 && helpers ? `${list(heads)} and its helpers.` : `${list(heads)}.`;
}

function list(all: string[]): string {
  const names = [...new Set(all)].map((name) => `\`${name}\``);
  let shown = names.slice(0, MOST_LISTED);
  while (shown.length > 1 && shown.join(', ').length > 50) shown = shown.slice(0, -1);
  if (shown.length < names.length) return `${shown.join(', ')} and more`;
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} and ${names.at(-1)}` : names.join();
}
