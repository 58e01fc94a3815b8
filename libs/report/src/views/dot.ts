import { printableLine } from '../terminal';
import { type Drawing, type DrawnEdge, type DrawnNode, INK, nestedLines } from './drawing';

/** Past this many edges, a full search for the best layout takes minutes. */
const MANY_EDGES = 400;
/** Graphviz knows the widths of this font, and its usual stand-ins are no wider, so labels fit their boxes. */
const FONT = 'DejaVu Sans';

export function renderDot({ nodes, edges, caption, direction, layout = 'dot' }: Drawing): string {
  const font = { fontname: FONT, fontcolor: INK.text };
  const graph = {
    ...font,
    layout: layout === 'none' ? undefined : layout,
    label: caption && label(['', ...caption.split('\n')]),
    rankdir: direction && 'LR',
    fontsize: '12',
    pad: '0.2',
    nodesep: '0.2',
    ranksep: '0.45',
    ...(layout === 'dot' || layout === 'none' ? { newrank: 'true' } : { overlap: 'false', outputorder: 'edgesfirst' }),
    ...(edges.length > MANY_EDGES ? { nslimit: '1', nslimit1: '1', mclimit: '0.2', splines: 'line' } : {}),
  };
  const node = {
    ...font,
    fontsize: '12',
    shape: 'box',
    style: 'rounded,filled',
    color: INK.line,
    height: '0.35',
    margin: '0.12,0.05',
  };
  const frame = `labeljust="l"; fontsize="10"; fontcolor="${INK.line}"; style="rounded,filled"; color="${INK.frame}"; fillcolor="${INK.frameFill}";`;
  const lines = [
    `graph ${attributes(graph)};`,
    `node ${attributes(node)};`,
    `edge ${attributes({ ...font, fontsize: '10', color: INK.line, arrowsize: '0.7' })};`,
    ...nestedLines(nodes, nodeLine, ({ id, lines }) => [
      `subgraph "cluster_${escaped(id)}" { label="${label(lines.slice(0, 1))}"; ${frame}`,
      '}',
    ]),
    ...edges.map(edgeLine),
  ];
  return `digraph {\n${lines.map((line) => `  ${line}\n`).join('')}}\n`;
}

/** Graphviz, compiled to WebAssembly, does the layout, so none need be installed. */
export async function renderSvg(drawing: Drawing): Promise<string> {
  const { instance } = await import('@viz-js/viz');
  const engine = drawing.layout === undefined || drawing.layout === 'none' ? 'dot' : drawing.layout;
  const svg = (await instance()).renderString(renderDot(drawing), { format: 'svg', engine });
  // Without the prolog, it can stand in an HTML page too.
  return svg.slice(svg.indexOf('<svg')).replaceAll(`font-family="${FONT}"`, `font-family="${FONT},Verdana,sans-serif"`);
}

function nodeLine({ id, lines, fill, tooltip }: DrawnNode): string {
  const hint = tooltip === undefined ? undefined : label([tooltip]);
  return `"${escaped(id)}" ${attributes({ label: label(lines), fillcolor: escaped(fill), tooltip: hint })};`;
}

function edgeLine({ from, to, dashed, mutual, color, label: text }: DrawnEdge): string {
  const look = attributes({
    style: dashed ? 'dashed' : undefined,
    dir: mutual ? 'both' : undefined,
    color: color && escaped(color),
    penwidth: color && '2',
    label: text && label([` ${text}`]),
  });
  return `"${escaped(from)}" -> "${escaped(to)}"${look === '[]' ? '' : ` ${look}`};`;
}

/** The values are escaped already. */
function attributes(values: Record<string, string | undefined>): string {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  return `[${given.map(([name, value]) => `${name}="${value}"`).join(', ')}]`;
}

/** An empty line crashes Graphviz's WebAssembly build. */
function label(lines: string[]): string {
  return lines.map((line) => escaped(line || ' ')).join('\\n');
}

/** Graphviz reads entities such as `&lt;` in any string, and copies those that it does not know into the SVG. */
function escaped(text: string): string {
  return printableLine(text).replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;');
}
