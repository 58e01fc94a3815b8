import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { errorCodeOf, UserError } from '@ultrarust/core';
import type { FetchedPackage } from '../metadata';
import { recognizeLicense } from './recognize';

export type Licensed = Pick<FetchedPackage, 'dir' | 'license' | 'licenseFile'>;

/** `problem` completes a sentence that starts with the package's name. */
export type Declared = { expression: string } | { problem: string };

/** The `license` field; else the file that `license-file` names; else all the licence files at the package's top. */
export async function declaredLicense({ dir, license, licenseFile }: Licensed): Promise<Declared> {
  if (license?.trim()) return { expression: license };
  if (licenseFile !== undefined && !isFile(licenseFile)) {
    return { problem: `has no licence: its \`license-file\`, ${basename(licenseFile)}, does not exist` };
  }
  const files = licenseFile === undefined ? licenseFilesIn(dir) : [licenseFile];
  if (files.length === 0) return { problem: 'has no licence' };

  const ids = new Set<string>();
  for (const file of files) {
    const id = await recognizeLicense(readLicense(file));
    if (id === undefined) return { problem: `has no \`license\` field, and its ${basename(file)} is no known licence` };
    ids.add(id);
  }
  // Nothing says that the files offer a choice, so all of them bind.
  return { expression: [...ids].join(' AND ') };
}

function licenseFilesIn(dir: string): string[] {
  return readdirSync(dir)
    .filter((name) => /^(licen[cs]e|copying|unlicense)/i.test(name) && !name.endsWith('.rs'))
    .sort()
    .map((name) => join(dir, name))
    .filter(isFile);
}

/** Any encoding will do: only a holder's name is likely to be outside ASCII. */
export function readLicense(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    const shownAs = `${basename(dirname(path))}/${basename(path)}`;
    throw new UserError(`The licence file ${shownAs} cannot be read (${errorCodeOf(error)}).`);
  }
}

function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
}
