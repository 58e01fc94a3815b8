import { groupBy } from '@ultrarust/core';
import MagicString from 'magic-string';
import type { FileChange } from '../apply/plan';
import type { Declaration } from './declarations';

export interface VisibilityEdit {
  declaration: Declaration;
  /** Empty for private. */
  spelling: string;
}

/** A file that is mounted twice has each of its declarations twice, and is edited once. */
export function distinctPlaces<Each extends { declaration: Declaration }>(all: Each[]): Each[] {
  return [...groupBy(all, ({ declaration }) => placeOf(declaration)).values()].map(([first]) => first);
}

export function placeOf({ mounted, node }: Declaration): string {
  return `${mounted.file.path} ${node.start}`;
}

export function changesOf(edits: VisibilityEdit[]): FileChange[] {
  return [...groupBy(edits, ({ declaration }) => declaration.mounted.file)].map(([{ path, tree }, same]) => {
    const text = new MagicString(tree.text);
    for (const { declaration, spelling } of same) {
      const { modifier, node } = declaration;
      if (!modifier) text.appendLeft(node.start, `${spelling} `);
      else if (spelling) text.update(modifier.start, modifier.end, spelling);
      else text.remove(modifier.start, modifier.end + tree.text.slice(modifier.end).search(/\S/));
    }
    return { path, before: tree.text, after: text.toString() };
  });
}
