import { join } from 'node:path';
import { type Row, Skipped, ULTRARUST } from '../bench';
import { compare, describe } from '../compare';
import { requireCargoCommands } from '../other-tools';
import { inTurns, printed, type Timing, time } from '../timing';
import { copyWorkspace } from '../workspaces';

export const moduleTree: Row = async (bench) => {
  if (!bench.package) throw new Skipped('name a package with a library, with --package.');
  const cwd = await copyWorkspace(bench, 'module-tree');
  await requireCargoCommands(cwd, ['modules']);
  const selection = ['--package', bench.package, '--lib', ...bench.flags];
  const prove = printed(/── fn /, 'printed a tree with functions');
  const timed = (command: string[]) => (): Promise<Timing> =>
    time(bench, { command: [...command, ...selection], cwd, env: { CARGO_TARGET_DIR: join(cwd, 'target') }, prove });
  const cargoModules = timed(['cargo', 'modules', 'structure']);

  // The first run of cargo-modules compiles build scripts and proc macros, so it is kept apart.
  const first = await cargoModules();
  // cargo-modules shows these items unless it is told not to.
  const tree = timed([...ULTRARUST, 'modules', 'tree', '--types', '--traits', '--fns']);
  const [ours, theirs] = await inTurns(bench.rounds, [tree, cargoModules]);
  return [describe(['cargo-modules, first run', first]), ...compare(['modules tree', ours], ['cargo-modules', theirs])];
};
