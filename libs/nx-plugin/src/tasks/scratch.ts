import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeWhole } from '@ultrarust/cargo';

/** Undefined if there is no such file. `path` is relative to the Nx workspace's root. */
export function readScratch(nxRoot: string, path: string): string | undefined {
  return existsSync(join(nxRoot, path)) ? readFileSync(join(nxRoot, path), 'utf8') : undefined;
}

export function writeScratch(nxRoot: string, path: string, content: string): void {
  if (readScratch(nxRoot, path) !== content) writeWhole(join(nxRoot, path), content);
}
