import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, workspaceManifest, writeFiles } from '@ultrarust/testing';
import { beforeAll, describe, expect, test } from 'vitest';
import { brief, commitAll, jsonReport, must, THREE_CRATES, UNWRAP, ultrarust } from './cli.support';
import { affected, nx, nxRepo, projectGraph, runMany, storedResults } from './nx.support';

describe('a pull request, step by step', () => {
  let dir: string;
  beforeAll(async () => {
    dir = await nxRepo(THREE_CRATES);
  });

  test('the first run runs four stages and a gate per crate and one more gate, and the second is all cache hits', async () => {
    const first = await runMany(dir);
    expect([first.exitCode, first.ran.length, first.cached], first.output).toEqual([0, 16, []]);
    const second = await runMany(dir);
    expect([second.exitCode, second.ran, second.cached]).toEqual([0, [], first.ran]);
    expect((await must(dir, 'git', ['status', '--porcelain'])).stdout).toBe('');
  });

  test('an edit re-checks the crate and its dependents, and no task of another crate', async () => {
    appendFileSync(join(dir, 'crates/base/src/lib.rs'), 'pub fn more() {}\n');
    const { exitCode, ran, cached } = await affected(dir);
    expect(exitCode).toBe(0);
    expect(ran).toEqual([
      'app:ultrarust',
      'app:ultrarust-lint',
      'app:ultrarust-modules',
      'app:ultrarust-security',
      'base:ultrarust',
      'base:ultrarust-lint',
      'base:ultrarust-modules',
      'base:ultrarust-security',
    ]);
    expect(cached).toEqual(['app:ultrarust-supply-chain', 'base:ultrarust-supply-chain']);
    await commitAll(dir);
  });

  test('a failing crate prints its findings, and fails again from the cache', async () => {
    writeFiles(dir, { 'crates/app/src/lib.rs': UNWRAP, 'crates/other/src/lib.rs': UNWRAP });
    const first = await affected(dir);
    expect([first.exitCode, first.failed]).toEqual([1, ['app:ultrarust', 'other:ultrarust']]);
    const second = await affected(dir);
    expect([second.exitCode, second.failed, second.ran, second.cached.length]).toEqual([
      1,
      first.failed,
      first.failed,
      8,
    ]);
    for (const { output } of [first, second]) {
      expect(output).toContain('error[clippy::unwrap_used]');
      expect(output).toContain('--> crates/app/src/lib.rs:3:5');
    }
    await commitAll(dir);
  });

  test("an override changes only its own crate's verdict, and a move to deny re-runs only the gate", async () => {
    const override = (level) =>
      manifest('other', `[package.metadata.ultrarust.rules]\n"clippy::unwrap_used" = "${level}"`);
    writeFiles(dir, { 'crates/other/Cargo.toml': override('warn') });
    expect((await affected(dir)).failed).toEqual(['app:ultrarust']);
    writeFiles(dir, { 'crates/other/Cargo.toml': override('deny') });
    const { failed, ran } = await affected(dir);
    expect(failed).toEqual(['app:ultrarust', 'other:ultrarust']);
    expect(ran.filter((task) => !task.endsWith(':ultrarust'))).toEqual([]);
  });

  test('the CLI and Nx give the same findings, batched or not', async () => {
    writeFiles(dir, {
      'crates/base/src/lost.rs': '',
      'crates/base/src/lib.rs': `pub use std::cell::Cell;\npub fn one() -> u8 { loop {} }\npub const PASSWORD: &str = "plum-Badger-4410-forge";\n`,
      'crates/app/src/lib.rs': 'pub struct Counter(pub base::Cell<u8>);\n',
      'crates/other/Cargo.toml': manifest('other').replace('publish = false', ''),
    });
    const identify = (name, crate, file, line, col, message, fingerprint) =>
      [name, crate, file, line, col, message, fingerprint].join('|');
    const { findings, report } = await jsonReport(dir);
    expect(Object.values(report.stages).map(({ pass }) => pass)).toEqual([false, false, false, false]);
    const expected = findings
      .map((f) => identify(f.check_name, f.crate, f.file, f.line, f.col, f.message, f.fingerprint))
      .sort();
    const stored = () =>
      storedResults(dir)
        .flatMap((result) => result.findings)
        .map((f) => identify(f.checkName ?? f.rule, f.crate, f.file, f.line, f.col, f.message, f.fingerprint))
        .sort();

    expect((await runMany(dir)).exitCode).toBe(1);
    expect(stored()).toEqual(expected);
    const single = await nx(dir, ['run', 'app:ultrarust', '--skip-nx-cache', '--batch=false']);
    expect([single.exitCode, single.output]).toEqual([1, expect.stringContaining('error[no_interior_mutability]')]);
    expect(stored()).toEqual(expected);
    expect(JSON.stringify(storedResults(dir))).not.toContain('Badger');
  });

  test('an incomplete stage fails its task, shows what it found, and is never cached', async () => {
    writeFiles(dir, {
      'crates/base/src/lib.rs': 'pub fn one() -> u8 { "" }\n',
      'crates/app/src/lib.rs': 'pub fn spin() { loop {} }\n',
    });
    for (let round = 0; round < 2; round++) {
      const { exitCode, output, ran, failed } = await runMany(dir);
      expect(exitCode).toBe(1);
      expect(failed).toEqual(expect.arrayContaining(['app:ultrarust-lint', 'base:ultrarust']));
      expect(ran).toContain('app:ultrarust-lint');
      for (const text of ['INCOMPLETE', 'error[no_infinite_loops]', 'error[E0308]']) expect(output).toContain(text);
    }
  });

  test('a gate that is run without its stages does not pass on their old results', async () => {
    writeFiles(dir, THREE_CRATES);
    expect((await nx(dir, ['run', 'other:ultrarust'])).exitCode).toBe(0);
    writeFiles(dir, { 'crates/other/src/lib.rs': UNWRAP });
    const { exitCode, output } = await nx(dir, ['run', 'other:ultrarust', '--excludeTaskDependencies']);
    expect([exitCode, output]).toEqual([1, expect.stringContaining('has no result for the crate as it is now')]);
  });
});

test('targetDefaults that replace the inputs are refused, since the cache would go stale', async () => {
  const dir = await nxRepo(THREE_CRATES, {
    targetDefaults: { 'ultrarust-lint': { inputs: ['{projectRoot}/README.md'] } },
  });
  const { exitCode, output, ran } = await runMany(dir);
  expect([exitCode, ran, output]).toEqual([1, [], expect.stringContaining('target `ultrarust-lint` were replaced')]);
});

test("an exception that no crate uses fails the workspace's own gate, from the cache too, as it does the CLI", async () => {
  const dir = await nxRepo(THREE_CRATES);
  writeFiles(dir, {
    'ultrarust.toml': '[rules]\nunused_exception = "deny"\n[supply-chain]\nbans.skip = [{ crate = "syn" }]',
  });
  for (const { failed, output } of [await affected(dir), await affected(dir)]) {
    expect([failed, output]).toEqual([
      ['ultrarust-workspace:ultrarust'],
      expect.stringContaining('--> ultrarust.toml:4:'),
    ]);
  }
  const direct = await jsonReport(dir);
  expect([direct.exitCode, brief(direct.findings)]).toEqual([1, ['deny unused_exception ultrarust.toml:4']]);
  expect((await ultrarust(dir, ['report', '--json'])).stdout).toBe(direct.stdout);
  expect((await jsonReport(dir, ['-p', 'app'])).findings).toEqual([]);
});

describe('the project graph', () => {
  const lib = (dir, name, rest) => ({ [`${dir}/Cargo.toml`]: manifest(name, rest), [`${dir}/src/lib.rs`]: '' });

  test('has the crates of every workspace, under unique names, with tags, edges and renamed targets', async () => {
    const dir = await nxRepo(
      {
        '.gitignore': THREE_CRATES['.gitignore'],
        ...lib(
          'server',
          'server',
          '[workspace]\n[dependencies]\nutil = { path = "util" }\n[package.metadata.ultrarust]\ntags = ["app"]',
        ),
        ...lib('server/util', 'util'),
        'server/tests/fixtures/broken/Cargo.toml': 'not toml',
        'tools/Cargo.toml': workspaceManifest(['util']),
        ...lib('tools/util', 'util', '[dev-dependencies]\nserver = { path = "../../server" }'),
        ...lib('solo [x]', 'solo'),
      },
      { plugins: [{ plugin: 'ultrarust/plugin', options: { targetName: 'gate' } }] },
    );
    const { nodes, dependencies } = await projectGraph(dir);
    expect(
      Object.entries(nodes)
        .map(([name, { data }]) => [name, data.root, data.tags, dependencies[name].map(({ target }) => target).sort()])
        .sort(),
    ).toEqual([
      ['server', 'server', ['app'], ['util--server']],
      ['solo', 'solo [x]', [], []],
      ['ultrarust-workspace--server', 'server/.ultrarust/workspace', [], []],
      ['ultrarust-workspace--solo-x-', 'solo [x]/.ultrarust/workspace', [], []],
      ['ultrarust-workspace--tools', 'tools/.ultrarust/workspace', [], []],
      ['util--server', 'server/util', [], []],
      ['util--tools', 'tools/util', [], ['server', 'util--server']],
    ]);
    writeFiles(dir, { 'solo [x]/src/lib.rs': UNWRAP });
    const { failed, ran, output } = await nx(dir, ['affected', '-t', 'gate', '--base=HEAD']);
    expect([failed, ran.length], output).toEqual([['solo:gate'], 5]);
    expect(output).toContain('--> solo [x]/src/lib.rs:3:5');
  });

  test.each([
    ['a broken manifest', { 'rust/a/Cargo.toml': '[package\n' }, 'rust/a/Cargo.toml:1:'],
    ['a faulty policy', { 'rust/ultrarust.toml': 'profle = "strict"' }, 'rust/ultrarust.toml:1: unknown key `profle`'],
    ['a member that Nx ignores', { '.nxignore': 'a/' }, 'rust/a/Cargo.toml is a workspace member that Nx cannot see'],
    ['a crate that its workspace forgot', lib('rust/b', 'b'), 'rust/b/Cargo.toml lies inside the workspace'],
  ])('is an error, never empty, with %s', async (_name, files, message) => {
    const dir = await nxRepo({ 'rust/Cargo.toml': workspaceManifest(['a']), ...lib('rust/a', 'a'), ...files });
    const { exitCode, output } = await runMany(dir);
    expect([exitCode, output]).toEqual([1, expect.stringContaining(message)]);
  });
});
