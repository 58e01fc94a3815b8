import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { cacheDir } from '@ultrarust/cargo';
import { isInside } from '@ultrarust/core';
import { manifest, scratchDir, workspaceManifest } from '@ultrarust/testing';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { checkExceptions } from '../exceptions';
import { check, digests, lines, project, requestFor, useRegistry } from '../stage.support';
import type { Tool } from './run';

// Stand-ins play the faults that the real tools cannot be made to show. tests/differential-* runs the real ones.
const TOOLS: Tool[] = ['cargo-audit', 'cargo-deny', 'cargo-geiger'];
const RULE_OF: Record<Tool, string> = {
  'cargo-audit': 'vulnerability',
  'cargo-deny': 'banned',
  'cargo-geiger': 'unsafe-in-dependency',
};
const OTHER_RULES = [
  'unsound',
  'unmaintained',
  'notice',
  'yanked',
  'license',
  'duplicate',
  'wildcard',
  'unknown_source',
];
const print = (stream: 'log' | 'error', value: unknown): string =>
  `console.${stream}(${JSON.stringify(JSON.stringify(value))});`;
const denySummary = (errors: number): string => print('error', { type: 'summary', fields: { bans: { errors } } });

describe.skipIf(process.platform === 'win32')('engine = "cargo-tools"', () => {
  const path = process.env.PATH ?? '';
  beforeEach(async () => {
    await useRegistry([{ spec: 'dep@1.0.0' }]);
  });

  function standIn(tool: Tool, script: string): void {
    const dir = scratchDir({ [tool]: `#!${process.execPath}\n${script}` });
    chmodSync(join(dir, tool), 0o755);
    vi.stubEnv('PATH', `${dir}${delimiter}${path}`);
  }

  /** A virtual workspace in which only `tool` has work. */
  function workspaceFor(tool: Tool): string {
    const off = [...OTHER_RULES, ...Object.values(RULE_OF)].filter((rule) => rule !== RULE_OF[tool]);
    return project({
      'Cargo.toml': workspaceManifest(['app']),
      'app/Cargo.toml': manifest('app', '[dependencies]\ndep = "1"'),
      'ultrarust.toml': `[supply-chain]\nengine = "cargo-tools"\n[rules]\n${off.map((rule) => `${rule} = "allow"`).join('\n')}`,
    });
  }

  const outcome = async (tool: Tool): Promise<string[]> => lines((await check(workspaceFor(tool))).app);

  test.for(TOOLS)('is incomplete if %s is missing', async (tool, { skip }) => {
    if (path.split(delimiter).some((dir) => existsSync(join(dir, tool)))) skip('It is installed.');
    expect(await outcome(tool)).toEqual([expect.stringMatching(`^error: ${tool} was not found.*cargo install`)]);
  });

  test.each(TOOLS)('is incomplete if %s fails or prints nothing', async (tool) => {
    standIn(tool, 'console.error("error: out of order"); process.exit(1);');
    expect(await outcome(tool)).toEqual([`error: ${tool} exited with 1 and gave no complete report: out of order`]);
    standIn(tool, 'console.log("{}");');
    expect(await outcome(tool)).toEqual([
      `error: ${tool} exited with 0 and gave no complete report: it printed nothing.`,
    ]);
  });

  test('loses no error of cargo-deny', async () => {
    const graphs = [{ Krate: { name: 'dep', version: '1.0.0' } }];
    const fields = { code: 'of-a-new-kind', severity: 'error', message: 'is unwelcome', graphs };
    standIn('cargo-deny', print('error', { type: 'diagnostic', fields }) + denySummary(1));
    expect(await outcome('cargo-deny')).toEqual(['7 banned: `dep` 1.0.0: is unwelcome.']);
    standIn('cargo-deny', print('error', { type: 'diagnostic', fields: { ...fields, graphs: [] } }) + denySummary(1));
    expect(await outcome('cargo-deny')).toEqual(['error: cargo-deny reported of-a-new-kind: is unwelcome']);
    standIn('cargo-deny', denySummary(1));
    expect(await outcome('cargo-deny')).toEqual([expect.stringContaining('gave no complete report')]);
  });

  test.each([
    ['cargo-deny', '--config <CONFIG>', / --config \S+ check bans$/],
    ['cargo-deny', '--workspace', / check --config \S+ bans$/],
    ['cargo-audit', '--no-yanked', / --db \S+ --no-yanked$/],
    ['cargo-audit', '--no-fetch', / --db \S+$/],
  ] as const)('suits its flags to a %s whose help lists %s', async (tool, help, call) => {
    standIn(
      tool,
      `if (process.argv.includes('--help')) console.log('Options:\\n  ${help}');
      else console.error('error: ' + process.argv.slice(2).join(' '));`,
    );
    expect(await outcome(tool)).toEqual([expect.stringMatching(call)]);
  });

  test('an exception that cargo-deny may have used is not called unused for the sake of another crate', async () => {
    standIn('cargo-deny', print('error', { type: 'summary', fields: { licenses: { errors: 0 } } }));
    const off = [...OTHER_RULES, ...Object.values(RULE_OF)].filter((rule) => rule !== 'license');
    const root = project({
      'Cargo.toml': workspaceManifest(['app', 'plain']),
      'app/Cargo.toml': manifest(
        'app',
        'metadata.ultrarust.supply-chain.engine = "cargo-tools"\n[dependencies]\ndep = "1"',
      ),
      'plain/Cargo.toml': manifest('plain'),
      'deny.toml': 'licenses.exceptions = [{ crate = "dep", allow = ["MIT"] }]',
      'ultrarust.toml': off.map((rule) => `rules.${rule} = "allow"`).join('\n'),
    });
    const outputs = await check(root);
    expect(outputs.app?.errors).toEqual([]);
    expect(checkExceptions(requestFor(root), ({ name }) => outputs[name]?.facts)).toEqual([]);
  });

  test("gives cargo-geiger the member's manifest and a target folder of its own", async () => {
    const none = { unsafe_: 0 };
    const used = {
      functions: { unsafe_: 1 },
      exprs: { unsafe_: 2 },
      methods: none,
      item_impls: none,
      item_traits: none,
    };
    const packages = [{ package: { id: { name: 'dep', version: '1.0.0' } }, unsafety: { used } }];
    const record = join(scratchDir(), 'call.json');
    standIn(
      'cargo-geiger',
      `const { CARGO_TARGET_DIR: target, CARGO_BUILD_BUILD_DIR: build } = process.env;
      require('node:fs').writeFileSync(${JSON.stringify(record)}, JSON.stringify({ target, build, args: process.argv }));
      ${print('log', { packages, packages_without_metrics: [], used_but_not_scanned_files: [] })}`,
    );
    const root = workspaceFor('cargo-geiger');
    vi.stubEnv('CARGO_TARGET_DIR', join(root, 'target'));
    expect(lines((await check(root)).app)).toEqual([
      '7 unsafe-in-dependency: `dep` 1.0.0 has an unsafe count of 3: 1 function, 2 expressions.',
    ]);
    const { target, build, args } = JSON.parse(readFileSync(record, 'utf8'));
    expect([isInside(cacheDir(), target), build, existsSync(target)]).toEqual([true, target, false]);
    expect(args).toContain(join(root, 'app/Cargo.toml'));
  });

  test.each(TOOLS)('hashes the version of %s', async (tool) => {
    const root = workspaceFor(tool);
    const digestWith = async (version: string): Promise<unknown> => {
      standIn(tool, `console.log("${tool} ${version}");`);
      await check(root);
      return digests(root);
    };
    const first = await digestWith('1.0.0');
    expect(await digestWith('1.0.0')).toEqual(first);
    expect(await digestWith('1.0.1')).not.toEqual(first);
  });
});
