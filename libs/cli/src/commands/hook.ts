import { existsSync, realpathSync } from 'node:fs';
import { toPosix, UserError } from '@ultrarust/core';
import {
  applyHookPlan,
  diffOfHookPlan,
  type HookChoice,
  type HookPlan,
  planInstall,
  planUninstall,
} from '@ultrarust/hooks';
import { renderDiff, wantsColor } from '@ultrarust/report';
import { ask } from '../ask';
import { EXIT } from '../exit';
import { note } from '../notices';
import { select } from '../selection';

interface HookOptions extends HookChoice {
  dryRun?: boolean;
  yes?: boolean;
}

export async function install(path: string, options: HookOptions): Promise<number> {
  const plan = await planInstall(select(path, {}).session, options);
  const changes = show(plan);
  if (options.dryRun) return EXIT.pass;
  if (plan.hasPackContent && !options.yes && !(await confirm())) {
    process.stderr.write('Nothing was changed.\n');
    return EXIT.incomplete;
  }
  const [, cli] = process.argv;
  applyHookPlan(plan, cli && toPosix(realpathSync.native(cli)));
  process.stdout.write(changes ? 'The hooks are installed.\n' : 'The hooks are up to date.\n');
  return EXIT.pass;
}

export async function uninstall(path: string, options: HookOptions): Promise<number> {
  if (!existsSync(path)) throw new UserError(`${path} does not exist.`);
  const plan = await planUninstall(path, options);
  const changes = show(plan);
  if (options.dryRun) return EXIT.pass;
  if (plan.steps.length > 0) applyHookPlan(plan);
  process.stdout.write(
    changes ? 'The hooks are removed.\n' : 'This clone has installed no hooks. Any that came with a commit stay.\n',
  );
  return EXIT.pass;
}

/** False if the plan changes nothing. */
function show(plan: HookPlan): boolean {
  const diff = diffOfHookPlan(plan);
  process.stdout.write(renderDiff(diff, wantsColor(process.stdout)));
  for (const notice of plan.notices) note(notice);
  return diff !== '';
}

async function confirm(): Promise<boolean> {
  const isYes = await ask('Some of this comes from packs, and will run on this machine or steer an agent. Install it?');
  if (isYes === undefined)
    throw new UserError("No answer came on stdin. Add --yes to install the packs' bundles. Nothing was changed.");
  return isYes;
}
