import { compareText } from '@ultrarust/core';
import { type Module, namedModuleOf } from '@ultrarust/syntax';
import { DirectedGraph } from 'graphology';
import { stronglyConnectedComponents } from 'graphology-components';
import { bidirectional } from 'graphology-shortest-path';
import { type ItemGraph, moduleKey, type Reference } from './item-graph';

/** In a larger tangle the shortest cycle is sought through this many modules, as each search may cross all of them. */
const MOST_STARTS = 200;

/** Sibling modules that all reach each other. */
export interface Tangle {
  modules: Module[];
  /** Its shortest cycle. The last step ends where the first starts. */
  cycle: Step[];
}

/** Code in or below `from` names something in or below its sibling `to`. */
export interface Step {
  from: Module;
  to: Module;
  reference: Reference;
  /** The path of what is named. */
  used: string;
}

/** A parent and its child are one unit, so they are no cycle. `counts` picks the references that make a dependency. */
export function siblingCycles(items: ItemGraph, counts: (reference: Reference) => boolean = () => true): Tangle[] {
  const siblings = new DirectedGraph<{ module: Module }, Step>();
  items.forEachEdge((_key, edge, _source, _target, _user, { module: home, path }) => {
    if (edge.kind !== 'uses' || !home) return;
    for (const reference of edge.references) {
      const [from, to] = siblingsAbove(reference.module, home) ?? [];
      if (!from || !to || siblings.hasEdge(moduleKey(from), moduleKey(to)) || !counts(reference)) continue;
      for (const module of [from, to]) siblings.mergeNode(moduleKey(module), { module });
      siblings.addEdge(moduleKey(from), moduleKey(to), { from, to, reference, used: path });
    }
  });
  return stronglyConnectedComponents(siblings)
    .filter((keys) => keys.length > 1)
    .map((keys) => keys.sort(compareText))
    .sort(([a = ''], [b = '']) => compareText(a, b))
    .map((keys) => ({
      modules: keys.map((key) => siblings.getNodeAttribute(key, 'module')),
      cycle: shortestCycle(siblings, keys),
    }));
}

function shortestCycle(siblings: DirectedGraph<{ module: Module }, Step>, keys: string[]): Step[] {
  let shortest: string[] = [];
  for (const key of keys.slice(0, MOST_STARTS)) {
    for (const next of siblings.outNeighbors(key).sort(compareText)) {
      const back = bidirectional(siblings, next, key);
      if (back && (shortest.length === 0 || back.length + 1 < shortest.length)) shortest = [key, ...back];
    }
  }
  return shortest.slice(1).map((to, index) => siblings.getEdgeAttributes(shortest[index], to));
}

/** The two children of the nearest common ancestor. Undefined if one module holds the other, or they share no target. */
function siblingsAbove(a: Module, b: Module): [Module, Module] | undefined {
  if (a === b || a.target !== b.target) return undefined;
  const [toA, toB] = [lineage(a), lineage(b)];
  const split = toA.findIndex((module, depth) => module.name !== toB[depth]?.name);
  const [from, to] = [toA[split], toB[split]];
  return from && to && [from, to];
}

function lineage(module: Module): Module[] {
  const named = namedModuleOf(module);
  return named.parent ? [...lineage(named.parent), named] : [named];
}
