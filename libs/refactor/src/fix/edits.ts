import { resolve } from 'node:path';
import { readText, type Workspace } from '@ultrarust/cargo';
import { byPlace, type Finding, getOrSet, isInside, LineIndex } from '@ultrarust/core';
import MagicString from 'magic-string';
import type { FileChange } from '../apply/plan';

export interface Pass {
  changes: FileChange[];
  /** The findings whose edits are in the changes. */
  applied: Finding[];
}

interface Target {
  before: string;
  lines: LineIndex;
  taken: { start: number; end: number; replacement: string }[];
}

/** A finding's edits go in together or not at all. Those that touch another's wait for the next pass. */
export function planPass(findings: Finding[], workspace: Workspace): Pass {
  const targets = new Map<string, Target>();
  const targetOf = (file: string): Target =>
    getOrSet(targets, file, () => {
      const before = readText(resolve(workspace.root, file), file);
      return { before, lines: new LineIndex(before), taken: [] };
    });
  const isOwn = (file: string): boolean => isInside(workspace.root, resolve(workspace.root, file));

  const applied = findings.toSorted(byPlace).filter(({ edits = [] }) => {
    if (edits.length === 0 || !edits.every(({ file }) => isOwn(file))) return false;
    const spans = edits.map(({ file, line, col, endLine, endCol, replacement }) => {
      const target = targetOf(file);
      return {
        target,
        start: target.lines.offsetOf(line, col),
        end: target.lines.offsetOf(endLine, endCol),
        replacement,
      };
    });
    if (spans.some(({ target, start, end }) => target.taken.some((other) => start <= other.end && other.start <= end)))
      return false;
    for (const { target, ...span } of spans) target.taken.push(span);
    return true;
  });
  const files = new Set(applied.flatMap(({ edits = [] }) => edits.map(({ file }) => file)));
  const changes = [...files].map((file) => {
    const { before, taken } = targetOf(file);
    const text = new MagicString(before);
    for (const { start, end, replacement } of taken) {
      if (start === end) text.appendLeft(start, replacement);
      else text.update(start, end, replacement);
    }
    return { path: resolve(workspace.root, file), before, after: text.toString() };
  });
  return { changes, applied };
}
