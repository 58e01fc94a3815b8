import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Crate, isTable, type Workspace } from '@ultrarust/cargo';
import type { Clarification, Licenses } from '../config/model';
import { readLicense } from './declared';
import { xxHash32 } from './xxhash';

/** A clarification lapses when a file that it was written for changes. The hash is cargo-deny's, over `\n` line ends. */
export function stillHolds({ files }: Clarification, dir: string): boolean {
  return files.every(({ path, hash }) => {
    if (!existsSync(join(dir, path))) return false;
    const text = readLicense(join(dir, path)).replaceAll(/\r+\n/g, '\n');
    return xxHash32(Buffer.from(text.replace(/[^\n]$/, '$&\n'))) === hash;
  });
}

/** Whether a member is published nowhere, or only to private registries. */
export function isPrivate({ manifest }: Workspace, crate: Crate, { privateRegistries }: Licenses): boolean {
  const own = crate.manifest.get(['package', 'publish']);
  const registries = isTable(own) ? manifest.get(['workspace', 'package', 'publish']) : own;
  return (
    !crate.published || (Array.isArray(registries) && registries.every((name) => privateRegistries.includes(name)))
  );
}
