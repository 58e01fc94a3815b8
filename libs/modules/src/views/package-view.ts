import { type Crate, cratesOnDisk } from '@ultrarust/cargo';
import { compareText } from '@ultrarust/core';
import type { Build } from './build';
import type { GraphContent, GraphEntry, GraphLink, GraphView } from './model';

/** The chosen packages and the dependencies that their build turns on. No source is read. */
export function packageView({ workspace, targets, enabled }: Build, content: GraphContent): GraphView {
  const crates = new Set(targets.map(({ crate }) => crate));
  const nodes = new Map([...crates].map((crate) => [crate.name, packageEntry(crate)]));
  const edges = new Map<string, GraphLink>();
  const link = (from: Crate, to: GraphEntry): void => {
    nodes.set(to.id, to);
    if (to.id !== from.name) edges.set(`${from.name}\n${to.id}`, { from: from.name, to: to.id, kind: 'uses' });
  };
  for (const crate of content.uses ? crates : []) {
    if (content.sysroot) link(crate, externalEntry('std'));
    const onDisk = cratesOnDisk(workspace, crate);
    for (const dependency of enabled.get(crate)?.dependencies ?? []) {
      const used = onDisk.get(dependency);
      if (used && crates.has(used)) link(crate, packageEntry(used));
      else if (content.externs) link(crate, externalEntry(dependency.package));
    }
  }
  const sorted = <Value>(map: Map<string, Value>): Value[] =>
    [...map].sort(([a], [b]) => compareText(a, b)).map(([, value]) => value);
  return { nodes: sorted(nodes), edges: sorted(edges) };
}

/** A crate that is not among the chosen ones is one node, whatever is used of it. */
export function externalEntry(name: string): GraphEntry {
  const id = `extern ${name}`;
  return { id, kind: 'external', keyword: 'extern crate', name, path: name, reach: 'external', attributes: [] };
}

function packageEntry({ name, manifest }: Crate): GraphEntry {
  const file = manifest.shownAs;
  return { id: name, kind: 'crate', keyword: 'package', name, path: name, reach: 'root', attributes: [], file };
}
