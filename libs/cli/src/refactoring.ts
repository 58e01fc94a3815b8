import type { Workspace } from '@ultrarust/cargo';
import { plural, UserError } from '@ultrarust/core';
import { applyPlan, type Plan, previewChanges, type RefactorContext, recoverWorkspace } from '@ultrarust/refactor';
import { printable, renderDiff, startProgress, wantsColor } from '@ultrarust/report';
import { ask } from './ask';
import { EXIT } from './exit';
import { note } from './notices';
import { locate } from './selection';

/** What `withRefactorOptions` parses. */
export interface RefactorOptions {
  dryRun?: boolean;
  interactive?: boolean;
  verify: boolean;
  features?: string[];
  allFeatures?: boolean;
  defaultFeatures?: boolean;
  target?: string;
  offline?: boolean;
}

/** Undoes a refactoring that was killed in the workspace around the folder `path`. Call it before reading that workspace. */
export function recover(path: string): void {
  const outcome = recoverWorkspace(locate(path).root);
  if (outcome) note(outcome);
}

/** Shows the plan, and applies it if the options and the user say so. Gives the exit code. */
export async function carryOut(plan: Plan, workspace: Workspace, options: RefactorOptions): Promise<number> {
  const { context, clear } = contextFor(workspace, options);
  // Mending may change it.
  const summary = (): string => plan.summary.map((line) => `${printable(line)}\n`).join('');
  try {
    if (plan.changes.length === 0) {
      process.stdout.write(`${summary()}Nothing to change.\n`);
      return EXIT.pass;
    }
    if (options.dryRun || options.interactive) {
      const diff = await previewChanges(plan.changes, context);
      clear();
      showDiff(diff);
      process.stderr.write(summary());
      if (plan.mend && options.verify)
        note('Verifying may still adjust this, where only the compiler knows what is needed.');
      if (options.dryRun || !(await confirm())) return EXIT.pass;
    }
    const written = await applyPlan(plan, context);
    clear();
    const proof = options.verify ? 'cargo check has no new error or warning.' : 'Not verified.';
    const outcome = written.length > 0 ? `Wrote ${plural(written.length, 'file')}. ${proof}` : 'Nothing to change.';
    process.stdout.write(`${options.interactive && !plan.mend ? '' : summary()}${outcome}\n`);
    return EXIT.pass;
  } finally {
    clear();
  }
}

export function contextFor(
  workspace: Workspace,
  options: RefactorOptions,
): { context: RefactorContext; clear(): void } {
  const progress = startProgress();
  const context: RefactorContext = {
    workspace,
    verify: options.verify,
    offline: options.offline ?? false,
    cargoArgs: [
      ...(options.features ?? []).map((features) => `--features=${features}`),
      ...(options.allFeatures ? ['--all-features'] : []),
      ...(options.defaultFeatures === false ? ['--no-default-features'] : []),
      ...(options.target === undefined ? [] : [`--target=${options.target}`]),
    ],
    progress: progress.update,
    note(message) {
      progress.clear();
      note(message);
    },
  };
  return { context, clear: progress.clear };
}

/** In a pipe the diff stays exact, so that `git apply` can take it. */
export function showDiff(diff: string): void {
  process.stdout.write(process.stdout.isTTY ? renderDiff(diff, wantsColor(process.stdout)) : diff);
}

async function confirm(): Promise<boolean> {
  const isYes = await ask('Apply these changes?');
  if (isYes === undefined) throw new UserError('--interactive got no answer on stdin. Nothing was changed.');
  if (!isYes) process.stderr.write('Nothing was changed.\n');
  return isYes;
}
