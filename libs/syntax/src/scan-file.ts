import { constants } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { derivedOnce } from '@ultrarust/cargo';
import { sha256 } from '@ultrarust/core';
import { buildScriptReferencesIn, type Reference, referencesIn } from './references';

interface Scan {
  /** The names after `mod`. */
  moduleNames: (string | undefined)[];
  references: Reference[];
}

const MODULE_NAME = /\bmod\s+(?:r#)?(\w+)/g;
/** A smaller file is scanned sooner than it is looked up. */
const LEAST_CACHED_BYTES = 8192;

/** What a Rust file names, and its hash, from one read. Undefined if it cannot be read: the stage that needs it says why. */
export function scanFile(path: string, isBuildScript: boolean): (Scan & { hash: string }) | undefined {
  const bytes = readOrNothing(path);
  if (!bytes) return undefined;
  const hash = sha256(bytes);
  const scan = (): Scan => scanText(bytes.toString(), isBuildScript);
  const isSmall = bytes.length < LEAST_CACHED_BYTES;
  return { hash, ...(isSmall ? scan() : derivedOnce('scans-1', `${isBuildScript} ${hash}`, scan)) };
}

function scanText(text: string, isBuildScript: boolean): Scan {
  return {
    moduleNames: [...text.matchAll(MODULE_NAME)].map(([, name]) => name),
    references: [...referencesIn(text), ...(isBuildScript ? buildScriptReferencesIn(text) : [])],
  };
}

/** Nothing, too, for more bytes than a string can hold. */
function readOrNothing(path: string): Buffer | undefined {
  try {
    const bytes = readFileSync(path);
    return bytes.length <= constants.MAX_STRING_LENGTH ? bytes : undefined;
  } catch {
    return undefined;
  }
}
