import { existsSync, lstatSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isInside, UserError } from '@ultrarust/core';
import type { Repository } from '../repository';

/** Where a write to `path` would land. The path need not exist. */
export function realPathOf(path: string): string {
  if (existsSync(path)) return realpathSync.native(path);
  if (isLink(path)) throw new UserError(`${path} is a link to nothing. Mend or remove it. Nothing was changed.`);
  return join(realPathOf(dirname(path)), basename(path));
}

export function isInRepository({ top, commonDir }: Repository, path: string): boolean {
  return isInside(top, path) || isInside(commonDir, path);
}

export function isLink(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
}

export function contentOf(path: string): Buffer | undefined {
  if (!existsSync(path)) return undefined;
  if (!statSync(path).isFile()) throw new UserError(`${path} is in the way of a file. Nothing was changed.`);
  return readFileSync(path);
}
