import { groupBy } from '@ultrarust/core';

/**
 * Leaves out each edge that a longer path implies. Edges within a cycle stay, and a path counts only if it goes by
 * a node that shares a cycle with neither end, so what reaches what is unchanged.
 */
export function withoutImpliedEdges<Edge extends { from: string; to: string }>(edges: Edge[]): Edge[] {
  const leaving = groupBy(edges, ({ from }) => from);
  const reach = new Map(
    [...leaving.keys()].map((start) => {
      const reached = new Set([start]);
      for (const node of reached) for (const { to } of leaving.get(node) ?? []) reached.add(to);
      return [start, reached];
    }),
  );
  const reaches = (from: string, to: string): boolean => from === to || (reach.get(from)?.has(to) ?? false);
  return edges.filter(
    ({ from, to }) =>
      ![...(reach.get(from) ?? [])].some((via) => reaches(via, to) && !reaches(via, from) && !reaches(to, via)),
  );
}
