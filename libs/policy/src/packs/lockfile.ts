import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readToml } from '@ultrarust/cargo';
import { compareText } from '@ultrarust/core';
import { stringify } from 'smol-toml';
import type { PackSource } from './source-schema';

export const LOCKFILE = 'ultrarust.lock';
const FORMAT_VERSION = 1;
const HEADER = '# Written by `ultrarust plugin`. Commit it, so that every machine checks the same policy.\n';

/** What a pack's `url` and `ref` meant when it was last updated. */
export interface Pin extends Omit<PackSource, 'preset'> {
  commit: string;
  /** Of the commit's files, which is how a cached copy is checked without git. */
  checksum: string;
}

export function readPins(root: string): Pin[] {
  if (!existsSync(join(root, LOCKFILE))) return [];
  const file = readToml(join(root, LOCKFILE), LOCKFILE);
  const remedy = 'Restore the file, or delete it and run `ultrarust plugin init`.';
  const version = file.get(['version']);
  if (typeof version === 'number' && version > FORMAT_VERSION)
    throw file.error(['version'], 'a newer UltraRust wrote this file. Upgrade UltraRust.');
  if (version !== FORMAT_VERSION) throw file.error(['version'], `\`version\` must be ${FORMAT_VERSION}. ${remedy}`);

  const names = new Set<string>();
  return (file.tables(['pack']) ?? []).map((_, index) => {
    const field = (key: string, shape = /./): string => {
      const value = file.string(['pack', index, key]);
      if (value !== undefined && shape.test(value)) return value;
      throw file.error(['pack', index, key], `\`${key}\` is missing or malformed. ${remedy}`);
    };
    const name = field('name');
    if (names.has(name)) throw file.error(['pack', index, 'name'], `\`${name}\` is pinned twice. ${remedy}`);
    names.add(name);
    return {
      name,
      url: field('url'),
      ref: file.string(['pack', index, 'ref']),
      commit: field('commit', /^[\da-f]{40}$/),
      checksum: field('checksum', /^[\da-f]{64}$/),
    };
  });
}

/** Undefined when nothing is pinned, and there should be no file. */
export function lockfileText(pins: Pin[]): string | undefined {
  if (pins.length === 0) return undefined;
  const pack = pins
    .toSorted((a, b) => compareText(a.name, b.name))
    .map(({ name, url, ref, commit, checksum }) => ({ name, url, ref, commit, checksum }));
  return `${HEADER}${stringify({ version: FORMAT_VERSION, pack }).trimEnd()}\n`;
}

export function isPinOf(pin: Pin, { name, url, ref }: PackSource): boolean {
  return pin.name === name && pin.url === url && pin.ref === ref;
}
