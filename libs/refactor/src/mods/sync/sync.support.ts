import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { relativePath } from '@ultrarust/core';
import { openForRefactoring, reopen } from '../../refactor.support';
import { planModsSync } from './plan';

export const BEGIN = '// begin ultrarust mods v1: `ultrarust mods sync` rewrites these lines';
export const END = '// end ultrarust mods';
export const region = (...lines) => `${[BEGIN, ...lines, END].join('\n')}\n`;

export const planOf = ({ session }) => planModsSync(session, session.workspace.members);

/** Syncs without compiling, and gives the new texts by file. Throws if a second sync would change anything. */
export function synced(files) {
  const opened = openForRefactoring({ 'src/lib.rs': '', ...files });
  const { changes } = planOf(opened);
  for (const { path, after } of changes) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, after);
  }
  const again = planOf(reopen(opened.root));
  if (again.changes.length > 0) throw new Error(`A second sync changes more: ${again.summary}`);
  return Object.fromEntries(changes.map(({ path, after }) => [relativePath(opened.root, path), after]));
}
