import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, writeFiles } from '@ultrarust/testing';
import { beforeAll, describe, expect, test } from 'vitest';
import { brief, commitAll, jsonReport, THREE_CRATES, UNWRAP, ultrarust } from './cli.support';
import { affected, nx, nxRepo, runMany } from './nx.support';

async function merged(dir) {
  const { exitCode, stdout, stderr } = await ultrarust(dir, ['report', '--json']);
  const report = stdout === '' ? undefined : JSON.parse(stdout);
  const findings = Object.values(report?.stages ?? {}).flatMap((stage) => stage.findings ?? stage.violations);
  return { exitCode, stdout, stderr, report, findings };
}

async function expectNoReport(dir, reason) {
  const { exitCode, stdout, stderr } = await merged(dir);
  expect([exitCode, stdout, stderr]).toEqual([2, '', expect.stringContaining(reason)]);
}

describe('one Cargo workspace, step by step', () => {
  let dir: string;
  beforeAll(async () => {
    dir = await nxRepo({
      ...THREE_CRATES,
      'crates/app/src/lib.rs': UNWRAP,
      'crates/other/src/lib.rs': UNWRAP,
      'web/project.json': JSON.stringify({
        name: 'web',
        targets: { serve: { executor: 'nx:noop' }, crash: { command: 'exit 1' } },
      }),
    });
  });

  test('before any run there is no report', () => expectNoReport(dir, 'There is no Nx run to report'));

  test("after all crates ran, it is the CLI's, and a run of other targets leaves it so", async () => {
    await runMany(dir);
    expect((await nx(dir, ['run', 'web:serve'])).exitCode).toBe(0);
    const { exitCode, stdout, stderr, findings } = await merged(dir);
    expect([exitCode, findings.length, stderr]).toEqual([1, 3, '']);
    expect(stdout).toBe((await jsonReport(dir)).stdout);
  });

  test('a stale result is left out, and makes its stage incomplete', async () => {
    writeFiles(dir, { 'crates/app/src/lib.rs': THREE_CRATES['crates/app/src/lib.rs'] });
    const { exitCode, report, findings } = await merged(dir);
    expect([exitCode, findings.map(({ file }) => file)]).toEqual([2, ['crates/other/src/lib.rs']]);
    expect(report.stages.compile_lint.errors).toEqual([expect.stringMatching(/^app: Its result is stale/)]);
    expect(report.stages.supply_chain.status).toBe('complete');
  });

  test('after `affected`, it covers the selected crates and says so', async () => {
    await affected(dir);
    const { exitCode, report, stderr } = await merged(dir);
    expect([exitCode, report.crates]).toEqual([0, [{ name: 'app', pass: true }]]);
    expect(stderr).toContain('selected 1 of 3 crates');
  });

  test('a selected crate without results does not pass', async () => {
    rmSync(join(dir, '.ultrarust/results'), { recursive: true });
    const { exitCode, report } = await merged(dir);
    expect([exitCode, report.stages.security.errors]).toEqual([2, [expect.stringMatching(/^app: The run left no/)]]);
  });

  test('a run that bailed out does not pass on the crates that it got to', async () => {
    await nx(dir, ['run-many', '-t', 'ultrarust,crash', '-p', 'other,web', '--nx-bail']);
    expect((await merged(dir)).exitCode).toBe(2);
  });

  test('a run that selected nothing does not pass', async () => {
    await commitAll(dir);
    expect((await affected(dir)).exitCode).toBe(0);
    await expectNoReport(dir, 'selected no crate');
  });

  test("an incomplete stage's findings are in it", async () => {
    writeFiles(dir, {
      'crates/base/src/lib.rs': 'pub fn one() -> u8 { "" }\n',
      'crates/app/src/lib.rs': 'pub fn spin() { loop {} }\n',
    });
    await runMany(dir);
    const { exitCode, stdout, findings } = await merged(dir);
    expect([exitCode, stdout]).toEqual([2, (await jsonReport(dir)).stdout]);
    expect(brief(findings)).toContain('deny no_infinite_loops crates/app/src/lib.rs:1');
  });
});

test('several Cargo workspaces keep their paths, names, fingerprints and levels apart', async () => {
  const util = (folder) => ({
    [`${folder}/Cargo.toml`]: manifest('util', '[workspace]'),
    [`${folder}/src/lib.rs`]: UNWRAP,
  });
  const dir = await nxRepo({
    '.gitignore': THREE_CRATES['.gitignore'],
    ...util('a'),
    ...util('b'),
    'b/ultrarust.toml': '[rules]\n"clippy::unwrap_used" = "warn"\n',
  });
  await runMany(dir);
  const { exitCode, report, findings } = await merged(dir);
  expect([exitCode, brief(findings)]).toEqual([
    1,
    ['deny clippy::unwrap_used a/src/lib.rs:3', 'warn clippy::unwrap_used b/src/lib.rs:3'],
  ]);
  expect(report.crates).toEqual([
    { name: 'util--a', pass: false },
    { name: 'util--b', pass: true },
  ]);
  expect(findings[0].fingerprint).not.toBe(findings[1].fingerprint);
  expect((await ultrarust(join(dir, 'b'), ['report'])).stdout).toContain('--> ../a/src/lib.rs:3:5');
});
