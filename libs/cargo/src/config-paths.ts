import { join } from 'node:path';
import { foldersUpFrom } from '@ultrarust/core';
import { cargoHome } from './dirs';

/**
 * Where Cargo looks for configuration when run in `root`: a list for each folder, the folder that wins first.
 * Of each list it reads the first file that exists.
 */
export function cargoConfigPaths(root: string): string[][] {
  const dirs = new Set([...foldersUpFrom(root).map((dir) => join(dir, '.cargo')), cargoHome()]);
  return [...dirs].map((dir) => [join(dir, 'config'), join(dir, 'config.toml')]);
}
