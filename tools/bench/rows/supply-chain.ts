import { cpSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { loadWorkspace } from '@ultrarust/cargo';
import { execa } from 'execa';
import { type Row, Skipped } from '../bench';
import { check } from '../check';
import { compare, describe } from '../compare';
import { requireAdvisoryDatabase, requireCargoCommands } from '../other-tools';
import { inTurns, printed, type Timing, time } from '../timing';
import { commitAll, copyWorkspace, ownCaches } from '../workspaces';

const DENY_CONFIG = `
[graph]
all-features = true
[licenses]
allow = ["MIT", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "ISC", "Unicode-3.0"]
[bans]
multiple-versions = "deny"
wildcards = "deny"`;

export const supplyChain: Row = async (bench) => {
  const database = resolve(requireAdvisoryDatabase());
  const root = await copyWorkspace(bench, 'supply-chain');
  await requireCargoCommands(root, ['audit', 'deny', 'geiger']);
  const scanned = loadWorkspace(root).members.find(({ name, dir }) =>
    bench.package ? name === bench.package : dir === root,
  );
  if (!scanned) throw new Skipped('name the member for cargo-geiger to build, with --package.');
  await execa('cargo', ['fetch'], { cwd: root });
  const config = join(bench.scratch, 'deny.toml');
  const databases = await databaseForDeny(database, bench.scratch);
  writeFileSync(config, `${DENY_CONFIG}\n[advisories]\ndb-path = ${JSON.stringify(databases)}`);

  const env = ownCaches(root);
  const ours = (): Promise<Timing> => time(bench, { ...check(root, ['supply-chain'], ['--profile', 'strict']), env });
  const cargo = (args: string[], proof: RegExp): Promise<Timing> =>
    time(bench, { command: ['cargo', ...args], cwd: root, env, prove: printed(proof, 'printed its report') });
  const geigerFlags = ['--offline', '--output-format', 'Json', '--manifest-path', scanned.manifest.path];
  const denyFlags = ['--offline', '--workspace', '--format', 'json', '--config', config];

  const geiger = await cargo(['geiger', ...geigerFlags], /"packages_without_metrics"/);
  const cold = await ours();
  const [warm, deny] = await inTurns(bench.rounds, [
    ours,
    () => cargo(['deny', ...denyFlags, 'check'], /"advisories":\{.*"type":"summary"/),
  ]);
  const audit = await cargo(['audit', '--json', '--no-fetch', '--stale', '--db', database], /"vulnerabilities"/);
  const inTurn: Timing = {
    wall: audit.wall + deny.wall + geiger.wall,
    cpu: audit.cpu + deny.cpu + geiger.cpu,
    memory: Math.max(audit.memory, deny.memory, geiger.memory),
    proof: '',
  };
  return [
    describe(['cargo-audit', audit]),
    describe(['cargo-geiger', geiger]),
    ...compare(['ultrarust, warm', warm], ['cargo-deny', deny]),
    ...compare(['ultrarust, cold', cold], ['the three tools in turn', inTurn]),
  ];
};

/** cargo-deny reads only a git clone that has been fetched, in a folder that is named after RustSec's URL. */
async function databaseForDeny(source: string, scratch: string): Promise<string> {
  const clone = join(scratch, 'databases', 'advisory-db-3157b0e258782691');
  cpSync(source, clone, { recursive: true, dereference: true, filter: (path) => basename(path) !== '.git' });
  await commitAll(clone);
  writeFileSync(join(clone, '.git', 'FETCH_HEAD'), '');
  return dirname(clone);
}
