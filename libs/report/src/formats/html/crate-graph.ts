import { compareText, findingsOf, groupBy, plural, type Verdict } from '@ultrarust/core';
import { RESULTS, type Result, tally } from '../../tally';
import { renderSvg } from '../../views/dot';
import type { DrawnEdge } from '../../views/drawing';
import { withoutImpliedEdges } from '../../views/reduce';
import type { Checkout, Member } from '../checkout';
import type { PageData } from './page/data';

/** A larger picture cannot be read, and takes Graphviz long. */
const MOST_NODES = 60;
const WORST_FIRST = Object.keys(RESULTS);

export interface CrateGraph {
  svg: string;
  nodes: PageData['nodes'];
  caption: string;
}

/** The checked crates with their results. The page's style gives the colours, so that they follow its scheme. */
export async function crateGraph(verdict: Verdict, checkout: Checkout): Promise<CrateGraph> {
  const { crates } = verdict;
  const reaching = groupBy(
    findingsOf(verdict).flatMap((finding) => finding.crates.map((crate) => ({ crate, finding }))),
    ({ crate }) => crate,
  );
  const drawn = crates
    .map(({ name, outcome }) => {
      const findings = (reaching.get(name) ?? []).map(({ finding }) => finding);
      const result: Result = outcome === 'pass' && findings.length > 0 ? 'warn' : outcome;
      return { name, result, findings };
    })
    .sort(
      (a, b) => WORST_FIRST.indexOf(a.result) - WORST_FIRST.indexOf(b.result) || b.findings.length - a.findings.length,
    )
    .slice(0, MOST_NODES)
    .sort((a, b) => compareText(a.name, b.name));

  const svg = await renderSvg({
    direction: 'right',
    nodes: drawn.map(({ name, result, findings }, index) => ({
      id: String(index),
      lines: [
        `${RESULTS[result].sign} ${name}${findings.length > 0 ? ` · ${findings.length.toLocaleString('en-US')}` : ''}`,
      ],
      fill: '#ffffff',
    })),
    edges: withoutImpliedEdges(edgesAmong(drawn.map(({ name }) => checkout.members.get(name)))),
  });
  const nodes = drawn.map(({ name, result, findings }) => ({
    crate: name,
    result,
    label: `${name}: ${[RESULTS[result].word, tally(findings)].filter(Boolean).join(', ')}`,
  }));
  const extent =
    drawn.length < crates.length
      ? `The ${drawn.length} worst of ${plural(crates.length, 'crate')}; the filter below has all. `
      : '';
  return { svg, nodes, caption: `${extent}Arrows lead to dependencies. Choose a crate to see its findings.` };
}

/** An edge is dashed if it goes by crates that are not drawn. Dev-dependencies are left out, as they may form cycles. */
function edgesAmong(members: (Member | undefined)[]): DrawnEdge[] {
  const ids = new Map(members.flatMap((member, index) => (member ? [[member.crate.dir, String(index)] as const] : [])));
  return members.flatMap((member, index) => {
    if (!member) return [];
    const { graph } = member.session.workspace;
    const usedBy = (dir: string): string[] =>
      graph.filterOutEdges(dir, (_edge, { dependency }) => dependency.kind !== 'dev').map((edge) => graph.target(edge));
    const direct = new Set(usedBy(member.crate.dir));
    const reached = new Set(direct);
    for (const dir of reached) if (!ids.has(dir)) for (const next of usedBy(dir)) reached.add(next);
    return [...reached].flatMap((dir) => {
      const to = ids.get(dir);
      return to === undefined ? [] : [{ from: String(index), to, dashed: !direct.has(dir) }];
    });
  });
}
