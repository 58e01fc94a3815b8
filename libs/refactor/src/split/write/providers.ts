import { groupBy, underscored } from '@ultrarust/core';
import { plainName, type Span, walk } from '@ultrarust/syntax';
import type { Import } from '../read/imports';
import { COMMON_METHODS, methodsOfStandardTrait } from '../read/known-traits';
import type { Mention } from '../read/mentions';
import type { Subject } from '../read/subject';
import { typeNameOf } from '../read/units';

/** What puts a name in the file's scope: an import, or the name of something that the file declares. */
export type Provider = Import | string;

/** A reason to have a provider in scope. For a trait or a glob it is a guess, which the compiler may refute. */
export interface Demand {
  provider: Provider;
  mention: Mention;
}

const STANDARD_CRATES = ['std', 'core', 'alloc'];
const PRELUDE = new Set(
  `Self Option Some None Result Ok Err Vec String Box Default Clone Copy Send Sync Sized Unpin Drop Fn FnMut FnOnce From Into
  TryFrom TryInto AsRef AsMut Iterator IntoIterator Extend FromIterator ExactSizeIterator DoubleEndedIterator ToString ToOwned
  PartialEq Eq PartialOrd Ord Debug Hash`.split(/\s+/),
);

/** Answers which providers some code depends on. */
export class Providers {
  private readonly named: Map<string, Import[]>;
  private readonly byMethod = new Map<string, Provider[]>();
  /** Traits whose methods are not known, and imports that only a macro can be using. */
  private readonly opaque: Import[] = [];
  private readonly madeByMacros = new Set<string>();

  constructor(private readonly subject: Subject) {
    const { imports, units, code, outsiders } = subject;
    this.named = groupBy(imports, ({ name }) => name);
    const users = [
      ...units.filter((unit) => unit.node.kind !== 'use_declaration'),
      ...outsiders.filter(({ isBelow }) => isBelow),
    ];
    const mentioned = new Set(
      users.flatMap(({ mentions }) =>
        mentions.filter(({ kind }) => kind !== 'method' && kind !== 'field').map(({ name }) => name),
      ),
    );
    const bounds = namesUsedAsTraits(subject);
    for (const entry of imports.filter(({ name }) => name !== '*')) {
      const methods = this.methodsOf(entry);
      const isNamed =
        mentioned.has(entry.name) ||
        entry.isFixed ||
        imports.some(({ path }) => path[0] === entry.name && path.length > 1);
      // An import that may go unused gives no hint by having no use.
      const mayBeIdle = entry.node.attributes.some(({ path }) => path === 'allow');
      if (methods) this.addTrait(entry, methods);
      else if (entry.name === '_' || (!isNamed && !mayBeIdle) || /Ext$/.test(entry.name)) this.opaque.push(entry);
      else if (
        (bounds.has(entry.name) || subject.corpus.implements(subject.site.crate, entry.name)) &&
        !STANDARD_CRATES.includes(entry.path[0] ?? '')
      )
        this.opaque.push(entry);
    }
    for (const { node, name, isTest, declares } of units) {
      const members = node.kind === 'trait_item' ? node.child('body')?.children : undefined;
      if (members)
        this.addTrait(
          name,
          members.map((member) => plainName(member.child('name')?.text ?? '')),
        );
      const [first] = node.kind === 'macro_invocation' && !isTest && declares.length === 0 ? node.tokens : [];
      // `define_id!(UserId)` most likely declares its first argument.
      if (
        first?.kind === 'word' &&
        !this.named.has(first.text) &&
        !PRELUDE.has(first.text) &&
        !this.named.has('*') &&
        /^\p{Lu}/u.test(first.text)
      )
        this.madeByMacros.add(first.text);
      if (node.kind === 'macro_definition')
        for (const [, made = ''] of code.text.slice(node.start, node.end).matchAll(/\b(?:struct|enum) (\w+)/g))
          if (units.some((unit) => unit.node.child('macro')?.text === name && !unit.isTest))
            this.madeByMacros.add(made);
    }
  }

  of(name: string): Provider[] {
    const isDeclared = this.subject.declarations.has(name) || this.madeByMacros.has(name);
    return [...(isDeclared ? [name] : []), ...(name === '*' || name === '_' ? [] : (this.named.get(name) ?? []))];
  }

  /** For code that has the file's whole scope. */
  demandsOf(mentions: Mention[]): Demand[] {
    return mentions.flatMap((mention): Demand[] => {
      const { kind, name } = mention;
      const demand = (providers: Provider[]): Demand[] => providers.map((provider) => ({ provider, mention }));
      if (kind === 'field' || kind === 'absolute') return [];
      if (kind === 'method')
        return demand([
          ...(this.byMethod.get(name) ?? []),
          ...(COMMON_METHODS.has(name) ? [] : this.opaque),
          ...this.preludes(),
        ]);
      const providers = this.meantBy(mention);
      return providers.length > 0 ? demand(providers) : demand(this.globsFor(mention));
    });
  }

  /** A module, a function and a macro may share a name, as in `mod parse; use parse::parse;`. */
  private meantBy({ name, before, kind }: Mention): Provider[] {
    const all = this.of(name);
    const imported = all.filter((provider) => typeof provider !== 'string');
    if (before === '!') return imported;
    const units = this.subject.declarations.get(name) ?? [];
    if (kind !== 'name' || units.length === 0 || imported.length === 0 || /^\p{Lu}/u.test(name)) return all;
    const fitting = units.filter(({ node }) => (node.kind === 'mod_item') === (before === '::'));
    if (fitting.length === 0) return imported;
    return fitting.some(({ gate }) => gate.length === 0) ? [name] : all;
  }

  private preludes(): Import[] {
    return this.named.get('*')?.filter(({ path }) => !/^\p{Lu}/u.test(path.at(-1) ?? '')) ?? [];
  }

  private globsFor({ name }: Mention): Import[] {
    return (this.named.get('*') ?? []).filter(({ path }) => {
      const source = path.at(-1) ?? '';
      const variants = this.subject.declarations.get(source)?.[0]?.node.childOfKind('enum_variant_list')?.children;
      if (variants) return variants.some((variant) => variant.child('name')?.text === name);
      return !PRELUDE.has(name) && (/^\p{Lu}/u.test(name) || !/^\p{Lu}/u.test(source));
    });
  }

  private methodsOf({ path }: Import): string[] | undefined {
    const { corpus, site } = this.subject;
    const name = path.at(-1) ?? '';
    if (STANDARD_CRATES.includes(path[0] ?? '')) return methodsOfStandardTrait(path);
    const isOutside = site.crate.dependencies.some(
      (each) => each.path === undefined && underscored(each.name) === path[0],
    );
    return /^\p{Lu}/u.test(name) && !isOutside ? corpus.methodsOfTrait(site.crate, name) : undefined;
  }

  private addTrait(provider: Provider, methods: string[]): void {
    for (const method of new Set(methods)) this.byMethod.set(method, [...(this.byMethod.get(method) ?? []), provider]);
  }
}

function namesUsedAsTraits({ code }: Subject): Set<string> {
  const names = new Set<string>();
  walk(code.root, (node) => {
    if (node.field === 'trait' || node.parent?.kind === 'trait_bounds') names.add(typeNameOf(node));
  });
  return names;
}

/** The names in a span's doc links, such as [`Parser::new`]. */
export function linkedNames({ start, end }: Span, text: string): string[] {
  const docs = (text.slice(start, end).match(/^\s*\/\/[/!].*/gm) ?? []).join('\n');
  const defined = new Set([...docs.matchAll(/(\[[^\]\n]+\]):/g)].map(([, label]) => label));
  const links = docs.matchAll(/\[`?(\w+)[\w:<>()!]*`?\](?![(:[])|\](?:\(|: *)(?:\w+@)?(\w+)(?=::|\)|\(\)|$)/gm);
  return [...links].filter(([whole]) => !defined.has(whole)).map(([, label, target]) => label ?? target ?? '');
}
