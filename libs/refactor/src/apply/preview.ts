import { relativePath } from '@ultrarust/core';
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { formatChanges, withLf } from './format';
import type { FileChange, RefactorContext } from './plan';

/** The changes as a unified diff from the workspace's root, formatted as they would be written. */
export async function previewChanges(changes: FileChange[], context: RefactorContext): Promise<string> {
  return (await formatChanges(changes, context))
    .map(({ path, before, after }) => {
      const name = relativePath(context.workspace.root, path);
      const [from, to] = [
        before === undefined ? '/dev/null' : `a/${name}`,
        after === undefined ? '/dev/null' : `b/${name}`,
      ];
      const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
      return createTwoFilesPatch(from, to, withLf(before ?? ''), withLf(after ?? ''), undefined, undefined, options);
    })
    .join('');
}
