import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { findingsOf, IS_BUNDLED, STAGES, type Stage, VERSION, type Verdict } from '@ultrarust/core';
import { htmlProse, jsonText, markupText } from '../../escape';
import { nameSome } from '../../frame';
import { headline, RESULTS, type Result, resultOfStage, STAGE_NAMES, stageTally, tally } from '../../tally';
import type { Checkout } from '../checkout';
import { type CrateGraph, crateGraph } from './crate-graph';
import { pageData } from './page-data';

const LEGEND: Result[] = ['fail', 'incomplete', 'warn', 'pass'];

/** One page that needs no other file. The verdict is plain HTML, so it shows even where a server forbids scripts. */
export async function renderHtml(verdict: Verdict, checkout: Checkout): Promise<string> {
  const [script, style] = [built('report-page.js'), built('report-page.css')];
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
  ];
  const graph = await crateGraph(verdict, checkout);
  const data = jsonText(pageData(verdict, checkout, graph.nodes)).replaceAll('<', '\\u003c');
  const { word } = RESULTS[verdict.outcome];
  const found = tally(findingsOf(verdict));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${word} · UltraRust</title>
<style>${style}</style>
</head>
<body data-outcome="${verdict.outcome}">
<a class="skip" href="#findings">Skip to the findings</a>
<header class="${verdict.outcome}">
<div class="verdict">${signOf(verdict.outcome)}<div><h1>${word}</h1><p>${headline(verdict)}${found && ` ${found}.`}</p></div></div>
<p class="brand"><b>UltraRust</b> ${VERSION}</p>
</header>
<main>
<ul class="stages" aria-label="Stages">${STAGES.map((stage) => stageCard(stage, verdict)).join('')}</ul>
${causes(verdict)}${graphSection(graph)}
<section id="findings" tabindex="-1" aria-label="Findings"><p class="panel empty">The list of findings needs this page's script. If a server blocks it, download the page.</p></section>
${notices(verdict)}</main>
<script type="application/json" id="data">${data}</script>
<script>${script}</script>
</body>
</html>
`;
}

function stageCard(stage: Stage, { stages }: Verdict): string {
  const result = resultOfStage(stages[stage]);
  const { word } = RESULTS[result === 'warn' ? 'pass' : result];
  const counts = stageTally(stages[stage]) || (result === 'pass' ? 'No findings' : '');
  return `<li><button type="button" class="panel card ${result}" data-stage="${stage}"><span class="name">${STAGE_NAMES[stage]}</span> <b>${signOf(result)}${word}</b> <span class="counts">${counts}</span></button></li>`;
}

function causes({ stages }: Verdict): string {
  const items = STAGES.flatMap((stage) =>
    stages[stage].errors.map(
      ({ message, crates }) =>
        `<li><b>${STAGE_NAMES[stage]}</b> · ${markupText(nameSome(crates))}<pre>${markupText(message)}</pre></li>`,
    ),
  );
  if (items.length === 0) return '';
  return `<section class="panel causes incomplete"><h2>These checks did not run to their end, and may have more to say</h2><ul>${items.join('')}</ul></section>\n`;
}

function graphSection({ svg, nodes, caption }: CrateGraph): string {
  if (nodes.length === 0) return '';
  const legend = LEGEND.map((result) => `<li class="${result}">${signOf(result)}${RESULTS[result].word}</li>`);
  return `<details class="panel graph" open><summary><h2>Crates</h2></summary><div id="graph">${svg}</div><footer><p>${caption}</p><ul class="legend" aria-label="Legend">${legend.join('')}</ul></footer></details>`;
}

function notices({ stages }: Verdict): string {
  const items = STAGES.flatMap((stage) => stages[stage].notices).map((notice) => `<li>${htmlProse(notice)}</li>`);
  if (items.length === 0) return '';
  return `<details class="panel notices"><summary><h2>Notes (${items.length})</h2></summary><ul>${items.join('')}</ul></details>\n`;
}

function signOf(result: Result): string {
  return `<span class="sign" aria-hidden="true">${RESULTS[result].sign}</span>`;
}

/** The build bundles `page/`. Run from source, this file uses the last build's. */
function built(name: string): string {
  return readFileSync(new URL(`${IS_BUNDLED ? '.' : '../../../../../dist'}/${name}`, import.meta.url), 'utf8');
}

function hashOf(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}
