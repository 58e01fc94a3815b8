import { getOrSet, groupBy } from '@ultrarust/core';
import { type Hints, importId } from '../hints';
import type { Home, Layout } from '../layout/layout';
import { anyOf, type Gate, gated, isPredicate, UNKNOWN, without } from '../read/gates';
import { type Import, keyOf } from '../read/imports';
import type { Subject } from '../read/subject';
import { type Unit, visibilityOf } from '../read/units';
import { fileOf, gateFor, type Need, needOfAll, type Scopes } from './needs';
import { type Leaf, useItems } from './use-items';

/** Writes each module's `use` items. */
export class ImportBlocks {
  /** The private items that some other module imports. */
  readonly shared = new Set<string>();
  /** For each new module, the new modules that it imports from. */
  readonly edges = new Map<Home, Set<Home>>();
  private readonly commented = new Set<Unit>();
  private readonly homes = new Map<string, Home>();
  /** Whether the file writes `a::{b::c, d::e}` rather than a line for each module. */
  private readonly nests: boolean;

  constructor(
    private readonly subject: Subject,
    private readonly layout: Layout,
    private readonly scopes: Scopes,
    private readonly hints: Hints,
  ) {
    for (const home of layout.children)
      for (const name of home.units.flatMap(({ declares }) => declares)) this.homes.set(name, home);
    this.nests = subject.imports.some(({ node }) => /\{[^}]*::/.test(node.text));
  }

  /** The imports of a new file, in the groups of the original, then those from the file's own modules. */
  forChild(where: Home | Unit): string {
    const { imports } = this.subject;
    if (this.scopes.inheritsAll) {
      const gate = 'path' in where && this.gateOf(needOfAll(where), keyOf({ path: ['super'], name: '*' }), [], where);
      return gate ? gated('use super::*;', gate) : '';
    }
    const groups: string[][] = [[]];
    for (const [unit, entries] of groupBy(imports, (entry) => entry.unit)) {
      if (/^\s*\n/.test(unit.lead)) groups.push([]);
      const leaves = entries
        .flatMap((entry) => this.leafFor(entry, where))
        .map((leaf) => ({ ...leaf, path: this.pathFromChild(leaf.path) }));
      const hasLeft =
        leaves.length > 0 &&
        entries.every((entry) => !entry.isFixed && this.leafFor(entry, this.layout.parent).length === 0);
      groups.at(-1)?.push(...(hasLeft ? this.takeComments(unit) : []), ...itemsLike(unit, leaves));
    }
    const own = this.declaredLeaves(where);
    groups.push(
      [...groupBy(own, ({ path }) => (this.nests ? '' : path.slice(0, -1).join())).values()].flatMap((same) =>
        useItems(same, 1),
      ),
    );
    return groups
      .filter((group) => group.length > 0)
      .map((group) => group.join('\n'))
      .join('\n\n');
  }

  /** What is left of one of the file's imports. Undefined if it stays as it is. */
  remainderOf(unit: Unit): string[] | undefined {
    const entries = this.subject.imports.filter((entry) => entry.unit === unit);
    const isUntouched = (entry: Import): boolean =>
      !this.hints.imports.has(importId(this.layout.parent.path, keyOf(entry)));
    if (this.scopes.inheritsAll && entries.every(isUntouched)) return undefined;
    const leaves = entries.flatMap((entry) => this.leafFor(entry, this.layout.parent));
    if (
      leaves.length === entries.length &&
      leaves.every(({ gate }, index) => gate.length === entries[index]?.gate.length)
    )
      return undefined;
    return [...this.takeComments(unit), ...itemsLike(unit, leaves)];
  }

  /** What the file takes back from its new modules: re-exports first. */
  forParent(): string {
    const leaves = this.declaredLeaves(this.layout.parent);
    const depth = leaves[0]?.path[0] === 'self' ? (this.nests ? 1 : 2) : 1;
    const [exported, own] = [
      leaves.filter(({ prefix }) => /pub/.test(prefix)),
      leaves.filter(({ prefix }) => !/pub/.test(prefix)),
    ];
    return [useItems(exported, depth), useItems(own, depth)]
      .map((items) => items.join('\n'))
      .filter(Boolean)
      .join('\n\n');
  }

  /** The comments before and in an import that is written anew. Only the first to ask gets them. */
  private takeComments(unit: Unit): string[] {
    if (this.commented.has(unit)) return [];
    this.commented.add(unit);
    const { comments, text } = this.subject.code;
    return comments
      .filter(({ start }) => unit.start <= start && start < unit.end)
      .map(({ start, end }) => text.slice(start, end));
  }

  private leafFor(entry: Import, where: Home | Unit): Leaf[] {
    const need = this.scopes.of.get(where)?.get(entry);
    const isParent = where === this.layout.parent;
    // `pub(crate) use some_macro;` adds nothing to what a child module sees anyway.
    const isOwnMacro =
      entry.path.length === 1 &&
      this.subject.units.some(({ node, name }) => node.kind === 'macro_definition' && name === entry.path[0]);
    const gate =
      need &&
      !(isOwnMacro && !isParent && entry.name === entry.path[0]) &&
      this.gateOf(need, keyOf(entry), entry.gate, where);
    if (!gate) return [];
    const lints = entry.node.attributes
      .filter(({ path }) => path === 'allow')
      .map(({ start, end }) => `${this.subject.code.text.slice(start, end)}\n`);
    // The branch of a `cfg_if!` and a macro's alias cannot be repeated, but their outcome can be imported.
    if ((entry.gate.includes(UNKNOWN) || isOwnMacro) && !isParent)
      return entry.name === '*' || entry.name === '_'
        ? []
        : [{ path: ['self', entry.name], name: entry.name, gate, prefix: '' }];
    return [
      {
        path: entry.path,
        name: entry.name,
        gate: [...without(entry.gate, isParent ? [] : this.givenIn(where)), ...gate],
        prefix: [...new Set(lints)].join(''),
      },
    ];
  }

  private declaredLeaves(where: Home | Unit): Leaf[] {
    const { declarations, site, imports } = this.subject;
    const isParent = where === this.layout.parent;
    const viaSelf = site.target.edition === '2015' || imports.some(({ path }) => path[0] === 'self');
    return [...(this.scopes.of.get(where) ?? [])].flatMap(([name, need]): Leaf[] => {
      if (typeof name !== 'string') return [];
      const home = this.homes.get(name);
      const units = declarations.get(name) ?? [];
      if (home === where || (!home && (isParent || !('path' in where)))) return [];
      if (site.name === 'crate' && units[0]?.node.kind === 'extern_crate_declaration' && site.target.edition !== '2015')
        return [];
      const path = [...(isParent ? (viaSelf ? ['self'] : []) : ['super']), ...(home ? [home.name] : []), name];
      const variants = groupBy(units, (unit) =>
        prefixOf(
          unit,
          isParent && need.isExported,
          this.hints.unreachable.has(importId(this.layout.parent.path, name)),
        ),
      );
      // What a macro declares has no unit.
      const byPrefix: [string, Unit[]][] = units.length > 0 ? [...variants] : [['', []]];
      return byPrefix.flatMap(([prefix, same]) => {
        const own = anyOf(
          same.map(({ gate }) => gate.filter(isPredicate)),
          this.givenIn(where),
        );
        const gate = this.gateOf(need, name, own, where);
        if (!gate) return [];
        this.shared.add(name);
        if (home && !isParent && 'path' in where && !gate.includes('doc'))
          getOrSet(this.edges, where, () => new Set()).add(home);
        return [{ path, name, gate: [...own, ...gate], prefix }];
      });
    });
  }

  private gateOf(need: Need, key: string, own: Gate, where: Home | Unit): Gate | undefined {
    return gateFor(need, importId(fileOf(where, this.layout), key), [...own, ...this.givenIn(where)], this.hints);
  }

  private givenIn({ gate }: Home | Unit): Gate {
    return this.subject.site.isTest ? [...gate, 'test'] : gate;
  }

  private pathFromChild(path: string[]): string[] {
    const { site, declarations, imports } = this.subject;
    const [head = ''] = path;
    if (head === 'self') return ['super', ...path.slice(1)];
    if (head === 'super') {
      const steps = path.lastIndexOf('super') + 1;
      const above = site.modulePath?.slice(0, -steps) ?? [];
      return above.length > 0 ? [...above, ...path.slice(steps)] : ['super', ...path];
    }
    const isDeclared = declarations.get(head)?.some(({ node }) => !/^(extern_crate|function)/.test(node.kind));
    const isLocal = isDeclared || imports.some((entry) => entry.name === head && entry.path[0] !== head);
    return isLocal && site.target.edition !== '2015' ? ['super', ...path] : path;
  }
}

function itemsLike({ node }: Unit, leaves: Leaf[]): string[] {
  return useItems(leaves, node.child('argument')?.kind === 'use_list' ? 0 : 1);
}

function prefixOf({ node }: Unit, isExported: boolean, isUnreachable: boolean): string {
  const has = (test: (text: string) => boolean): boolean =>
    node.attributes.some(({ path, arguments: [first] }) => test(`${path} ${first?.text}`));
  const visibility = isExported ? (isUnreachable ? 'pub(crate)' : visibilityOf(node)) : '';
  return [
    has((text) => text.startsWith('deprecated ')) ? '#[allow(deprecated)]\n' : '',
    visibility === 'pub' && has((text) => text === 'doc hidden') ? '#[doc(hidden)]\n' : '',
    visibility && `${visibility} `,
  ].join('');
}
