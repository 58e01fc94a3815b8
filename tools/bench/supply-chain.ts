// Times the built supply-chain stage beside cargo-audit, cargo-deny and cargo-geiger, which must be on PATH.
// Usage: supply-chain.ts WORKSPACE [PACKAGE]. cargo-geiger takes one package, so a virtual workspace must name one.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadWorkspace, readLockfile } from '@ultrarust/cargo';
import { execa } from 'execa';
import { globSync } from 'tinyglobby';
import { median, ratio, type Timing, time as timeIn } from './timing';

const SHORT_RUNS = 5;
const DENY_CONFIG = `
[graph]
all-features = true
[licenses]
allow = ["MIT", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "ISC", "Unicode-3.0"]
[bans]
multiple-versions = "deny"
wildcards = "deny"`;

const [path, packageName] = process.argv.slice(2);
const database = process.env.ULTRARUST_ADVISORY_DB;
if (!path || !database) throw new Error("Give a workspace's path, and an advisory database in ULTRARUST_ADVISORY_DB.");
const { root, members } = loadWorkspace(resolve(path));
const scanned = members.find(({ name, dir }) => (packageName ? name === packageName : dir === root));
if (!scanned) throw new Error('Name the member for cargo-geiger to build, after the path.');

const cli = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'ultrarust-bench-'));
try {
  await execa('cargo', ['fetch'], { cwd: root });
  const databases = await databaseForDeny(resolve(database));
  writeFileSync(join(scratch, 'deny.toml'), `${DENY_CONFIG}\n[advisories]\ndb-path = ${JSON.stringify(databases)}`);
  const stage = [process.execPath, cli, '--stage', 'supply-chain', '--profile', 'strict', '--json', '--offline'];
  const ours = (): Promise<Timing> => time(stage, /"status": ?"complete"/);
  const auditCommand = ['cargo', 'audit', '--json', '--no-fetch', '--stale', '--db', resolve(database)];
  const denyFlags = ['--offline', '--workspace', '--format', 'json', '--config', join(scratch, 'deny.toml')];
  const denyCommand = ['cargo', 'deny', ...denyFlags, 'check'];
  const geigerFlags = ['--offline', '--output-format', 'Json', '--manifest-path', join(scanned.dir, 'Cargo.toml')];

  const geiger = await time(['cargo', 'geiger', ...geigerFlags], /"packages_without_metrics"/);
  const cold = await ours();
  // They take turns, so that a change in load falls on both.
  const [warms, denies]: [Timing[], Timing[]] = [[], []];
  for (let round = 0; round < SHORT_RUNS; round++) {
    warms.push(await ours());
    denies.push(await time(denyCommand, /"advisories":\{.*"type":"summary"/));
  }
  const [warm, deny] = [median(warms), median(denies)];
  const audit = await time(auditCommand, /"vulnerabilities"/);
  const inTurn = { wall: audit.wall + deny.wall + geiger.wall, cpu: audit.cpu + deny.cpu + geiger.cpu };

  const dependencies = readLockfile(root)?.packages.filter(({ source }) => source).length;
  console.log(`${members.length} members, ${dependencies} dependencies`);
  console.log(`${availableParallelism()} × ${cpus()[0]?.model}, load ${loadavg()[1]?.toFixed(1)}`);
  const rows = { cold, warm, 'cargo-audit': audit, 'cargo-deny': deny, 'cargo-geiger': geiger };
  for (const [name, { wall, cpu }] of Object.entries(rows)) {
    console.log(`${name.padEnd(14)}${wall.toFixed(2).padStart(8)} s wall${cpu.toFixed(2).padStart(8)} s CPU`);
  }
  console.log(`The three tools in turn / cold: ${ratio(inTurn, cold)}`);
  console.log(`cargo-deny / warm: ${ratio(deny, warm)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

/** cargo-deny reads only a git clone that has been fetched, in a folder that is named after RustSec's URL. */
async function databaseForDeny(source: string): Promise<string> {
  const clone = join(scratch, 'databases', 'advisory-db-3157b0e258782691');
  for (const name of globSync('**/*.{md,toml}', { cwd: source })) {
    mkdirSync(dirname(join(clone, name)), { recursive: true });
    writeFileSync(join(clone, name), readFileSync(join(source, name)));
  }
  const identity = ['-c', 'user.name=bench', '-c', 'user.email=bench@example.invalid'];
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '--no-gpg-sign', '-m', 'Copy']])
    await execa('git', args, { cwd: clone });
  writeFileSync(join(clone, '.git', 'FETCH_HEAD'), '');
  return dirname(clone);
}

function time(command: string[], proof: RegExp): Promise<Timing> {
  const env = { ULTRARUST_CACHE_DIR: join(scratch, 'cache'), CARGO_TARGET_DIR: join(scratch, 'target') };
  return timeIn(command, proof, { cwd: root, env });
}
