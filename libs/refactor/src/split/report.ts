import { compareText, plural, relativePath } from '@ultrarust/core';
import { DirectedGraph } from 'graphology';
import { stronglyConnectedComponents } from 'graphology-components';
import { countLines } from './read/units';
import type { SplitSettings } from './settings';
import type { Outcome } from './split-file';

/** What became of one input. */
export function summaryOf(
  input: string,
  before: string,
  outcome: Outcome,
  root: string,
  { maxLines }: SplitSettings,
): string[] {
  const shown = (path: string): string => relativePath(root, path);
  const { files, obstacles, edges } = outcome;
  const size = plural(countLines(before), 'line');
  const remarks = [
    ...obstacles.map(({ path, reason }) => `  ${shown(path)} ${reason}`),
    ...cyclesAmong(edges).map((cycle) => `  These modules use each other: ${cycle.map(shown).join(', ')}`),
  ];
  if (files.length === 1)
    return [
      `${shown(input)} (${size}) ${remarks.length > 0 ? 'cannot be split:' : `is within the limit of ${maxLines}.`}`,
      ...remarks,
    ];
  const rows = files.map(({ path, text }) => `  ${String(countLines(text)).padStart(5)}  ${shown(path)}`);
  return [`${shown(input)} (${size}) becomes ${files.length} files:`, ...rows, ...remarks];
}

/** The new modules and their imports from each other, with cycles in red. */
export function dotOf(outcomes: Outcome[], root: string): string {
  const quoted = (path: string): string => JSON.stringify(relativePath(root, path));
  const lines = outcomes.flatMap(({ files, edges }) => {
    const cycles = cyclesAmong(edges);
    const isCyclic = (edge: string[]): boolean => cycles.some((cycle) => edge.every((path) => cycle.includes(path)));
    return [
      ...files.slice(1).map(({ path }) => `  ${quoted(path)};`),
      ...edges.map((edge) => `  ${edge.map(quoted).join(' -> ')}${isCyclic(edge) ? ' [color=red]' : ''};`),
    ];
  });
  return ['digraph split {', '  node [shape=box];', ...lines, '}', ''].join('\n');
}

function cyclesAmong(edges: Outcome['edges']): string[][] {
  const graph = new DirectedGraph();
  for (const [from, to] of edges) graph.mergeEdge(from, to);
  return stronglyConnectedComponents(graph)
    .filter((paths) => paths.length > 1)
    .map((paths) => paths.sort(compareText));
}
