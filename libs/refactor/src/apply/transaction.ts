import { accessSync, constants, existsSync, lstatSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '@ultrarust/cargo';
import { messageOf, plural, relativePath, UserError } from '@ultrarust/core';
import { formatChanges, withLf } from './format';
import { Journal } from './journal';
import type { FileChange, RefactorContext } from './plan';

const SIGNALS = { SIGINT: 130, SIGTERM: 143, SIGHUP: 129 } as const;
const BOM = '\ufeff';

/** Formats the changes and writes them. Gives them as they were written. */
export type Write = (changes: FileChange[]) => Promise<FileChange[]>;

/** Keeps what `work` writes if it ends well. If it throws or is interrupted, every byte is restored. */
export async function transact<Result>(
  context: RefactorContext,
  work: (write: Write) => Promise<Result>,
): Promise<Result> {
  const { root } = context.workspace;
  const journal = Journal.begin(root);
  const interrupted = (signal: keyof typeof SIGNALS): void => {
    try {
      context.note(`Interrupted. Restored ${plural(journal.restore(), 'file')}.`);
    } catch (error) {
      context.note(messageOf(error));
    }
    process.exit(SIGNALS[signal]);
  };
  for (const signal of Object.keys(SIGNALS)) process.on(signal, interrupted);
  try {
    journal.watch(join(root, 'Cargo.lock'));
    const result = await work(async (changes) => {
      const formatted = await formatChanges(changes, context);
      for (const change of formatted) requireAsPlanned(change, root);
      const contents = formatted.map(contentOf);
      for (const [index, { path, like }] of formatted.entries())
        journal.write(path, contents[index]?.bytes, like === undefined ? undefined : contents[index]?.mode);
      return formatted;
    });
    journal.end();
    return result;
  } catch (error) {
    journal.restore();
    throw error;
  } finally {
    for (const signal of Object.keys(SIGNALS)) process.off(signal, interrupted);
  }
}

/** Undoes a refactoring that was killed. It must come before the workspace is read. Gives a line for the user, if it did. */
export function recoverWorkspace(root: string): string | undefined {
  const count = Journal.recover(root);
  return count > 0 ? `An earlier refactoring was cut short. Restored ${plural(count, 'file')}.` : undefined;
}

/** For a command that only reads, and so leaves the recovery to another. */
export function unfinishedRefactoring(root: string): string | undefined {
  return Journal.isOpen(root)
    ? 'A refactoring is under way or was killed, so files may be half changed. The next refactoring, even with --dry-run, restores them.'
    : undefined;
}

export function requireAsPlanned({ path, before }: FileChange, root: string): void {
  const name = relativePath(root, path);
  const exists = lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  if (before === undefined && exists)
    throw new UserError(`${name} exists, and would be overwritten. Nothing was changed.`);
  if (before === undefined) return;
  if (!exists || readText(path, name) !== before)
    throw new UserError(`${name} changed while the refactoring ran. Nothing else was changed. Run it again.`);
  try {
    accessSync(path, constants.W_OK);
  } catch {
    throw new UserError(`${name} is read-only. Nothing was changed.`);
  }
}

/** The new text in the old file's form. One with both kinds of line ending keeps what the plan made of them. */
function contentOf({ path, after, like }: FileChange): { bytes: Buffer; mode: number | undefined } | undefined {
  if (after === undefined) return undefined;
  const model = [path, like].find((each) => each !== undefined && existsSync(each));
  const old = model === undefined ? '' : readFileSync(model, 'utf8');
  const isCrlf = old.includes('\r\n') && !/(?<!\r)\n/.test(old);
  const mark = model === path && old.startsWith(BOM) ? BOM : '';
  return {
    bytes: Buffer.from(mark + (isCrlf ? withLf(after).replaceAll('\n', '\r\n') : after)),
    mode: model === undefined ? undefined : statSync(model).mode & 0o7777,
  };
}
