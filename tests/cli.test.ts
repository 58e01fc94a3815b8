import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, scratchDir, writeFiles } from '@ultrarust/testing';
import { describe, expect, test } from 'vitest';
import { brief, CHECKOUT, jsonReport, run, THREE_CRATES, UNWRAP, ultrarust } from './cli.support';

const lone = (source, files = {}) => scratchDir({ 'Cargo.toml': manifest('app'), 'src/lib.rs': source, ...files });

test("the example passes strict with no network, and the README's edit makes it fail", async () => {
  const dir = scratchDir();
  cpSync(join(CHECKOUT, 'examples/ledger'), dir, { recursive: true, filter: (path) => !path.endsWith('target') });
  const clean = await jsonReport(dir, ['--offline']);
  expect([clean.exitCode, clean.findings, Object.values(clean.report.stages).map(({ status }) => status)]).toEqual([
    0,
    [],
    Array(4).fill('complete'),
  ]);

  const [, before, after] = /^-(.+)\n\+(.+)$/m.exec(readFileSync(join(CHECKOUT, 'README.md'), 'utf8'));
  const file = 'crates/journal/src/lib.rs';
  writeFiles(dir, { [file]: readFileSync(join(dir, file), 'utf8').replace(before, after) });
  const { exitCode, findings } = await jsonReport(dir);
  expect([exitCode, findings.map(({ check_name }) => check_name)]).toEqual([
    1,
    expect.arrayContaining(['clippy::unwrap_used']),
  ]);
});

test('the JSON report has the documented shape', async () => {
  const { exitCode, report } = await jsonReport(lone('pub fn f() {\n    let _ = "é😀"; loop {}\n}\n'), [
    '--profile',
    'recommended',
    '-s',
    'compile',
    '-s',
    'sec',
  ]);
  const empty = { pass: true, status: 'skipped', findings: [] };
  expect(exitCode).toBe(1);
  expect(report).toEqual({
    ultrarust_version: expect.stringMatching(/^\d+\.\d+\.\d+/),
    schema_version: 1,
    pass: false,
    crates: [{ name: 'app', pass: false }],
    stages: {
      supply_chain: { ...empty, vulnerabilities: 0, banned_deps: 0, license_violations: 0, unsafe_in_deps: 0 },
      compile_lint: {
        pass: false,
        status: 'complete',
        violations: [
          {
            source: 'ultrarust',
            check_name: 'no_infinite_loops',
            rule: 'no_infinite_loops',
            severity: 'high',
            level: 'deny',
            confidence: 'high',
            crate: 'app',
            crates: ['app'],
            file: 'src/lib.rs',
            line: 2,
            col: 19,
            end_line: 2,
            end_col: 25,
            message: expect.stringContaining('no way out'),
            snippet: '    let _ = "é😀"; loop {}',
            fix: expect.stringContaining('return type `!`'),
            fingerprint: expect.stringMatching(/^[0-9a-f]{32}$/),
          },
          expect.objectContaining({
            source: 'clippy',
            check_name: 'clippy::empty_loop',
            level: 'warn',
            line: 2,
            col: 19,
          }),
        ],
      },
      security: { ...empty, status: 'complete' },
      modules: empty,
    },
    summary: { total_issues: 2, baselined: 0, by_severity: expect.objectContaining({ high: 1 }) },
  });
});

test('a report is the same byte for byte at another path', async () => {
  const files = { ...THREE_CRATES, 'crates/app/src/lib.rs': UNWRAP, 'crates/other/src/lost.rs': '' };
  const [here, there] = await Promise.all([scratchDir(files), scratchDir(files)].map((dir) => jsonReport(dir)));
  expect(brief(here.findings)).toEqual([
    'deny clippy::unwrap_used crates/app/src/lib.rs:3',
    'deny orphan_file crates/other/src/lost.rs:1',
    'warn unused_dependency crates/app/Cargo.toml:7',
  ]);
  expect(there.stdout).toBe(here.stdout);
});

describe('recommended fails exactly what plain cargo clippy rejects', () => {
  test.each([
    ['a lint that denies by default', 'pub fn f(a: u8) -> bool { a == a }', '', 1],
    ['#![deny]', '#![deny(clippy::needless_return)]\npub fn f() -> u8 { return 1; }', '', 1],
    ['[lints]', 'fn unused() {}', '[lints.rust]\nwarnings = "deny"', 1],
    ['a lint about the manifest', '', '[features]\nno-std = []\n[lints.clippy]\nnegative_feature_names = "deny"', 1],
    ['test code', '#[test]\nfn t() { let _pi = 3.14; }', '', 1],
    ['a mere warning', 'pub fn f() -> u8 { return 1; }', '', 0],
    ["strict's lints", UNWRAP, '', 0],
  ])('%s', async (_name, source, rest, expected) => {
    const dir = lone(source, { 'Cargo.toml': manifest('app', rest) });
    const plain = await run(dir, 'cargo', ['clippy', '--all-targets', '--offline']);
    const ours = await ultrarust(dir, ['--profile', 'recommended']);
    expect([Math.sign(plain.exitCode), ours.exitCode]).toEqual([expected, expected]);
  });
});

describe('what is checked', () => {
  const orphans = Object.fromEntries(['app', 'base', 'other'].map((name) => [`crates/${name}/src/lost.rs`, '']));
  const dir = scratchDir({
    ...THREE_CRATES,
    ...orphans,
    'docs/x': '',
    'ci.toml': 'exclude = ["crates/app"]\nrules.orphan_file = "warn"',
  });
  const checked = async (cwd, ...args) =>
    (await jsonReport(join(dir, cwd), ['-s', 'modules', ...args])).findings.map(
      ({ crate, level }) => `${level} ${crate}`,
    );

  test.each([
    ['docs', [], ['deny app', 'deny base', 'deny other']],
    ['crates/app/src', [], ['deny app']],
    ['.', ['crates/base/Cargo.toml'], ['deny base']],
    ['docs', ['--project-dir', '../crates/other'], ['deny other']],
    ['.', ['-p', 'other', '-p', 'app'], ['deny app', 'deny other']],
    ['docs', ['-c', '../ci.toml'], ['warn base', 'warn other']],
  ])('from %s with %j', async (cwd, args, expected) => {
    expect(await checked(cwd, ...args)).toEqual(expected);
  });

  test('--output writes the report, and the verdict still shows', async () => {
    const { exitCode, stdout, stderr } = await ultrarust(dir, [
      'check',
      '-s',
      'modules',
      '-f',
      'json',
      '-o',
      'out/report.json',
    ]);
    expect([exitCode, stdout, stderr]).toEqual([1, '', expect.stringContaining('FAIL  3 of 3 crates')]);
    expect(JSON.parse(readFileSync(join(dir, 'out/report.json'), 'utf8')).summary.total_issues).toBe(3);
  });

  test('a report that cannot be written is not lost', async () => {
    const { exitCode, stdout, stderr } = await ultrarust(dir, ['-s', 'modules', '-o', 'docs']);
    expect([exitCode, stdout, stderr]).toEqual([
      2,
      expect.stringContaining('orphan_file'),
      expect.stringContaining('could not be written'),
    ]);
  });

  test.each([
    [['-p', 'ap'], 'no package `ap`. Did you mean `app`?'],
    [['-s', 'sek'], 'The stages are supply-chain, lint, security, modules and all.'],
    [['-c', 'absent.toml'], 'absent.toml: cannot be read: there is no such file.'],
    [['absent'], 'absent does not exist.'],
    [['confg'], 'Did you mean the command `config`?'],
    [['--jsn'], 'Did you mean --json?'],
    [[scratchDir()], 'No Cargo.toml in'],
  ])('%j exits 2 and names the cause', async (args, message) => {
    const { exitCode, stdout, stderr } = await ultrarust(dir, args);
    expect([exitCode, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)]);
  });
});

test('--no-cache leaves the cache alone', async () => {
  const fork = {
    'Cargo.toml': manifest('app', '[dependencies]\nfork = "0.1"\n[patch.crates-io]\nfork = { path = "fork" }'),
    'fork/Cargo.toml': manifest('fork'),
    'fork/src/lib.rs': '',
  };
  const [dir, cache] = [lone('', fork), scratchDir()];
  const check = (...flags) => ultrarust(dir, ['-s', 'sc', '--offline', ...flags], { ULTRARUST_CACHE_DIR: cache });
  const without = await check('--no-cache');
  expect(readdirSync(cache)).toEqual([]);
  expect((await check()).stdout).toBe(without.stdout);
  expect(readdirSync(cache)).not.toEqual([]);
});

test('config shows where each value came from, and reads back as the same policy', async () => {
  const own =
    '[package.metadata.ultrarust]\nmax-nesting = 6\nexclude = ["gen"]\nclippy.disallowed-types = [{ path = "a::B", reason = "no" }]';
  const dir = scratchDir({
    ...THREE_CRATES,
    'ultrarust.toml': 'exclude = ["x/**"]\n[rules]\nyanked = "allow"',
    'crates/other/Cargo.toml': manifest('other', own),
  });
  const { stdout } = await ultrarust(dir, ['config', '-p', 'other', '--profile', 'recommended']);
  expect(stdout.split('\n').map((line) => line.replace(/\s+#/, ' #').trim())).toEqual(
    expect.arrayContaining([
      'profile = "recommended" # --profile',
      'max-nesting = 6 # crates/other/Cargo.toml:7',
      'max-parameters = 5 # recommended profile',
      '"x/**", # ultrarust.toml:1',
      '"crates/other/gen", # crates/other/Cargo.toml:8',
      'yanked = "allow" # ultrarust.toml:3',
      'orphan_file = "warn" # recommended profile',
    ]),
  );
  const again = await ultrarust(scratchDir({ ...THREE_CRATES, 'ultrarust.toml': stdout }), ['config']);
  const values = (text) => text.replaceAll(/\s*#.*/g, '');
  expect(values(again.stdout)).toBe(values(stdout));
});

test.each([[[]], [['check']], [['config']], [['init']]])('%j has help', async (command) => {
  const { exitCode, stdout } = await ultrarust(CHECKOUT, [...command, '--help']);
  expect([exitCode, stdout]).toEqual([0, expect.stringContaining(`Usage: ultrarust ${command.join('')}`)]);
});
