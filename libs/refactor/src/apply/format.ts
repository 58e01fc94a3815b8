import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname } from 'node:path';
import { runTool, type Workspace } from '@ultrarust/cargo';
import { foldersUpFrom, UserError } from '@ultrarust/core';
import type { FileChange, RefactorContext } from './plan';

/**
 * Runs rustfmt on the new texts. A file that rustfmt would have changed before is left to its author's
 * layout, so that the diff shows the refactoring alone.
 */
export async function formatChanges(changes: FileChange[], context: RefactorContext): Promise<FileChange[]> {
  const formatted = [...changes];
  const queue = changes.entries();
  const work = async (): Promise<void> => {
    for (const [index, change] of queue) {
      context.progress(`formatting ${index + 1}/${changes.length}`);
      formatted[index] = await formatChange(change, context.workspace);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return formatted;
}

async function formatChange(change: FileChange, workspace: Workspace): Promise<FileChange> {
  const { path, before, after, unformatted } = change;
  if (after === undefined || unformatted || !path.endsWith('.rs')) return change;
  const text = await rustfmt(after, path, workspace);
  if (text === undefined || text === withLf(after)) return change;
  const wasTidy = before === undefined || (await rustfmt(before, path, workspace)) === withLf(before);
  return wasTidy ? { ...change, after: text } : change;
}

/** Undefined if rustfmt is not installed, or cannot read the text. From stdin it follows no `mod` line. */
async function rustfmt(text: string, path: string, { root, members }: Workspace): Promise<string | undefined> {
  const folders = foldersUpFrom(dirname(path));
  const owner = folders.map((folder) => members.find(({ dir }) => dir === folder)).find(Boolean);
  const args = ['--edition', owner?.edition ?? '2021', '--config', 'newline_style=Unix'];
  // It looks for rustfmt.toml from its working folder upward.
  const cwd = folders.find((folder) => existsSync(folder)) ?? root;
  try {
    const { exitCode, stdout } = await runTool('rustfmt', args, { cwd, input: withLf(text) });
    return exitCode === 0 && stdout !== '' ? `${stdout}\n` : undefined;
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

export function withLf(text: string): string {
  return text.replaceAll('\r\n', '\n');
}
