import { compareText, groupBy } from '@ultrarust/core';
import { writtenName } from '@ultrarust/syntax';
import { type Gate, gated } from '../read/gates';

/** One name to import. */
export interface Leaf {
  path: string[];
  name: string;
  gate: Gate;
  /** Attributes and visibility. */
  prefix: string;
}

/** As few `use` items as the gates allow. Each holds the leaves whose paths agree in the first `depth` names. */
export function useItems(leaves: Leaf[], depth: number): string[] {
  const distinct = new Map(leaves.map((leaf) => [JSON.stringify(leaf), leaf]));
  const items = groupBy(distinct.values(), ({ path, gate, prefix }) =>
    JSON.stringify([gate, prefix, path.slice(0, depth)]),
  );
  return [...items.values()].map((same) => gated(`${same[0].prefix}use ${treeOf(same, 0)};`, same[0].gate));
}

function treeOf(leaves: Leaf[], depth: number): string {
  const ending = leaves.filter(({ path }) => path.length === depth);
  const branches = [
    ...groupBy(
      leaves.filter((leaf) => !ending.includes(leaf)),
      ({ path }) => path[depth] ?? '',
    ),
  ];
  const parts = [
    ...ending.map((leaf) => (leaf.name === '*' ? '*' : `self${aliasOf(leaf)}`)),
    ...branches
      .sort(([a], [b]) => compareText(a, b))
      .flatMap(([name, below]) =>
        below.every((leaf) => leaf.path.length === depth + 1 && leaf.name !== '*')
          ? below.map((leaf) => writtenName(name) + aliasOf(leaf))
          : [`${writtenName(name)}::${treeOf(below, depth + 1)}`],
      ),
  ];
  return parts.length === 1 ? parts.join() : `{${parts.join(', ')}}`;
}

function aliasOf({ path, name }: Leaf): string {
  return name === path.at(-1) ? '' : ` as ${writtenName(name)}`;
}
