// Times the built `ultrarust modules tree` beside `cargo modules structure`, which must be on PATH.
// Usage: module-tree.ts WORKSPACE PACKAGE [FLAG…]. The flags, such as --all-features, go to both.
import { availableParallelism, cpus, loadavg } from 'node:os';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median, ratio, type Timing, time } from './timing';

const ROUNDS = 3;

const [path, packageName, ...flags] = process.argv.slice(2);
if (!path || !packageName) throw new Error("Give a workspace's path and the name of a package with a library.");
const options = { cwd: resolve(path), env: { NO_COLOR: '1' } };
const selection = ['--package', packageName, '--lib', ...flags];
const cli = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
// cargo-modules shows these unless it is told not to.
const ours = [process.execPath, cli, 'modules', 'tree', '--types', '--traits', '--fns', ...selection];
const theirs = ['cargo', 'modules', 'structure', ...selection];
const proof = /── mod .*── fn /s;

// The first run of cargo-modules compiles build scripts and proc macros, so it is kept apart.
const first = await time(theirs, proof, options);
// They take turns, so that a change in load falls on both.
const [ourRuns, theirRuns]: [Timing[], Timing[]] = [[], []];
for (let round = 0; round < ROUNDS; round++) {
  ourRuns.push(await time(ours, proof, options));
  theirRuns.push(await time(theirs, proof, options));
}

console.log(`${availableParallelism()} × ${cpus()[0]?.model}, load ${loadavg()[1]?.toFixed(1)}`);
const rows = { ultrarust: median(ourRuns), 'cargo-modules': median(theirRuns), 'its first run': first };
for (const [name, { wall, cpu }] of Object.entries(rows))
  console.log(`${name.padEnd(14)}${wall.toFixed(2).padStart(8)} s wall${cpu.toFixed(2).padStart(8)} s CPU`);
console.log(`cargo-modules / ultrarust: ${ratio(rows['cargo-modules'], rows.ultrarust)}`);
