import { didYouMean, type Level, type RuleMeta, type UserError } from '@ultrarust/core';
import { rulesOf } from '../custom-rules';
import { type Assignment, errorAt, type Origin } from '../layer';
import { levelOf, runsStage } from '../levels';
import { merge } from '../merge';
import type { Policy } from '../policy';
import type { RuleCatalog, RuleLookup } from '../rule-names';
import { canonicalTopKey, keysAt } from '../schema';
import { type Lock, type Refusal, stageOfKey } from './lock';
import { isLower, relaxes } from './relaxing';

/** What a layer's `locked` names. */
interface Held {
  origin: Origin;
  layer: number;
  /** The policy as far as that layer. */
  policy: Policy;
  keys: string[];
  /** Each with the level that it keeps, and its metadata unless it is the compiler's. */
  rules: { name: string; level: Level; meta: RuleMeta | undefined }[];
}

interface Names {
  catalog: RuleCatalog;
  lookupRule: RuleLookup;
}

/** They describe a crate rather than judge it, so a locked rule is checked with the crate's own. */
const DESCRIPTIVE = /^(tags|inputs|features|all-features|no-default-features|mods|hook|plugins)(\.|$)/;

/** Merges the layers, refusing what would relax an earlier layer's locks. The first `shared` are those of every crate. */
export function mergeWithLocks(layers: Assignment[][], shared: number, names: Names): Policy {
  const accepted: Assignment[][] = [];
  const held: Held[] = [];
  const refused: Refusal[] = [];
  // A pack that names no profile locks its rules under the workspace's.
  const profile = layers
    .slice(0, shared)
    .flat()
    .filter(({ path }) => path[0] === 'profile')
    .slice(-1);
  for (const [index, layer] of layers.entries()) {
    const refusals = new Map(layer.map((assignment) => [assignment, refusalOf(assignment, held)]));
    refused.push(...[...refusals.values()].filter((refusal) => refusal !== undefined));
    accepted.push(layer.filter((assignment) => !refusals.get(assignment)));
    const lists = layer.filter(({ path }) => path[0] === 'locked');
    const locked = { value: lists.flatMap(({ value }) => value), origins: lists.flatMap(({ origins }) => origins) };
    if (locked.origins.length > 0) held.push(hold(locked, index, merge([...profile, ...accepted.flat()]), names));
  }

  const policy = merge(accepted.flat());
  // A later profile, group or definition lowers a level without naming it.
  for (const { name, level, meta, origin } of held.flatMap(({ rules, origin }) =>
    rules.map((rule) => ({ ...rule, origin })),
  )) {
    const now = meta ? levelOf(policy, metaNamed(name, policy, names.catalog) ?? meta) : policy.settings.rules[name];
    if (policy.settings.rules[name] === undefined || isLower(now, level)) policy.origins.set(`rules.${name}`, [origin]);
    policy.settings.rules[name] = now === undefined || isLower(now, level) ? level : now;
  }
  const locks = held
    .filter(({ rules }) => rules.length > 0)
    .map((each) => lockOf(each, accepted, profile, names.catalog));
  return { ...policy, locks, refused };
}

function refusalOf(assignment: Assignment, held: Held[]): Refusal | undefined {
  const { path, value, replaces, origins, written } = assignment;
  const key = path.join('.');
  for (const lock of held) {
    const origin = origins[0] ?? written ?? lock.origin;
    const rule = path[0] === 'rules' ? lock.rules.find(({ name }) => name === path[1]) : undefined;
    if (rule && isLower(value, rule.level)) return { name: rule.name, stage: rule.meta?.stage ?? 'lint', origin, lock };
    const isHeld =
      lock.keys.some((name) => key === name || key.startsWith(`${name}.`)) || (key === 'locked' && replaces);
    if (isHeld && relaxes(assignment, lock.policy.settings)) return { name: key, stage: stageOfKey(key), origin, lock };
  }
  return undefined;
}

function hold(
  { value, origins }: Pick<Assignment, 'value' | 'origins'>,
  layer: number,
  policy: Policy,
  { catalog, lookupRule }: Names,
): Held {
  const own = [...catalog.rules, ...rulesOf(policy)];
  const keys: string[] = [];
  const rules: string[] = [];
  for (const [index, written] of (value as string[]).entries()) {
    const name = written.replace(/^rules\./, '');
    const found = own.some((rule) => rule.name === name) ? { name } : lookupRule(name);
    const key = canonicalTopKey(written);
    if (written === 'rules')
      rules.push(
        ...own.filter((rule) => levelOf(policy, rule) !== 'allow').map((rule) => rule.name),
        ...Object.keys(policy.settings.rules),
      );
    else if ('name' in found) rules.push(found.name);
    else if (isKey(key)) keys.push(key);
    else throw unknownName(written, origins[index], [...(found.nearest ? [found.nearest] : []), ...keysAt([])]);
  }
  // To lock a rule that only the profile leaves off is to turn it on. One that the layers allow stays off.
  const held = [...new Set(rules)].map((name) => {
    const meta = own.find((rule) => rule.name === name);
    const byProfile = meta?.levels[policy.settings.profile];
    return { name, meta, level: policy.settings.rules[name] ?? (byProfile === 'warn' ? 'warn' : 'deny') };
  });
  return { origin: origins[0] as Origin, layer, policy, keys, rules: held.filter(({ level }) => level !== 'allow') };
}

function lockOf(
  { origin, layer, rules }: Held,
  layers: Assignment[][],
  profile: Assignment[],
  catalog: RuleCatalog,
): Lock {
  const later = layers.slice(layer + 1).flat();
  const isDescriptive = ({ path }: Assignment): boolean => DESCRIPTIVE.test(path.join('.'));
  const floor = merge([...profile, ...layers.slice(0, layer + 1).flat(), ...later.filter(isDescriptive)]);
  for (const { name } of catalog.rules) floor.settings.rules[name] = 'allow';
  for (const { name, level } of rules) floor.settings.rules[name] = level;
  const own = rules.flatMap(({ meta }) => meta ?? []);
  const isLevel = ({ path, value }: Assignment): boolean => path[0] === 'rules' && typeof value === 'string';
  return {
    origin,
    layer,
    rules: own.map(({ name }) => name),
    lints: rules.filter(({ meta }) => !meta).map(({ name }) => name),
    stages: [...new Set(own.map(({ stage }) => stage))].filter((stage) => runsStage(floor, stage)),
    floor,
    overrides: later
      .filter((each) => !isDescriptive(each) && !isLevel(each) && relaxes(each, floor.settings))
      .map(({ path, origins, written }) => ({ key: path.join('.'), origin: origins[0] ?? written ?? origin })),
  };
}

function metaNamed(name: string, policy: Policy, catalog: RuleCatalog): RuleMeta | undefined {
  return [...catalog.rules, ...rulesOf(policy)].find((rule) => rule.name === name);
}

function isKey(key: string): boolean {
  const path = key.split('.');
  return path[0] === 'clippy' || path.every((name, index) => keysAt(path.slice(0, index)).includes(name));
}

function unknownName(written: string, origin: Origin | undefined, candidates: string[]): UserError {
  const message = `\`locked\` names \`${written}\`, which is neither a rule nor a key.${didYouMean(written, candidates)}`;
  return errorAt(origin, message);
}
