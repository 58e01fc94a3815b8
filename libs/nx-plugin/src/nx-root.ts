import { existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UserError } from '@ultrarust/core';

/** The root of the Nx workspace that `path` lies in. */
export function findNxRoot(path: string): string {
  if (!existsSync(path)) throw new UserError(`${path} does not exist.`);
  const start = realpathSync.native(path);
  for (let dir = start; ; dir = dirname(dir)) {
    if (existsSync(join(dir, 'nx.json'))) return dir;
    if (dirname(dir) === dir) throw new UserError(`There is no nx.json in or above ${start}. Run \`ultrarust init\`.`);
  }
}
