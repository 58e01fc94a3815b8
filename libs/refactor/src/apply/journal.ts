import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { renameOver } from '@ultrarust/cargo';
import { errorCodeOf, foldersUpFrom, relativePath, sha256, UserError } from '@ultrarust/core';

const FORMAT = 1;
/** Not under Cargo's target folder, which `cargo clean` deletes. */
const JOURNAL_DIR = '.ultrarust/refactoring';
const RECORD_FILE = `${JOURNAL_DIR}/journal.json`;
const PARTIAL = '.ultrarust-partial';

/** All paths are relative to the workspace's root, so that a journal survives a move. */
interface JournalRecord {
  format: typeof FORMAT;
  pid: number;
  files: Entry[];
  /** Folders that were made, outermost first. */
  folders: string[];
}

interface Entry {
  path: string;
  /** The name of its copy beside the journal, and its mode. Absent if there was no such file. */
  backup?: { name: string; mode: number };
  /** Digests of all that was written to it. Other content is somebody else's, and is never overwritten. */
  written: string[] | 'by cargo';
}

/** Writes files so that each can be restored, by this process or, if it is killed, by the next. */
export class Journal {
  private constructor(
    private readonly root: string,
    private readonly record: JournalRecord,
  ) {}

  /** Throws if another refactoring is under way. */
  static begin(root: string): Journal {
    mkdirSync(dirname(join(root, JOURNAL_DIR)), { recursive: true });
    try {
      mkdirSync(join(root, JOURNAL_DIR));
    } catch (error) {
      throw errorCodeOf(error) === 'EEXIST' ? busy() : error;
    }
    const journal = new Journal(root, emptyRecord());
    journal.save();
    return journal;
  }

  /** Undoes a refactoring that was killed, and gives the number of files that it had changed. */
  static recover(root: string): number {
    if (!Journal.isOpen(root)) return 0;
    const path = join(root, RECORD_FILE);
    const record = existsSync(path) ? parseRecord(readFileSync(path, 'utf8')) : emptyRecord();
    if (record.pid !== process.pid && isRunning(record.pid)) throw busy();
    return new Journal(root, record).restore();
  }

  static isOpen(root: string): boolean {
    return existsSync(join(root, JOURNAL_DIR));
  }

  /** `content` is undefined to delete the file. `mode` is for a new one. */
  write(path: string, content: Buffer | undefined, mode?: number): void {
    const real = existsSync(path) ? realpathSync.native(path) : path;
    const entry = this.entryFor(real);
    if (entry.written !== 'by cargo') entry.written.push(digestOf(content));
    const missing = foldersUpFrom(dirname(real)).filter((folder) => !existsSync(folder));
    this.record.folders.push(...missing.reverse().map((folder) => relativePath(this.root, folder)));
    this.save();
    put(real, content, entry.backup?.mode ?? mode);
  }

  /** For a file that cargo may write meanwhile. */
  watch(path: string): void {
    this.entryFor(path).written = 'by cargo';
    this.save();
  }

  /** Gives the number of files that it put back. Throws, and keeps the copies, if one has been edited by hand. */
  restore(): number {
    const edited: string[] = [];
    let count = 0;
    for (const { path, backup, written } of this.record.files) {
      const file = resolve(this.root, path);
      const copy = backup && `${JOURNAL_DIR}/${backup.name}`;
      const original = copy === undefined ? undefined : readFileSync(join(this.root, copy));
      const now = digestOf(existsSync(file) ? readFileSync(file) : undefined);
      if (existsSync(file + PARTIAL)) rmSync(file + PARTIAL);
      if (now === digestOf(original)) continue;
      if (written === 'by cargo' || written.includes(now)) {
        put(file, original, backup?.mode);
        count++;
      } else edited.push(`${path}: ${copy === undefined ? 'the refactoring made it' : `its old text is in ${copy}`}`);
    }
    for (const folder of this.record.folders.toReversed()) removeIfEmpty(resolve(this.root, folder));
    if (edited.length === 0) {
      this.end();
      return count;
    }
    throw new UserError(
      `A refactoring was undone, but for files that were edited after it wrote them:\n${edited.join('\n')}\n` +
        `Keep what you need of them, then delete ${JOURNAL_DIR}.`,
    );
  }

  /** Keeps the changes. */
  end(): void {
    const dir = join(this.root, JOURNAL_DIR);
    // The record goes first: copies without it are harmless, but it is useless without them.
    rmSync(join(this.root, RECORD_FILE), { force: true });
    rmSync(dir, { recursive: true, force: true });
    removeIfEmpty(dirname(dir));
  }

  private entryFor(file: string): Entry {
    const path = relativePath(this.root, file);
    const known = this.record.files.find((entry) => entry.path === path);
    if (known) return known;
    const name = `${this.record.files.length}.orig`;
    const backup = lstatSync(file, { throwIfNoEntry: false }) && { name, mode: statSync(file).mode & 0o7777 };
    if (backup) writeFileSync(join(this.root, JOURNAL_DIR, name), readFileSync(file), { flush: true, mode: 0o600 });
    const entry = { path, backup, written: [] };
    this.record.files.push(entry);
    return entry;
  }

  private save(): void {
    put(join(this.root, RECORD_FILE), Buffer.from(JSON.stringify(this.record)), undefined);
  }
}

/** A kill leaves the old content or the new, never a part. */
function put(path: string, content: Buffer | undefined, mode: number | undefined): void {
  if (content === undefined) {
    rmSync(path, { force: true });
    return;
  }
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path + PARTIAL, content, { flush: true });
  if (mode !== undefined) chmodSync(path + PARTIAL, mode);
  renameOver(path + PARTIAL, path);
}

function emptyRecord(): JournalRecord {
  return { format: FORMAT, pid: process.pid, files: [], folders: [] };
}

function parseRecord(text: string): JournalRecord {
  try {
    const record: JournalRecord = JSON.parse(text);
    if (record.format === FORMAT) return record;
  } catch {
    // It gets the same answer as one of another format.
  }
  throw new UserError(
    `${RECORD_FILE} is damaged or from a later UltraRust, so its refactoring cannot be undone. ` +
      'The old files are beside it. Restore what you need, then delete the folder.',
  );
}

function digestOf(content: Buffer | undefined): string {
  return content === undefined ? 'absent' : sha256(content);
}

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It holds something else by now, or is gone.
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCodeOf(error) === 'EPERM';
  }
}

function busy(): UserError {
  return new UserError(`Another refactoring is under way in this workspace (see ${JOURNAL_DIR}). Wait for it to end.`);
}
