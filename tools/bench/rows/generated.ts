import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Bench, CHECKOUT, type Row, shared } from '../bench';
import { check, SOURCE_STAGES } from '../check';
import { compare } from '../compare';
import { generateWorkspace } from '../generate';
import { addNx, IN_ONE_PROCESS, nx, runGates } from '../nx';
import { install, requireAdvisoryDatabase, requireCargoCommands } from '../other-tools';
import { inTurns, type Run, type Timing, time } from '../timing';
import { commitAll, writeFiles } from '../workspaces';

const MONODON_VERSION = '3.0.0';
const GROWTH = { atMost: 12, memoryAtMost: 12 };

interface Generated {
  root: string;
  crates: number;
}

interface ProjectGraph {
  nodes: Record<string, unknown>;
  dependencies: Record<string, unknown[]>;
}

const small = shared((bench) => generate(bench, 'small', bench.crates, 'ultrarust/plugin'));
const large = shared((bench) => generate(bench, 'large', bench.crates * 10, 'ultrarust/plugin'));

export const projectGraph: Row = async (bench) => {
  await requireCargoCommands(bench.scratch, ['clippy']);
  const plugin = join(await install(bench, '@monodon/rust', MONODON_VERSION), '@monodon/rust/src/index.js');
  const [own, other] = [await small(bench), await generate(bench, 'monodon', bench.crates, plugin)];
  const [ours, theirs] = await inTurns(bench.rounds, [
    () => time(bench, graphOf(own)),
    () => time(bench, graphOf(other, { NODE_PATH: join(CHECKOUT, 'node_modules') })),
  ]);
  if (ours.proof !== theirs.proof) throw new Error(`The graphs differ: ${ours.proof}, against ${theirs.proof}.`);
  return compare(['ultrarust/plugin', ours], ['@monodon/rust', theirs], { atMost: 1 });
};

export const graphGrowth: Row = (bench) => growth(bench, (generated) => graphOf(generated));

export const sourceGrowth: Row = (bench) => growth(bench, ({ root }) => check(root, SOURCE_STAGES, ['--no-cache']));

export const cachedGrowth: Row = async (bench) => {
  requireAdvisoryDatabase();
  await requireCargoCommands(bench.scratch, ['clippy']);
  for (const { root, crates } of [await small(bench), await large(bench)])
    await time(bench, runGates(root, crates, { ...IN_ONE_PROCESS, CARGO_TARGET_DIR: join(root, 'target') }));
  return growth(bench, ({ root, crates }) => runGates(root, crates, IN_ONE_PROCESS, 'local'));
};

async function growth(bench: Bench, runIn: (generated: Generated) => Run): Promise<string[]> {
  const [few, many] = [await small(bench), await large(bench)];
  const timed = (generated: Generated) => (): Promise<Timing> => time(bench, runIn(generated));
  const [base, grown] = await inTurns(bench.rounds, [timed(few), timed(many)]);
  return compare([`${many.crates} crates`, grown], [`${few.crates} crates`, base], GROWTH);
}

/** Nx makes the graph from nothing, as in CI. */
function graphOf({ root, crates }: Generated, env: Record<string, string> = {}): Run {
  const data = join(root, '.nx/graph-data');
  rmSync(data, { recursive: true, force: true });
  return nx(root, ['show', 'projects'], { ...IN_ONE_PROCESS, NX_WORKSPACE_DATA_DIRECTORY: data, ...env }, () => {
    const { nodes, dependencies } = JSON.parse(readFileSync(join(data, 'project-graph.json'), 'utf8')) as ProjectGraph;
    const found = Object.keys(nodes).filter((name) => name.startsWith('part'));
    if (found.length !== crates) throw new Error(`the graph has ${found.length} of ${crates} crates.`);
    return `${crates} crates, ${found.flatMap((name) => dependencies[name] ?? []).length} edges`;
  });
}

async function generate({ scratch }: Bench, name: string, crates: number, plugin: string): Promise<Generated> {
  const root = join(scratch, name);
  writeFiles(root, generateWorkspace(crates));
  await commitAll(root);
  await addNx(root, plugin);
  return { root, crates };
}
