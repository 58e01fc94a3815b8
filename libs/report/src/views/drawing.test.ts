import { expect, test } from 'vitest';
import { renderSvg } from './dot';
import { renderMermaid } from './mermaid';
import { withoutImpliedEdges } from './reduce';

const AWKWARD = 'a"b\\N<i>&lt;\u001b';
const DRAWING = {
  nodes: [
    { id: AWKWARD, lines: [AWKWARD, ''], fill: '#ffffff', tooltip: AWKWARD },
    { id: 'end', lines: ['end'], fill: '#ffffff', within: AWKWARD },
  ],
  edges: [{ from: AWKWARD, to: 'end', label: AWKWARD }],
  caption: 'one\n\ntwo',
};

test('SVG shows any text as it is written', async () => {
  const svg = await renderSvg(DRAWING);
  const texts = [...svg.matchAll(/<text[^>]*>([^<]*)</g)].map(([, text]) => text.trim()).filter(Boolean);
  const shown = 'a&quot;b\\N&lt;i&gt;&amp;lt;\ufffd';
  expect(texts.sort()).toEqual([shown, shown, shown, 'end', 'one', 'two']);
  expect(svg).not.toContain('<i>');
});

test('Mermaid gets entities and ids of its own', () => {
  const lines = renderMermaid(DRAWING)
    .split('\n')
    .map((line) => line.trim());
  const shown = 'a#34;b#92;N#60;i#62;#38;lt;\ufffd';
  expect(lines.slice(1, 6)).toEqual([
    `subgraph frame_n0 ["${shown}"]`,
    `n0("${shown}<br>"):::c0`,
    'n1("end"):::c0',
    'end',
    `n0 -->|"${shown}"| n1`,
  ]);
});

test.each([
  ['ab bc ac', 'ab bc'],
  ['ab ba ac bc', 'ab ba ac bc'],
  ['ab bc cb cd ad', 'ab bc cb cd'],
])('of the edges %s, %s are not implied', (all, kept) => {
  const edges = all.split(' ').map(([from, to]) => ({ from, to }));
  expect(
    withoutImpliedEdges(edges)
      .map(({ from, to }) => from + to)
      .join(' '),
  ).toBe(kept);
});
