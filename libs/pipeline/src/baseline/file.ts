import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isTable, readText, writeWhole } from '@ultrarust/cargo';
import { compareText, groupBy, UserError } from '@ultrarust/core';

export const BASELINE_FILE = 'ultrarust-baseline.jsonl';
const FORMAT = 1;

/** Findings that are accepted for now: `count` of one rule, about the same code in the same place. */
export interface Entry {
  file: string;
  rule: string;
  /** The item around it. Absent for a finding about a whole thing, such as a dependency, which `code` alone identifies. */
  in?: string;
  code: string;
  statement?: string;
  count: number;
}

/** Empty if there is no file. Throws a `UserError` on a damaged one, which must not pass for an empty one. */
export function readBaseline(root: string): Entry[] {
  const path = join(root, BASELINE_FILE);
  if (!existsSync(path)) return [];
  const lines = readText(path, BASELINE_FILE).split('\n');
  let hasHeader = false;
  const entries = lines.flatMap((line, index): Entry[] => {
    const fault = (problem: string): UserError => new UserError(`${BASELINE_FILE}:${index + 1}: ${problem}`);
    if (line.trim() === '') return [];
    if (/^(<{7}|={7}|>{7})/.test(line))
      throw fault('this is a merge conflict. Keep the lines of both sides, then run `ultrarust baseline --prune`.');
    const value = parseOrNothing(line);
    const format = isTable(value) ? value.ultrarust_baseline : undefined;
    if (format !== undefined && format !== FORMAT)
      throw fault(
        `this baseline has format ${JSON.stringify(format)}, and this UltraRust reads ${FORMAT}. Update UltraRust.`,
      );
    hasHeader ||= format === FORMAT;
    if (format === FORMAT) return [];
    if (hasHeader && isEntry(value)) return [value];
    const expected = hasHeader ? 'an entry' : `{"ultrarust_baseline":${FORMAT}}`;
    throw fault(
      `this line is not ${expected}. Restore the file from git, or delete it and run \`ultrarust baseline\`.`,
    );
  });
  // A merge that keeps both sides repeats a line. That must not accept more than either side did.
  return withoutRepeats(entries);
}

/** Of entries for the same findings, keeps the one with the highest count. */
export function withoutRepeats(entries: Entry[]): Entry[] {
  return [...groupBy(entries, keyOf).values()].map((same) => same.reduce((a, b) => (b.count > a.count ? b : a)));
}

/** One sorted line per entry, so that two branches' changes merge. */
export function writeBaseline(root: string, entries: Entry[]): void {
  const lines = entries
    .map(({ file, rule, in: item, code, statement, count }) =>
      JSON.stringify({ file, rule, in: item, code, statement, count }),
    )
    .sort(compareText);
  writeWhole(join(root, BASELINE_FILE), `${[JSON.stringify({ ultrarust_baseline: FORMAT }), ...lines].join('\n')}\n`);
}

export function keyOf(entry: Omit<Entry, 'count'>): string {
  // macOS may spell an accent in a file's name as two characters, where the author's system had one.
  const file = entry.file.normalize();
  return entry.in === undefined ? entry.code : JSON.stringify([entry.code, file, entry.in, entry.statement]);
}

function isEntry(value: unknown): value is Entry {
  return (
    isTable(value) &&
    [value.file, value.rule, value.code, value.in ?? '', value.statement ?? ''].every(
      (text) => typeof text === 'string',
    ) &&
    Number.isInteger(value.count) &&
    Number(value.count) > 0
  );
}

function parseOrNothing(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
