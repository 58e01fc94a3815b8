import { printableLine } from '../terminal';
import { type Drawing, INK, nestedLines } from './drawing';

export function renderMermaid({ nodes, edges, caption }: Drawing): string {
  // Mermaid's ids cannot be quoted, and `end` is one of its keywords.
  const ids = new Map(nodes.map(({ id }, index) => [id, `n${index}`]));
  const fills = [...new Set(nodes.map(({ fill }) => fill))];
  const lines = [
    ...nestedLines(
      nodes,
      ({ id, lines, fill }) => `${ids.get(id)}("${lines.map(escaped).join('<br>')}"):::c${fills.indexOf(fill)}`,
      ({ id, lines: [title] }) => [`subgraph frame_${ids.get(id)} ["${escaped(title || ' ')}"]`, 'end'],
    ),
    ...edges.map(({ from, to, dashed, mutual, label }) => {
      return `${ids.get(from)} ${mutual ? '<' : ''}${dashed ? '-.->' : '-->'}${label ? `|"${escaped(label)}"|` : ''} ${ids.get(to)}`;
    }),
    ...edges.flatMap(({ color }, index) => (color ? [`linkStyle ${index} stroke:${color},stroke-width:2px`] : [])),
    ...fills.map((fill, index) => `classDef c${index} fill:${fill},stroke:${INK.line},color:${INK.text}`),
    ...(caption?.split('\n').map((line) => `%% ${printableLine(line)}`) ?? []),
  ];
  return `flowchart TD\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

function escaped(text: string): string {
  return printableLine(text).replace(/["#&<>`|\\%$]/g, (character) => `#${character.codePointAt(0)};`);
}
