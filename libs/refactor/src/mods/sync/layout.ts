import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readToml } from '@ultrarust/cargo';
import { compareText, foldersUpFrom } from '@ultrarust/core';
import { type Line, plainName, printLines } from '@ultrarust/syntax';

type UseLine = Extract<Line, { kind: 'use' }>;

/**
 * Prints the lines so that rustfmt leaves them alone, whatever its style edition. It sorts each run of `use` lines,
 * and the editions differ on digits, capitals and `r#`. So a blank line ends the run wherever they might.
 * `mod` lines must come sorted by name, on which all editions agree.
 */
export function layOut(lines: Line[], file: string): string {
  const indent = indentFor(file);
  return printLines(arranged(lines)).replaceAll(/^ {4}/gm, indent);
}

function arranged(lines: Line[]): Line[] {
  const imports = lines.filter((line) => line.kind === 'use').sort((a, b) => compareText(sortKey(a), sortKey(b)));
  const sorted = lines.map((line) => (line.kind === 'use' ? (imports.shift() ?? line) : line));
  return sorted.map((line, index) => {
    const previous = sorted[index - 1];
    const startsGroup = previous !== undefined && !canFollow(previous, line);
    return line.kind === 'mod' && line.body
      ? { ...line, startsGroup, body: arranged(line.body) }
      : { ...line, startsGroup };
  });
}

/** A path comes before those that it starts, and a glob after its siblings. */
function sortKey({ tree }: UseLine): string {
  return tree.split('::').map(plainName).join(' ').replace('*', '~');
}

function canFollow(previous: Line, line: Line): boolean {
  if (previous.kind === 'mod' && line.kind === 'mod') return !previous.body && !line.body;
  if (previous.kind !== 'use' || line.kind !== 'use') return false;
  const [first, second] = firstDifference(previous.tree.split('::'), line.tree.split('::'));
  if (first === undefined || second === '*') return true;
  if (![first, second].every((name) => /^[a-z][a-z\d_]*$/.test(name ?? ''))) return false;
  const [a, b = ''] = firstDifference(first.match(/\d+|./g) ?? [], second?.match(/\d+|./g) ?? []);
  return a === undefined || /[a-z]/.test(b) || (/\d/.test(a) && /\d/.test(b) && a.length === b.length);
}

function firstDifference(a: string[], b: string[]): [string | undefined, string | undefined] {
  const index = a.findIndex((part, at) => part !== b[at]);
  return [a[index], b[index]];
}

function indentFor(file: string): string {
  const path = foldersUpFrom(dirname(file))
    .flatMap((folder) => ['.rustfmt.toml', 'rustfmt.toml'].map((name) => join(folder, name)))
    .find((each) => existsSync(each));
  const { hard_tabs, tab_spaces } = (path && readToml(path, basename(path)).data) || {};
  return hard_tabs === true ? '\t' : ' '.repeat(typeof tab_spaces === 'number' ? tab_spaces : 4);
}
