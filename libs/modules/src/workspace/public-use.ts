import { groupBy } from '@ultrarust/core';
import { type MountedFile, type Node, rootOf } from '@ultrarust/syntax';
import { graphOf } from '../graph/crate-graph';
import { type ItemGraph, itemKey, moduleKey, type Reference } from '../graph/item-graph';
import type { Subject } from '../module-rule';
import { isPub } from '../structure/modules';
import { isExposedByImpl, isImplementation } from './exposure';

/** How one crate bears on which items must be `pub`. All names are keys of the item graph. */
export interface PublicUse {
  /** What must be `pub` for this crate's sake: the items of other crates that it names, and what its macros name. */
  needs: string[];
  /** What must be `pub` once the key is, as the types in a function's signature must. */
  exposes: Record<string, string[]>;
}

const NEEDED = '';

export function publicUseOf(subject: Subject): PublicUse {
  const graph = graphOf(subject);
  const links: [from: string, to: string][] = [];
  graph.forEachEdge((_key, edge, source, target, user, used) => {
    // A glob import brings traits into scope, and a method call needs no more than that.
    if (edge.kind === 'owns' && used.keyword === 'trait') links.push([globOf(source), target]);
    if (edge.kind !== 'uses' || !used.module) return;
    const isForeign = user.module?.target !== used.module.target;
    for (const reference of edge.references) {
      const to = reference.use.binds === '*' && isModule(graph, target) ? globOf(target) : outermostItem(graph, target);
      if (isForeign) links.push([NEEDED, to]);
      else if (used.module.target.kind === 'lib')
        for (const from of exposersOf(reference, outermostItem(graph, source), used.keyword)) links.push([from, to]);
    }
  });
  const grouped = [...groupBy(links, ([from]) => from)].map(
    ([from, same]) => [from, [...new Set(same.map(([, to]) => to))].sort()] as const,
  );
  const { [NEEDED]: needs = [], ...exposes } = Object.fromEntries(grouped);
  return { needs, exposes };
}

/** The items in whose interface a path stands. `user` is the one that the graph gives it to. */
function exposersOf({ use, mounted, module }: Reference, user: string, usedKeyword: string): string[] {
  if (mounted.isTestCode(use.node)) return [];
  if (use.node.enclosing('macro_definition')?.attributes.some(({ path }) => path === 'macro_export')) return [NEEDED];
  if (use.binds !== undefined)
    return isPub(use.node) && (use.binds === '*' || usedKeyword === 'trait') ? [globOf(moduleKey(module))] : [];

  let member: Node | undefined;
  for (let inner = use.node, outer = inner.parent; outer; inner = outer, outer = outer.parent) {
    if (isHidden(inner, outer)) return [];
    if (outer.kind === 'impl_item') return exposersInImpl(outer, member, mounted);
    if (outer.kind === 'declaration_list') member = inner;
  }
  // What a macro makes of a path that stands in no item is unknown.
  return [user === moduleKey(module) ? NEEDED : user];
}

function exposersInImpl(impl: Node, member: Node | undefined, mounted: MountedFile): string[] {
  const implemented = impl.child('trait');
  const isPublicMember = !implemented && member && (isPub(member) || member.kind === 'macro_invocation');
  if (!isPublicMember && !isExposedByImpl(impl, member)) return [];
  const [ofType, ofTrait] = [impl.child('type'), implemented].map((node) =>
    (node ? mounted.resolveThroughAliases(node) : []).flatMap((found) =>
      found.kind === 'item' && rootOf(found.module) === rootOf(mounted.module) ? [itemKey(found)] : [],
    ),
  );
  return [ofType, ofTrait].find((keys) => keys?.length) ?? [NEEDED];
}

/** A body, a constant's value and a private field are no part of an item's interface. */
function isHidden(inner: Node, outer: Node): boolean {
  if (isImplementation(inner, outer)) return true;
  if (outer.parent?.kind === 'enum_variant') return false;
  if (outer.kind === 'field_declaration_list') return !isPub(inner);
  return (
    outer.kind === 'ordered_field_declaration_list' && outer.children[outer.children.indexOf(inner) - 1]?.text !== 'pub'
  );
}

function globOf(module: string): string {
  return `${module}::*`;
}

function isModule(graph: ItemGraph, key: string): boolean {
  return ['mod', 'crate'].includes(graph.getNodeAttribute(key, 'keyword'));
}

/** For a method, its type or trait. */
function outermostItem(graph: ItemGraph, key: string): string {
  return graph.getNodeAttribute(key, 'memberOf') ?? key;
}
