import { plural } from '@ultrarust/core';
import type { Cycle, GraphEntry, GraphView, Reach } from '@ultrarust/modules';
import type { Drawing, DrawnEdge, DrawnNode } from './drawing';
import { withoutImpliedEdges } from './reduce';

const FILLS: Record<Reach, string> = {
  root: '#cfe2f8',
  public: '#cdebc5',
  crate: '#fbf0b4',
  restricted: '#fdd2a4',
  private: '#f7c4c0',
  orphan: '#e0c8f2',
  external: '#e6e9ed',
};
const CYCLE_COLOR = '#c62828';

export interface GraphStyle {
  layout: string;
  /** Whether to leave out the `uses` edges that a longer path implies. */
  reduce: boolean;
}

export function drawGraph({ nodes, edges }: GraphView, { layout, reduce }: GraphStyle): Drawing {
  const uses = edges.filter(({ kind }) => kind === 'uses');
  const kept = reduce ? withoutImpliedEdges(uses) : uses;
  // Frames show ownership without doubling the arrows, but only these engines draw them.
  const framed = uses.length > 0 && ['dot', 'fdp', 'none'].includes(layout);
  const owns = framed ? [] : edges.filter(({ kind }) => kind === 'owns');
  const left = uses.length - kept.length;
  return {
    layout,
    nodes: nodes.map((node) => ({ ...drawnNode(node, node.name), within: framed ? node.parent : undefined })),
    edges: [...owns, ...pairedUp(kept).map((edge) => ({ ...edge, dashed: owns.length > 0 }))],
    caption:
      left > 0
        ? `${left} of ${plural(uses.length, 'edge')} left out, as a longer path implies each. --all-edges draws them.`
        : undefined,
  };
}

/** Each arrow is labelled with the reference that makes it. */
export function drawCycles({ nodes }: GraphView, cycles: Cycle[], layout: string): Drawing {
  const edges = cycles
    .flat()
    .map(({ from, to, file, line }): DrawnEdge => ({ from, to, color: CYCLE_COLOR, label: `${file}:${line}` }));
  return { layout, nodes: nodes.map((node) => drawnNode(node, node.path)), edges };
}

/** Two edges in opposite directions become one arrow with two heads. */
function pairedUp(edges: DrawnEdge[]): DrawnEdge[] {
  const drawn = new Map<string, DrawnEdge>();
  for (const { from, to } of edges) {
    const opposite = drawn.get(`${to}\n${from}`);
    if (opposite) opposite.mutual = true;
    else drawn.set(`${from}\n${to}`, { from, to });
  }
  return [...drawn.values()];
}

function drawnNode({ id, keyword, path, visibility, reach }: GraphEntry, name: string): DrawnNode {
  const kind = reach === 'orphan' ? 'orphan' : keyword;
  const line = kind === 'package' || reach === 'external' ? name : `${kind} ${name}`;
  return { id, lines: [line], fill: FILLS[reach], tooltip: [visibility, kind, path].filter(Boolean).join(' ') };
}
