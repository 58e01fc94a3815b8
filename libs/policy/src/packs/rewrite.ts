import { chmodSync, existsSync, readFileSync, realpathSync, rmSync, statSync } from 'node:fs';
import { writeWhole } from '@ultrarust/cargo';
import { messageOf, UserError } from '@ultrarust/core';

/** A file's text before and after; undefined is no file. */
export interface Rewrite {
  path: string;
  before: string | undefined;
  after: string | undefined;
}

export function textOf(path: string): string | undefined {
  return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
}

/** Writes all the files and runs `verify`. If any of that fails, every file is as it was. */
export function rewriteAll(rewrites: Rewrite[], verify: () => void): void {
  const needed = rewrites.filter(({ path, before, after }) => after !== before && after !== textOf(path));
  const raced = needed.find(({ path, before }) => textOf(path) !== before);
  if (raced) throw new UserError(`${raced.path} changed while this command ran, so nothing was written. Run it again.`);
  const done: Rewrite[] = [];
  try {
    for (const rewrite of needed) {
      put(rewrite.path, rewrite.after);
      done.push(rewrite);
    }
    verify();
  } catch (error) {
    for (const { path, before } of done.reverse()) put(path, before);
    throw error instanceof UserError ? new UserError(`${error.message}\nNothing was changed.`) : error;
  }
}

function put(path: string, text: string | undefined): void {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (text === undefined) rmSync(path, { force: true });
    else writeWhole(existing ? realpathSync.native(path) : path, text);
    if (existing && text !== undefined) chmodSync(path, existing.mode);
  } catch (error) {
    throw new UserError(`${path} could not be written: ${messageOf(error)}.`);
  }
}
