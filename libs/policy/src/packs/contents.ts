import { lstatSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { errorCodeOf, messageOf, UserError } from '@ultrarust/core';
import type { Snapshot } from './snapshot';
import { segmentsInPack } from './source-schema';

/** A pack's files, wherever they are kept. Paths are as `locateInPack` gives them. */
export interface Contents {
  kindOf(path: string): 'file' | 'folder' | 'link' | undefined;
  /** The paths of a folder's entries. */
  list(path: string): string[];
  read(path: string): Buffer;
  /** An absolute path that holds it until this process ends. */
  onDisk(path: string): string;
}

/** The only way from a path that someone wrote to a pack's file. It never follows a link, wherever that leads. */
export function locateInPack(contents: Contents, written: string): { path: string } | { fault: string } {
  const segments = segmentsInPack(written);
  if (!segments)
    return { fault: `\`${written}\` leaves the pack. Write a relative path with \`/\` and without \`..\`.` };
  const path = segments.join('/');
  for (const step of segments.map((_, index) => segments.slice(0, index + 1).join('/'))) {
    const kind = contents.kindOf(step);
    if (kind === undefined) return { fault: `the pack has no \`${path}\`.` };
    if (kind === 'link')
      return { fault: `\`${step}\` is a symbolic link, which could leave the pack. Put the file itself there.` };
  }
  const inner = contents.kindOf(path) === 'folder' ? contents.list(path) : [];
  return inner.map((entry) => locateInPack(contents, entry)).find((found) => 'fault' in found) ?? { path };
}

export function folderContents(dir: string): Contents {
  return {
    kindOf(path) {
      try {
        const stats = lstatSync(join(dir, path));
        if (stats.isSymbolicLink()) return 'link';
        if (stats.isDirectory()) return 'folder';
        return stats.isFile() ? 'file' : undefined;
      } catch (error) {
        if (['ENOENT', 'ENOTDIR'].includes(errorCodeOf(error))) return undefined;
        throw unreadable(error);
      }
    },
    list: (path) => readdirSync(join(dir, path)).map((name) => (path === '' ? name : `${path}/${name}`)),
    read(path) {
      try {
        return readFileSync(join(dir, path));
      } catch (error) {
        throw unreadable(error);
      }
    },
    onDisk: (path) => join(dir, path),
  };
}

function unreadable(error: unknown): UserError {
  return new UserError(`A pack's file cannot be read: ${messageOf(error)}.`);
}

export function snapshotContents(snapshot: Snapshot): Contents {
  const below = (folder: string): string[] =>
    [...snapshot.keys()].filter((path) => folder === '' || path.startsWith(`${folder}/`));
  return {
    kindOf(path) {
      const kind = snapshot.get(path)?.kind;
      if (kind) return kind === 'link' ? 'link' : 'file';
      return below(path).length > 0 ? 'folder' : undefined;
    },
    list: below,
    read: (path) => snapshot.get(path)?.bytes ?? Buffer.alloc(0),
    onDisk(path) {
      const dir = mkdtempSync(join(unpackingDir(), 'pack-'));
      for (const each of [path, ...below(path)]) {
        const file = snapshot.get(each);
        if (!file) continue;
        mkdirSync(dirname(join(dir, each)), { recursive: true });
        writeFileSync(join(dir, each), file.bytes, { mode: file.kind === 'executable' ? 0o755 : 0o644 });
      }
      return join(dir, path);
    },
  };
}

let unpacked: string | undefined;

function unpackingDir(): string {
  if (unpacked !== undefined) return unpacked;
  const dir = mkdtempSync(join(tmpdir(), 'ultrarust-packs-'));
  process.once('exit', () => rmSync(dir, { recursive: true, force: true }));
  unpacked = dir;
  return dir;
}
