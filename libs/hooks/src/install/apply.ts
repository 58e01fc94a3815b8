import { chmodSync, existsSync, mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeWhole } from '@ultrarust/cargo';
import { foldersUpFrom, messageOf, relativePath, UserError } from '@ultrarust/core';
import { createTwoFilesPatch } from 'diff';
import { INSTALLER_FILE } from './launcher';
import { writeLedger } from './ledger';
import type { HookPlan } from './plan';
import { isIdle, KEPT_ENDING, type Step } from './steps';

/** `installer` is the path of the running CLI, which the hooks fall back on. */
export function applyHookPlan({ repository, ledger, steps }: HookPlan, installer?: string): void {
  for (const step of steps) {
    try {
      const created = foldersUpFrom(dirname(step.path)).filter((dir) => !existsSync(dir));
      if (!isIdle(step)) carryOut(step);
      for (const dir of created) ledger.folders.add(dir);
    } catch (error) {
      throw new UserError(
        `${step.path} could not be changed: ${messageOf(error)}. \`ultrarust hook uninstall\` undoes the rest.`,
      );
    }
    if (step.entry) ledger.files.set(step.path, step.entry);
    else ledger.files.delete(step.path);
    writeLedger(repository, ledger);
  }
  for (const dir of [...ledger.folders].sort((a, b) => b.length - a.length)) {
    if (existsSync(dir) && readdirSync(dir).length === 0) rmdirSync(dir);
    if (!existsSync(dir)) ledger.folders.delete(dir);
  }
  writeLedger(repository, ledger);
  if (installer !== undefined) writeWhole(join(repository.stateDir, INSTALLER_FILE), `${installer}\n`);
}

/** The plan as a unified diff. Empty if it changes nothing. */
export function diffOfHookPlan({ repository, steps }: HookPlan): string {
  return steps
    .filter((step) => !isIdle(step))
    .map(({ path, before, after, moves }) => {
      const name = relativePath(repository.top, path);
      const textOf = (content: Buffer | undefined): string =>
        content?.includes(0) && !content.includes('#!')
          ? `(${content.length} bytes of binary data)\n`
          : (content?.toString() ?? '');
      const patch = createTwoFilesPatch(
        before ? `a/${name}` : '/dev/null',
        after ? `b/${name}` : '/dev/null',
        textOf(before),
        textOf(after),
      );
      return [
        moves === 'aside' ? `rename ${name} to ${name}${KEPT_ENDING}, which the new hook runs\n` : '',
        patch.slice(patch.indexOf('--- ')),
        moves === 'back' ? `rename ${name}${KEPT_ENDING} to ${name}\n` : '',
      ].join('');
    })
    .join('');
}

function carryOut({ path, after, executable, moves }: Step): void {
  if (moves === 'aside') renameSync(path, path + KEPT_ENDING);
  if (after === undefined) {
    rmSync(path, { force: true });
    if (moves === 'back') renameSync(path + KEPT_ENDING, path);
    return;
  }
  mkdirSync(dirname(path), { recursive: true });
  // In place, which keeps the file's mode.
  writeFileSync(path, after);
  if (executable) chmodSync(path, 0o755);
}
