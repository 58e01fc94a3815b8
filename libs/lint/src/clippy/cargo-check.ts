import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import {
  type BuildScriptRun,
  type CargoMessage,
  type CompilerMessage,
  type Crate,
  type Lockfile,
  parseJsonLines,
  readLockfile,
  runTool,
} from '@ultrarust/cargo';
import { groupBy, UserError } from '@ultrarust/core';
import { configuredRustcWrapper } from './cargo-config';
import { cargoFailure, type Failure, readFailures } from './failures';
import { declinedUnits, neededPackages } from './needs';
import { type Plan, plansDir, planVariable, writePlans } from './plan';
import { storeFiles } from './scratch';
import type { Session } from './session';

/** What one `cargo check` said. */
export interface Check {
  plans: Map<Crate, Plan>;
  /** By the path of the package's manifest. */
  messages: Map<string, CompilerMessage[]>;
  buildScripts: BuildScriptRun[];
  failures: Failure[];
}

/** Runs Clippy on `crates`, and on the members that they need. Throws a `UserError` if Cargo does not get to the end. */
export async function cargoCheck(session: Session, crates: Crate[], featureArgs: string[]): Promise<Check> {
  const { workspace } = session;
  const lockfile = crates.length < workspace.members.length ? await currentLockfile(session, featureArgs) : undefined;
  const neededNames = lockfile && new Set(neededPackages(workspace, lockfile, crates).map(({ name }) => name));
  const isNeeded = (name: string): boolean => neededNames?.has(name) ?? true;
  // Cargo would discard its result for a member that had no plan, though this run does not need the member.
  const plans = await writePlans(session);
  const env = await wrapperEnvironment(session, plans, lockfile ? declinedUnits(workspace, lockfile, crates) : []);

  const args = ['check', ...featureArgs, '--all-targets', '--keep-going', '--message-format=json', ...session.flags];
  const run = await runTool('cargo', args, {
    cwd: workspace.root,
    env,
    onStderrLine: (line) => {
      const [, action, name = ''] = /^ +(Checking|Compiling|Downloaded) (\S+) v\d/.exec(line) ?? [];
      if (action && isNeeded(name)) session.progress(`${action} ${name}`);
      if (/^ +Blocking waiting for file lock/.test(line)) session.progress('Waiting for another cargo to finish');
    },
  });
  const output = parseJsonLines<CargoMessage>(run.stdout);
  if (!output.some(({ reason }) => reason === 'build-finished')) throw new UserError(cargoFailure('check', run));
  const messages = output.filter((message) => message.reason === 'compiler-message');
  return {
    plans,
    messages: groupBy(messages, (each) => each.manifest_path),
    buildScripts: output.filter((message) => message.reason === 'build-script-executed'),
    failures: readFailures(run.stderr),
  };
}

/** The lockfile that `cargo check` is about to use. Resolving first creates it, or brings an untracked one up to date. */
async function currentLockfile({ workspace, flags }: Session, featureArgs: string[]): Promise<Lockfile | undefined> {
  const run = await runTool('cargo', ['tree', '--depth=0', ...featureArgs, ...flags], { cwd: workspace.root });
  if (run.exitCode !== 0) throw new UserError(cargoFailure('tree', run));
  return readLockfile(workspace.root);
}

async function wrapperEnvironment(
  session: Session,
  plans: Map<Crate, Plan>,
  declined: string[],
): Promise<Record<string, string | undefined>> {
  const selections = join(session.scratch, 'selections');
  const selection = await storeFiles(selections, { declined: declined.join('\n') });
  return {
    RUSTC_WRAPPER: session.wrapper,
    RUSTC_WORKSPACE_WRAPPER: session.wrapper,
    ULTRARUST_RUSTC_WRAPPER: configuredRustcWrapper(session.cargoConfigs),
    ULTRARUST_DECLINED: join(selections, selection, 'declined'),
    ULTRARUST_STAMPS: await expireStamps(session),
    ULTRARUST_PLANS: plansDir(session),
    ...Object.fromEntries([...plans].map(([crate, { id }]) => [planVariable(crate), id])),
    CARGO_TERM_PROGRESS_WHEN: 'never',
    // Inherited, the first would add flags to Clippy and the second would make every unit look like a build script's probe.
    CLIPPY_ARGS: undefined,
    CARGO_CFG_TARGET_ARCH: undefined,
  };
}

/** Makes each unit stale whose files are no longer those that were checked. Returns the folder of the stamps. */
async function expireStamps({ scratch, wrapper }: Session): Promise<string> {
  const stamps = join(scratch, 'stamps');
  mkdirSync(stamps, { recursive: true });
  const { exitCode } = await runTool(wrapper, ['--expire-stamps', stamps], { cwd: scratch });
  if (exitCode !== 0) throw new UserError(`${scratch} is damaged or read-only. Delete it.`);
  return stamps;
}
