import { join, resolve } from 'node:path';
import type { Crate } from '@ultrarust/cargo';
import { UserError } from '@ultrarust/core';
import { configuredClippyDir } from './cargo-config';
import { type EnabledLint, enabledLints, forcedLints, unknownLintErrors } from './lints';
import { withLockedSettings } from './locked-settings';
import { storeFiles } from './scratch';
import type { Session } from './session';
import { findClippyToml, formatSettings, mergeSettings, type Setting } from './settings';
import { type SettingsChecker, settingsChecker } from './settings-check';

/** How the wrapper lints one crate. */
export interface Plan {
  /** Names a folder in `plansDir` that holds the crate's `clippy.toml` and lints. */
  id: string;
  /** What the policy asks for and the plan lacks. */
  errors: string[];
}

export function plansDir({ scratch }: Session): string {
  return join(scratch, 'plans');
}

/** The variable that tells the wrapper a crate's plan. Hex keeps it valid in every shell, and apart on Windows. */
export function planVariable({ name }: Crate): string {
  return `ULTRARUST_PLAN_${Buffer.from(name).toString('hex')}`;
}

export async function writePlans(session: Session): Promise<Map<Crate, Plan>> {
  const check = settingsChecker(session.workspace.root, session.scratch);
  const plans = new Map<Crate, Plan>();
  for (const crate of session.workspace.members) {
    // A crate with faulty settings still has to be compiled, for the sake of those that depend on it.
    const plan = await writePlan(session, crate, check).catch(async (error: unknown) => {
      if (!(error instanceof UserError)) throw error;
      return { id: await store(session, crate, [], []), errors: [error.message] };
    });
    plans.set(crate, plan);
  }
  return plans;
}

async function writePlan(session: Session, crate: Crate, check: SettingsChecker): Promise<Plan> {
  const { root } = session.workspace;
  const policy = session.policyOf(crate);
  const clippyToml = findClippyToml(root, resolve(root, configuredClippyDir(session.cargoConfigs) ?? crate.dir));
  const forced = forcedLints(policy, session.table);
  const settings = withLockedSettings(mergeSettings(policy, clippyToml), policy, forced, findClippyToml(root, root));
  const { accepted, errors } = await check(settings);
  const lints = enabledLints(policy, session.table, Object.fromEntries(settings.map(({ key, value }) => [key, value])));
  return {
    id: await store(session, crate, accepted, [...lints, ...forced]),
    errors: [...unknownLintErrors(policy, session.table), ...errors],
  };
}

async function store(session: Session, crate: Crate, settings: Setting[], lints: EnabledLint[]): Promise<string> {
  const lines = lints.map(({ name, groups, defaultLevel, appliesToTests, isForced }) =>
    [appliesToTests ? 'everywhere' : 'outside-tests', isForced ? 'forced' : defaultLevel, name, ...groups].join(' '),
  );
  return storeFiles(plansDir(session), {
    'clippy.toml': formatSettings(settings),
    lints: lines.join('\n'),
    inputs: await session.untrackedInputsOf(crate),
    // Cargo takes one checkout's results for another's if they share a target directory.
    workspace: session.workspace.root,
  });
}
