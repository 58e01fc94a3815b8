import { existsSync, statSync } from 'node:fs';
import { sha256, UserError } from '@ultrarust/core';
import { SCRIPT_HEAD } from './agent-parts';
import { notesWith, SHELL_LINE, scriptWith, withoutBlock } from './blocks';
import { contentOf, isLink } from './files';
import type { Entry } from './ledger';
import type { Part } from './part';
import { groupsMissingFrom, groupsOf, withGroups, withoutGroups } from './settings';

/** A change to one file. */
export interface Step {
  path: string;
  before: Buffer | undefined;
  after: Buffer | undefined;
  executable?: boolean;
  /** An earlier hook is renamed: aside before the write, or back after the removal. */
  moves?: 'aside' | 'back';
  /** Its new line in the ledger. */
  entry?: Entry;
}

export const KEPT_ENDING = '.before-ultrarust';
const NEW_SCRIPT = Buffer.from('#!/bin/sh\n');
const RUNS_KEPT = Buffer.from(`#!/bin/sh\nif [ -x "$0${KEPT_ENDING}" ]; then exec "$0${KEPT_ENDING}" "$@"; fi\n`);
const NEW_SETTINGS = '{}\n';

/** `name` is the file's, for messages. Undefined if the file is the user's, and must stay as it is. */
export function installStep(part: Part, known: Entry | undefined, name: string): Step | undefined {
  const { path, kind, owner } = part;
  const movesAside = part.kind === 'script' && !takesLines(path, part.isSourced);
  if (movesAside && hasKeptHook(path))
    throw new UserError(
      `${name} is to be kept as ${name}${KEPT_ENDING}, which exists. Remove one of them. Nothing was changed.`,
    );
  const before = movesAside ? undefined : contentOf(path);
  const original = known ? restored(before, known, name) : before;
  const step = (after: Buffer, more: Partial<Entry> = {}): Step => ({
    path,
    before,
    after,
    executable: part.kind === 'file' ? part.executable : part.kind === 'script' && before === undefined,
    moves: movesAside ? 'aside' : undefined,
    entry: { kind, owner, original: original?.toString('base64'), installed: sha256(after), ...more },
  });
  switch (part.kind) {
    case 'file': {
      const isOurs =
        before && (sha256(before) === known?.installed || (!part.fromPack && before.includes(SCRIPT_HEAD)));
      return before && !isOurs && !before.equals(part.content) ? undefined : step(part.content);
    }
    case 'script': {
      const hasKept = movesAside || known?.hasKept;
      return step(scriptWith(before ?? (hasKept ? RUNS_KEPT : NEW_SCRIPT), part.lines), { hasKept });
    }
    case 'notes':
      return step(notesWith(before ?? Buffer.alloc(0), part.lines));
    case 'settings': {
      const kept = withoutGroups(
        before?.toString() ?? NEW_SETTINGS,
        name,
        groupsMissingFrom(part.groups, known?.groups ?? []),
      );
      const groups = groupsMissingFrom(groupsOf(original?.toString() ?? NEW_SETTINGS, name), part.groups);
      return step(Buffer.from(withGroups(kept, name, part.groups)), { groups });
    }
  }
}

export function uninstallStep(path: string, entry: Entry, name: string): Step {
  if (entry.kind === 'script' && isLink(path)) return { path, before: undefined, after: undefined };
  const before = contentOf(path);
  const after = restored(before, entry, name);
  const movesBack = entry.hasKept && after === undefined && hasKeptHook(path);
  return { path, before, after, moves: movesBack ? 'back' : undefined };
}

export function isIdle({ before, after, moves }: Step): boolean {
  return moves === undefined && (before && after ? before.equals(after) : before === after);
}

/** The file without our part: its very bytes if no one has edited it since, and otherwise with those edits. */
function restored(current: Buffer | undefined, entry: Entry, name: string): Buffer | undefined {
  if (current === undefined) return undefined;
  const original = entry.original === undefined ? undefined : Buffer.from(entry.original, 'base64');
  if (sha256(current) === entry.installed) return original;
  if (entry.kind === 'file') return current;
  if (entry.kind === 'settings') return Buffer.from(withoutGroups(current.toString(), name, entry.groups ?? []));
  return withoutBlock(current, entry.kind);
}

function hasKeptHook(path: string): boolean {
  return existsSync(path + KEPT_ENDING) || isLink(path + KEPT_ENDING);
}

/** Lines can go only into a shell script that runs, and not through a link, whose target may serve other hooks. */
function takesLines(path: string, isSourced: boolean): boolean {
  if (isLink(path)) return false;
  const content = contentOf(path);
  if (content === undefined || isSourced) return true;
  const runs = process.platform === 'win32' || (statSync(path).mode & 0o100) !== 0;
  return runs && SHELL_LINE.test(content.toString('latin1'));
}
