import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { foldersUpFrom, UserError } from '@ultrarust/core';

/** The root of the Nx workspace that `path` lies in. */
export function findNxRoot(path: string): string {
  if (!existsSync(path)) throw new UserError(`${path} does not exist.`);
  const start = realpathSync.native(path);
  const root = foldersUpFrom(start).find((dir) => existsSync(join(dir, 'nx.json')));
  if (root !== undefined) return root;
  throw new UserError(`There is no nx.json in or above ${start}. Run \`ultrarust init\`.`);
}
