import { runTool, type Workspace } from '@ultrarust/cargo';
import { getOrSet, UserError } from '@ultrarust/core';
import { cargoComplaint } from '../metadata';

/** For each target, the `cfg` options that it fixes, as rustc prints them. Empty for all platforms. */
export type Platforms = string[][];

/** Not `target_feature` and its kin, which flags can change. */
export const PLATFORM_OPTION = /^(unix|windows|target_(os|family|arch|env|abi|vendor|endian|pointer_width))(=|$)/;

const asked = new WeakMap<Workspace, Map<string, Promise<string[]>>>();

/** The targets need not be installed. */
export function platformsOf(workspace: Workspace, targets: string[]): Promise<Platforms> {
  const known = getOrSet(asked, workspace, () => new Map<string, Promise<string[]>>());
  return Promise.all(targets.map((target) => getOrSet(known, target, () => askRustc(workspace, target))));
}

async function askRustc({ root }: Workspace, target: string): Promise<string[]> {
  const run = await runTool('rustc', ['--print=cfg', `--target=${target}`], { cwd: root });
  const options = run.stdout.split(/\r?\n/).filter((line) => PLATFORM_OPTION.test(line));
  if (run.exitCode === 0 && options.length > 0) return options;
  throw new UserError(`rustc could not describe the target ${target}: ${cargoComplaint(run.stderr, root)}`);
}
