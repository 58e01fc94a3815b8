import type { Crate } from '@ultrarust/cargo';
import { plural, UserError } from '@ultrarust/core';
import type { Session } from '@ultrarust/pipeline';
import { planModsExpand, planModsSync, previewChanges, unfinishedRefactoring } from '@ultrarust/refactor';
import { printable } from '@ultrarust/report';
import { EXIT } from '../exit';
import { carryOut, contextFor, type RefactorOptions, recover, showDiff } from '../refactoring';
import { cratesOf, select } from '../selection';

interface ModsOptions extends RefactorOptions {
  package?: string[];
  config?: string;
  check?: boolean;
}

export async function sync(path: string | undefined, options: ModsOptions): Promise<number> {
  if (options.check) return check(path, options);
  recover(path ?? '.');
  const { session, crates } = selectCrates(path, options);
  return carryOut(planModsSync(session, crates), session.workspace, options);
}

export async function expand(path: string | undefined, options: ModsOptions): Promise<number> {
  recover(path ?? '.');
  const { session, crates } = selectCrates(path, options);
  return carryOut(planModsExpand(session, crates), session.workspace, options);
}

async function check(path: string | undefined, options: ModsOptions): Promise<number> {
  const { session, crates } = selectCrates(path, options);
  const unfinished = unfinishedRefactoring(session.workspace.root);
  if (unfinished) throw new UserError(unfinished);
  const { changes, summary } = planModsSync(session, crates);
  const lines = summary.map((line) => `${printable(line)}\n`).join('');
  if (changes.length === 0) {
    process.stdout.write(lines);
    return EXIT.pass;
  }
  const { context, clear } = contextFor(session.workspace, options);
  showDiff(await previewChanges(changes, context).finally(clear));
  process.stderr.write(
    `${lines}${plural(changes.length, 'file is', 'files are')} out of sync. Run \`ultrarust mods sync\`.\n`,
  );
  return EXIT.fail;
}

function selectCrates(path: string | undefined, options: ModsOptions): { session: Session; crates: Crate[] } {
  const selection = select(path, { config: options.config });
  return { session: selection.session, crates: cratesOf(selection, options.package) };
}
