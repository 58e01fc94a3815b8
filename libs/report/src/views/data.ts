import { plural, VERSION } from '@ultrarust/core';
import type { Cycle, Entry, GraphView, Orphan, TreeEntry } from '@ultrarust/modules';
import { jsonText } from '../escape';
import { printableLine } from '../terminal';

const SCHEMA_VERSION = 1;

export function renderTreeJson(roots: TreeEntry[]): string {
  const nested = (entry: TreeEntry): object => ({ ...fieldsOf(entry), children: entry.children.map(nested) });
  return document({ crates: roots.map(nested) });
}

export function renderGraphJson({ nodes, edges }: GraphView, cycles?: Cycle[]): string {
  return document({ nodes: nodes.map((node) => ({ id: node.id, ...fieldsOf(node) })), edges, cycles });
}

export function renderOrphansJson(orphans: (Orphan & { crate: string })[]): string {
  return document({
    orphans: orphans.map(({ crate, file, name, confidence, declareIn, reason }) => {
      return { crate, file, name, confidence, declare_in: declareIn, reason };
    }),
  });
}

export function renderOrphans(orphans: Orphan[]): string {
  const lines = orphans.map(({ file, name, confidence, declareIn, reason }) => {
    if (confidence === 'low') return `${file}: ${reason}`;
    return `${file}: ${declareIn ? `add \`mod ${name};\` to ${declareIn}` : 'give its folder a module'}, or delete the file.`;
  });
  return textOf([...lines, orphans.length === 0 ? 'No orphans.' : `${plural(orphans.length, 'orphan')}.`]);
}

export function renderCycles(cycles: Cycle[]): string {
  return textOf(
    cycles.flatMap((steps) => [
      `cycle: ${[...steps, ...steps.slice(0, 1)].map(({ from }) => from).join(' -> ')}`,
      ...steps.map(({ from, used, file, line }) => `  ${file}:${line}: ${from} uses ${used}`),
    ]),
  );
}

function fieldsOf({ kind, keyword, name, path, visibility, attributes, file, line }: Entry): object {
  return { kind, keyword, name, path, visibility, attributes, file, line };
}

function document(content: object): string {
  return `${jsonText({ ultrarust_version: VERSION, schema_version: SCHEMA_VERSION, ...content }, 2)}\n`;
}

function textOf(lines: string[]): string {
  return lines.map((line) => `${printableLine(line)}\n`).join('');
}
