import { groupBy } from '@ultrarust/core';

/** Boxes and arrows, as plain data. Every text is taken literally. */
export interface Drawing {
  nodes: DrawnNode[];
  edges: DrawnEdge[];
  /** Written under the picture. */
  caption?: string;
  /** A Graphviz engine, by default `dot`. With `none`, DOT output names no engine. */
  layout?: string;
  /** Where the arrows point, by default down. */
  direction?: 'right';
}

export interface DrawnNode {
  id: string;
  /** Its label, top to bottom. */
  lines: string[];
  /** As `#rrggbb`. */
  fill: string;
  tooltip?: string;
  /** A node that others name here gets a frame around itself and them, titled with its first line. */
  within?: string;
}

export interface DrawnEdge {
  from: string;
  to: string;
  dashed?: boolean;
  /** With a head at each end. */
  mutual?: boolean;
  /** As `#rrggbb`. An edge with a colour is drawn bolder. */
  color?: string;
  label?: string;
}

export const INK = { text: '#1f2933', line: '#66727f', frame: '#b8c2cc', frameFill: '#f7f9fb' };

/** The lines for all nodes, with those that share a frame between its opening and closing lines. */
export function nestedLines(
  nodes: DrawnNode[],
  lineOf: (node: DrawnNode) => string,
  frameOf: (node: DrawnNode) => [open: string, close: string],
): string[] {
  const ids = new Set(nodes.map(({ id }) => id));
  const inside = groupBy(nodes, ({ within }) => (within !== undefined && ids.has(within) ? within : undefined));
  const linesOf = (node: DrawnNode): string[] => {
    const held = inside.get(node.id);
    if (!held) return [lineOf(node)];
    const [open, close] = frameOf(node);
    return [open, ...[lineOf(node), ...held.flatMap(linesOf)].map((line) => `  ${line}`), close];
  };
  return (inside.get(undefined) ?? []).flatMap(linesOf);
}
