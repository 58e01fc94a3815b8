import { groupBy, LineIndex } from '@ultrarust/core';
import { parseRust, walk } from '@ultrarust/syntax';
import MagicString from 'magic-string';
import type { FileChange, Problem } from '../../apply/plan';
import { indentAt } from './edits';

/**
 * rustc is silent about an unused import that another crate's macro wrote, and warns once it is spelled out.
 * Such an import is kept, since a platform or a feature that was not compiled may need it.
 */
export function allowUnusedImports(problems: Problem[], read: (path: string) => string): FileChange[] {
  const places = problems.flatMap(({ code, place }) => (code === 'unused_imports' && place ? [place] : []));
  return [...groupBy(places, ({ path }) => path)].map(([path, own]) => {
    const before = read(path);
    const editor = new MagicString(before);
    const lines = new LineIndex(before);
    walk(parseRust(before).root, (node) => {
      if (node.kind !== 'use_declaration' || !node.text.endsWith('::*;')) return;
      const { line } = lines.locate(path, node.start, node.end);
      const isAllowed = node.attributes.some(({ start, end }) => before.slice(start, end).includes('unused_imports'));
      if (isAllowed || !own.some((place) => place.line === line && node.text.includes(place.text))) return;
      editor.appendLeft(node.start, `#[allow(unused_imports)]\n${indentAt(before, node.start)}`);
    });
    return { path, before, after: editor.toString() };
  });
}
