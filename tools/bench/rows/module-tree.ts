import { type Row, Skipped, ULTRARUST } from '../bench';
import { compare } from '../compare';
import { requireCargoCommands } from '../other-tools';
import { inTurns, printed, type Timing, time } from '../timing';
import { copyWorkspace, ownCaches } from '../workspaces';

const TARGET = { timesFaster: 10 };

export const moduleTree: Row = async (bench) => {
  if (!bench.package) throw new Skipped('name a package with a library, with --package.');
  const cwd = await copyWorkspace(bench, 'module-tree');
  await requireCargoCommands(cwd, ['modules']);
  const selection = ['--package', bench.package, '--lib', ...bench.flags];
  const prove = printed(/── fn /, 'printed a tree with functions');
  const env = ownCaches(cwd);
  const timed = (command: string[]) => (): Promise<Timing> =>
    time(bench, { command: [...command, ...selection], cwd, env, prove });
  const cargoModules = timed(['cargo', 'modules', 'structure']);
  // cargo-modules shows these items unless it is told not to.
  const tree = timed([...ULTRARUST, 'modules', 'tree', '--types', '--traits', '--fns']);

  // The first runs are kept apart: ours fills the parse cache, and theirs compiles build scripts and proc macros.
  const [ourFirst, theirFirst] = await inTurns(1, [tree, cargoModules]);
  const [ours, theirs] = await inTurns(bench.rounds, [tree, cargoModules]);
  return [
    ...compare(['modules tree, first run', ourFirst], ['cargo-modules, first run', theirFirst], TARGET),
    ...compare(['modules tree', ours], ['cargo-modules', theirs], TARGET),
  ];
};
