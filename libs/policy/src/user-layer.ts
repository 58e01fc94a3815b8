import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { configDir, readText } from '@ultrarust/cargo';
import { UserError } from '@ultrarust/core';
import type { LayerSource } from './layer';
import { NamedFile } from './packs/named-file';
import { USER_ALIAS } from './packs/source-schema';
import { fileSources } from './sources';

const FILE = 'config.toml';
/** Findings and digests may name the file, and must not hold a path of this machine. */
const SHOWN_AS = `${USER_ALIAS}:${FILE}`;

export function userSources(): LayerSource[] {
  const path = join(configDir(), FILE);
  if (!existsSync(path)) return [];
  return withUserPath(() => fileSources(new NamedFile(path, SHOWN_AS, readText(path, SHOWN_AS))));
}

/** An error is never cached, so it can say where the file really is. */
export function withUserPath<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(error.message.replaceAll(SHOWN_AS, () => join(configDir(), FILE)));
  }
}
