import { getOrSet, LineIndex } from '@ultrarust/core';
import { parseRust, useLeaves, walk } from '@ultrarust/syntax';
import type { Place, Problem } from '../apply/plan';
import { type Hints, importId } from './hints';
import { keyOf } from './read/imports';

const NOT_FOUND = /^(cannot find|failed to resolve|unresolved import)/;
const PRIVATE_CONSTRUCTOR = ['E0423', 'E0532', 'E0603'];

/** Adds to `hints` what the compiler's complaints say about the plan. */
export function learnFrom(
  problems: Problem[],
  read: (path: string) => string,
  hints: Hints,
  crateOf: (path: string) => unknown,
): void {
  const earlier = new Map(hints.imports);
  const finders = new Map<string, (place: Place) => string[]>();
  const find = (place: Place): string[] => {
    const finder = getOrSet(finders, place.path, () => importFinder(read(place.path)));
    return finder(place);
  };
  const errors = problems.filter(
    ({ level, code }) => level === 'error' && code !== 'unused_imports' && code !== 'unreachable_pub',
  );
  const failing = new Set(errors.map(({ place }) => place && crateOf(place.path)));
  for (const { code, message, place, related, isInEveryBuild } of problems) {
    if (!place) continue;
    const quoted = [...message.matchAll(/`([^`]+)`/g)].map(
      ([, text = '']) => text.replace(/<.*/, '').split('::').at(-1) ?? '',
    );
    const [first = ''] = quoted;
    const files = [place, ...related].map(({ path }) => path);
    if (code === 'unused_imports') {
      // A build that fails does not tell which imports it would have used.
      if (failing.has(crateOf(place.path))) continue;

      for (const id of find(place).map((key) => importId(place.path, key)))
        hints.imports.set(id, isInEveryBuild ? 'unused' : earlier.has(id) ? 'seemingly-unused' : 'test-only');
    } else if (code === 'unreachable_pub') {
      for (const key of find(place)) hints.unreachable.add(importId(place.path, key));
    } else if (code === 'E0616' || code === 'E0451') {
      for (const field of quoted.slice(0, -1))
        hints.reached.add(`${quoted.at(-1)}.${/ other|, \.\.\./.test(message) ? '*' : field}`);
    } else if (code === 'E0624') hints.reached.add(`*.${first}`);
    else if (/^private_|^E0446$/.test(code ?? '') || /^type `.*` is private/.test(message)) hints.reached.add(first);
    else if (code === 'E0599' || NOT_FOUND.test(message) || /import `.*` is private/.test(message)) {
      if (restoreImports(files, code === 'E0599' ? undefined : quoted, earlier, hints)) continue;
      if (code === 'E0599') for (const file of files) hints.lackingTraits.add(file);
      else for (const file of files) getOrSet(hints.missing, file, () => new Set()).add(first);
    } else if (PRIVATE_CONSTRUCTOR.includes(code ?? ''))
      hints.reached.add(`${first || place.text.split('::').at(-1)}.*`);
  }
}

/** An import that one build did without was taken for one that only tests use, but a feature uses it too. */
function restoreImports(
  files: string[],
  names: string[] | undefined,
  earlier: Hints['imports'],
  hints: Hints,
): boolean {
  const wrong = [...earlier].filter(
    ([id, verdict]) =>
      (verdict === 'test-only' || verdict === 'seemingly-unused') &&
      (names
        ? names.some((name) => id.endsWith(importId('', name)))
        : files.some((file) => id.startsWith(importId(file, '')))),
  );
  for (const [id] of wrong) hints.imports.set(id, 'sometimes-used');
  return wrong.length > 0;
}

function importFinder(text: string): (place: Place) => string[] {
  const lines = new LineIndex(text);
  const leaves: ReturnType<typeof useLeaves> = [];
  walk(parseRust(text, (body) => /\buse\b/.test(body)).root, (node) => {
    if (node.kind === 'use_declaration') leaves.push(...useLeaves(node.child('argument')));
    return node.kind !== 'block';
  });
  return ({ line, col, endLine, endCol }) => {
    const [start, end] = [lines.offsetOf(line, col), lines.offsetOf(endLine, endCol)];
    return leaves.filter(({ span }) => span.start < end && start < span.end).map(keyOf);
  };
}
