import { existsSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readText, writeWhole } from '@ultrarust/cargo';
import { relativePath, UserError } from '@ultrarust/core';
import type { Repository } from '../repository';
import type { HookGroup, Part } from './part';

/** What `install` did to one file, which is what `uninstall` undoes. */
export interface Entry extends Pick<Part, 'kind' | 'owner'> {
  /** The working tree that it belongs to, from the git folder. A hook that all of them share has none. */
  tree?: string;
  /** In base64. A file that did not exist has none. */
  original?: string;
  /** The digest of what was written. */
  installed: string;
  /** Whether an earlier hook was renamed to make room. */
  hasKept?: boolean;
  groups?: HookGroup[];
}

/** Its paths are absolute here, and on disk start at the git folder, so that the repository can be moved. */
export interface Ledger {
  files: Map<string, Entry>;
  /** Those that were created. */
  folders: Set<string>;
}

const FILE = 'hooks.json';

export function readLedger({ commonDir, stateDir }: Repository): Ledger {
  const path = join(stateDir, FILE);
  if (!existsSync(path)) return { files: new Map(), folders: new Set() };
  try {
    const { files, folders }: { files: [string, Entry][]; folders: string[] } = JSON.parse(readText(path, path));
    return {
      files: new Map(files.map(([file, entry]) => [resolve(commonDir, file), entry])),
      folders: new Set(folders.map((folder) => resolve(commonDir, folder))),
    };
  } catch {
    throw new UserError(
      `${path}, the record of the installed hooks, is damaged. Delete it, and remove the hooks by hand.`,
    );
  }
}

/** With nothing installed, none of the hooks' state is kept. */
export function writeLedger({ commonDir, stateDir }: Repository, { files, folders }: Ledger): void {
  if (files.size === 0) {
    rmSync(stateDir, { recursive: true, force: true });
    return;
  }
  const stored = {
    files: [...files].map(([file, entry]) => [relativePath(commonDir, file), entry]),
    folders: [...folders].map((folder) => relativePath(commonDir, folder)),
  };
  writeWhole(join(stateDir, FILE), `${JSON.stringify(stored, null, 2)}\n`);
}
