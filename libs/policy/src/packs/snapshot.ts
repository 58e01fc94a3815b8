import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { lastingCacheDir, writeWhole } from '@ultrarust/cargo';
import { compareText, sha256 } from '@ultrarust/core';

/** The files of one commit of a pack, by path. */
export type Snapshot = Map<string, SnapshotFile>;

export interface SnapshotFile {
  kind: 'file' | 'executable' | 'link';
  bytes: Buffer;
}

type Row = [path: string, kind: SnapshotFile['kind'], base64: string];

const storeDir = (): string => join(lastingCacheDir(), 'packs');

/** Lockfiles hold digests of this text, so a change to it needs a new version of the lockfile. */
function serialise(snapshot: Snapshot): string {
  const rows = [...snapshot].map(([path, { kind, bytes }]): Row => [path, kind, bytes.toString('base64')]);
  return JSON.stringify(rows.sort(([a], [b]) => compareText(a, b)));
}

export function checksumOf(snapshot: Snapshot): string {
  return sha256(serialise(snapshot));
}

/** A snapshot is one file, named by its checksum, so two runs that store it at once cannot disturb each other. */
export function storeSnapshot(snapshot: Snapshot): void {
  const text = serialise(snapshot);
  try {
    writeWhole(join(storeDir(), sha256(text)), text);
  } catch {
    // With a cache that cannot be written, each run fetches the pack.
  }
}

export function storedSnapshot(checksum: string): Snapshot | 'missing' | 'damaged' {
  let text: string;
  try {
    text = readFileSync(join(storeDir(), checksum), 'utf8');
  } catch {
    return 'missing';
  }
  if (sha256(text) !== checksum) return 'damaged';
  const rows: Row[] = JSON.parse(text);
  return new Map(rows.map(([path, kind, base64]) => [path, { kind, bytes: Buffer.from(base64, 'base64') }]));
}

/** Empties the store, for all workspaces, and says how many snapshots it held. */
export function clearSnapshots(): number {
  const count = existsSync(storeDir()) ? readdirSync(storeDir()).length : 0;
  rmSync(storeDir(), { recursive: true, force: true });
  return count;
}
