import { type Hints, importId } from '../hints';
import type { Home, Layout } from '../layout/layout';
import { mentionsWithin } from '../read/code';
import { anyOf, type Gate, UNKNOWN } from '../read/gates';
import { isImportUnit, keyOf } from '../read/imports';
import type { Mention } from '../read/mentions';
import { hasGlob } from '../read/outsiders';
import type { Subject } from '../read/subject';
import { type Unit, visibilityOf } from '../read/units';
import { type Demand, linkedNames, type Provider, Providers } from './providers';

/** Why a module has a provider in scope. */
export interface Need {
  /** It is used when any of these is open. */
  gates: Gate[];
  /** Those of the gates whose code the compiler may not see on this platform. */
  hidden: Gate[];
  /** Whether code outside the file's module uses it. */
  isExported: boolean;
}

export type Needs = Map<Provider, Need>;

/** What each module must have in scope. An inline module of tests that gets a file takes its own imports along. */
export interface Scopes {
  of: Map<Home | Unit, Needs>;
  /** Whether the new modules say `use super::*`, because the file does. */
  inheritsAll: boolean;
}

interface Circumstances {
  mayBeHidden?: boolean;
  isExported?: boolean;
}

const PLATFORM = /windows|unix|wasi|target_|^\?!$/;

export function scopesOf(subject: Subject, layout: Layout, hints: Hints): Scopes {
  const { site, imports, outsiders, code, declarations } = subject;
  const { parent, children, extracted } = layout;
  const providers = new Providers(subject);
  const inheritsAll = imports.some(({ name, path }) => name === '*' && path.join() === 'super');
  const of = new Map<Home | Unit, Needs>([parent, ...children, ...extracted.keys()].map((each) => [each, new Map()]));
  const add = (where: Home | Unit, provider: Provider, gate: Gate, more: Circumstances = {}): void => {
    const known = of.get(where)?.get(provider) ?? { gates: [], hidden: [], isExported: false };
    known.gates.push(gate);
    if (more.mayBeHidden) known.hidden.push(gate);
    known.isExported ||= more.isExported ?? false;
    of.get(where)?.set(provider, known);
  };
  const meet = (where: Home | Unit, demands: Demand[]): void => {
    for (const { provider, mention } of demands)
      add(where, provider, mention.gate, { mayBeHidden: isPlatformGate(mention.gate) });
  };
  const reach = (mentions: Mention[], kinds: Mention['kind'][], more: Circumstances): void => {
    for (const { kind, name, gate } of mentions)
      for (const provider of kinds.includes(kind) ? providers.of(name) : [])
        if (!more.isExported || isVisible(provider)) add(parent, provider, gate, more);
  };
  const isVisible = (provider: Provider): boolean =>
    typeof provider === 'string' && (declarations.get(provider) ?? []).some(({ node }) => visibilityOf(node) !== '');

  for (const home of [parent, ...children]) {
    const inner = home.units.filter(({ node }) => node.kind === 'mod_item');
    const plain = home.units.filter((unit) => !inner.includes(unit) && !isImportUnit(unit));
    const mentions = [...plain.flatMap((unit) => unit.mentions), ...headersOf(plain, subject)];
    const demands = providers.demandsOf(mentions);
    const isAtHome = ({ provider }: Demand): boolean =>
      typeof provider === 'string' && home.units.some(({ declares }) => declares.includes(provider));
    meet(
      inheritsAll ? parent : home,
      demands.filter((demand) => !isAtHome(demand)),
    );
    reach(mentions, ['absolute'], {});
  }
  for (const { mentions, isBelow } of outsiders) {
    reach(mentions, ['relative', 'absolute'], { mayBeHidden: true, isExported: !isBelow });
    if (isBelow && hasGlob(mentions)) meet(parent, providers.demandsOf(mentions));
  }
  const sideways = outsiders.filter(({ isBelow }) => !isBelow).flatMap(({ mentions }) => mentions);
  if (hasGlob(sideways)) reach(sideways, ['name'], { isExported: true });
  for (const [name, units] of declarations)
    if (units.some(({ node }) => visibilityOf(node) === 'pub') && site.target.kind === 'lib')
      add(parent, name, [], { isExported: true });
  for (const names of hints.missing.values())
    for (const name of names) if (isVisible(name)) add(parent, name, [], { isExported: true });

  for (const unit of parent.units.filter(({ node }) => node.kind === 'mod_item')) {
    reach(unit.mentions, ['relative', 'absolute'], { mayBeHidden: isPlatformGate(unit.gate) });
    if (!hasGlob(unit.mentions)) continue;
    for (const demand of providers.demandsOf(unit.mentions)) {
      const { provider } = demand;
      const isInParent =
        of
          .get(parent)
          ?.get(provider)
          ?.gates.some((gate) => gate.length === 0) && !isRejected(provider, parent.path, hints);
      const isFixed = typeof provider !== 'string' && provider.isFixed;
      if (!isInParent && !isFixed) meet(extracted.has(unit) && !inheritsAll ? unit : parent, [demand]);
    }
  }

  for (const where of of.keys()) {
    const path = fileOf(where, layout);
    const target = inheritsAll ? parent : where;
    for (const name of hints.missing.get(path) ?? [])
      for (const provider of providers.of(name).length > 0 ? providers.of(name) : 'units' in where ? [name] : [])
        add(target, provider, []);
    if (hints.lackingTraits.has(path))
      for (const entry of imports) if (/^(\p{Lu}|_$|\*)/u.test(entry.name)) add(target, entry, []);
  }
  // An import may start with a name that the file declares or imports itself.
  for (const [where, needs] of of)
    for (const [provider, { gates }] of needs) {
      if (typeof provider === 'string' || isRejected(provider, fileOf(where, layout), hints)) continue;
      const [head = ''] = provider.path[0] === 'self' ? provider.path.slice(1) : provider.path;
      for (const outer of providers.of(head))
        if (outer !== provider && (typeof outer === 'string' || outer.path[0] !== head))
          add(parent, outer, [...provider.gate, ...anyOf(gates, [])]);
    }
  for (const home of [parent, ...children]) {
    const spans = home === parent ? [{ start: 0, end: subject.units[0]?.start ?? 0 }, ...home.units] : home.units;
    for (const name of new Set(spans.flatMap((span) => linkedNames(span, code.text))))
      for (const provider of inheritsAll ? [] : providers.of(name))
        if (!of.get(home)?.has(provider) && (typeof provider !== 'string' || isVisible(provider)))
          add(home, provider, ['doc']);
  }
  return { of, inheritsAll };
}

/** For an import that any of a module's code may use. */
export function needOfAll({ units }: Home): Need {
  const gates = units.flatMap(({ mentions }) => mentions.map(({ gate }) => gate));
  return { gates: [[]], hidden: gates.filter(isPlatformGate), isExported: false };
}

function isPlatformGate(gate: Gate): boolean {
  return gate.some((condition) => PLATFORM.test(condition));
}

/** Methods that stand apart from their impl repeat its first line. */
function headersOf(units: Unit[], { code }: Subject): Mention[] {
  return [...new Set(units.flatMap(({ within }) => within ?? []))].flatMap(({ start, node }) =>
    mentionsWithin(code.mentions, { start, end: node.child('body')?.start ?? start }),
  );
}

export function fileOf(where: Home | Unit, { extracted, parent }: Layout): string {
  return 'path' in where ? where.path : (extracted.get(where) ?? parent).path;
}

function isRejected(provider: Provider, file: string, hints: Hints): boolean {
  return hints.imports.get(importId(file, typeof provider === 'string' ? provider : keyOf(provider))) === 'unused';
}

/** The gate to add to an import that stands under `given`. Undefined if the import is not needed after all. */
export function gateFor(need: Need, id: string, given: Gate, hints: Hints): Gate | undefined {
  const gate = anyOf(need.gates, given);
  const verdict = hints.imports.get(id);
  if (verdict === undefined) return gate;
  const isUnused = verdict === 'test-only' ? [...given, ...gate].includes('test') : verdict !== 'sometimes-used';
  if (isUnused) return need.hidden.length > 0 ? [...anyOf(need.hidden, given), UNKNOWN] : undefined;
  if (verdict === 'test-only' && !need.hidden.some(isPlatformGate)) return [...gate, 'test'];
  return [...gate, UNKNOWN];
}
