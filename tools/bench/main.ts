// `npm run bench`. docs/benchmarks.md has the method.
import { existsSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { messageOf } from '@ultrarust/core';
import { Argument, Command } from 'commander';
import { type Bench, type Row, Skipped } from './bench';
import { cacheServer } from './rows/cache-server';
import { allStagesCold, freshClone } from './rows/clippy';
import { cachedGrowth, graphGrowth, projectGraph, sourceGrowth } from './rows/generated';
import { help } from './rows/help';
import { moduleTree } from './rows/module-tree';
import { coreEdited, leafEdited, uncached, unchanged } from './rows/source-stages';
import { split } from './rows/split';
import { supplyChain } from './rows/supply-chain';

/** They run in this order, since some reuse what an earlier one left. */
const ROWS: Record<string, Row> = {
  'no-cache': uncached,
  unchanged,
  'edit-leaf': leafEdited,
  'edit-core': coreEdited,
  cold: allStagesCold,
  clone: freshClone,
  graph: projectGraph,
  'scale-graph': graphGrowth,
  'scale-source': sourceGrowth,
  'scale-cached': cachedGrowth,
  help,
  'cache-server': cacheServer,
  'supply-chain': supplyChain,
  'module-tree': moduleTree,
  split,
};

const end = process.argv.includes('--') ? process.argv.indexOf('--') : process.argv.length;
const program: Command = new Command('npm run bench --')
  .description("Times the build beside other tools. Flags after a second `--` go to the row's program.")
  .argument('<path>', "a Cargo workspace's root, which is copied and never changed")
  .addArgument(new Argument('[names...]', 'the rows to run (default: all)').choices(Object.keys(ROWS)))
  .option('--rounds <count>', 'how often to repeat all but the cold runs', count, 3)
  .option('--crates <count>', 'the size of the smaller generated workspace', count, 100)
  .option('--policy <file>', "replace the copy's ultrarust.toml with this file", fromCaller)
  .option('--package <name>', 'the member for edit-leaf, supply-chain, module-tree and split')
  .option('--keep', 'keep the scratch folder, to profile in it')
  .parse(process.argv.slice(0, end));
const [given, names] = program.processedArgs as [string, string[]];
const { keep, ...options } = program.opts<Omit<Bench, 'path' | 'scratch' | 'flags'> & { keep?: boolean }>();
const path = fromCaller(given);
if (!existsSync(join(path, 'Cargo.toml'))) program.error(`error: ${path} has no Cargo.toml.`);

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'ultrarust-bench-')));
process.once('exit', () =>
  keep ? console.log(`\nKept ${scratch}`) : rmSync(scratch, { recursive: true, force: true }),
);
process.once('SIGINT', () => process.exit(130));
const bench: Bench = { ...options, path: realpathSync(path), scratch, flags: process.argv.slice(end + 1) };

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}, rounds: ${bench.rounds}`);
for (const [name, row] of Object.entries(ROWS)) {
  if (names.length > 0 && !names.includes(name)) continue;
  console.log(`\n${name} (load ${loadavg()[0]?.toFixed(1)})`);
  const lines = await row(bench).catch((error) => {
    if (error instanceof Skipped) return [`skipped: ${error.message}`];
    process.exitCode = 1;
    return `FAILED: ${messageOf(error)}`.split('\n');
  });
  for (const line of lines) console.log(`  ${line}`);
}

/** npm runs a script in the checkout, and says where it was called. */
function fromCaller(file: string): string {
  return resolve(process.env.INIT_CWD ?? '.', file);
}

function count(value: string): number {
  return /^[1-9]\d*$/.test(value) ? Number(value) : program.error(`error: ${value} is not a whole number above 0.`);
}
