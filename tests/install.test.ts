import { cpSync, existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { manifest, scratchDir, writeFiles } from '@ultrarust/testing';
import { globSync } from 'tinyglobby';
import { beforeAll, expect, test } from 'vitest';
import { CHECKOUT, commitAll, must, run, THREE_CRATES, UNWRAP, ultrarust } from './cli.support';

const sources = {};
/** A compiler that is called fails the install, as it would on a machine that has none. */
const ENV = { CXX: 'false', npm_config_prefer_offline: 'true', npm_config_audit: 'false' };

beforeAll(async () => {
  const packed = scratchDir();
  const { stdout } = await must(CHECKOUT, 'npm', [
    'pack',
    '--silent',
    '--ignore-scripts',
    '--pack-destination',
    packed,
  ]);
  sources.tarball = join(packed, stdout.trim().split('\n').at(-1));

  const clone = scratchDir();
  const files = (
    await must(CHECKOUT, 'git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'])
  ).stdout.split('\0');
  for (const file of files.filter((name) => name !== '' && existsSync(join(CHECKOUT, name))))
    cpSync(join(CHECKOUT, file), join(clone, file));
  await commitAll(clone);
  sources['git URL'] = `git+${pathToFileURL(clone).href}`;
});

/** A branch with one fault must fail on that crate alone. */
async function expectGateToWork(dir, [program, ...args]) {
  await must(dir, 'cargo', ['generate-lockfile', '--offline']);
  await commitAll(dir);
  await must(dir, 'git', ['switch', '-q', '-c', 'change']);
  writeFiles(dir, { 'crates/other/src/lib.rs': UNWRAP });
  const { exitCode, all } = await run(dir, program, [...args, 'affected', '-t', 'ultrarust'], ENV);
  expect([exitCode, all]).toEqual([1, expect.stringContaining('error[clippy::unwrap_used]')]);
  expect(all).not.toContain('base:ultrarust');
  expect((await must(dir, 'git', ['status', '--porcelain'])).stdout).toBe(' M crates/other/src/lib.rs');
  expect(globSync('**/tree-sitter*/build', { cwd: dir, dot: true, onlyDirectories: true })).toEqual([]);
}

test.each(['tarball', 'git URL'])('from a %s, into a repository with a package.json', async (kind) => {
  const dir = scratchDir({
    ...THREE_CRATES,
    '.gitignore': 'target',
    'package.json': '{\n\t"name": "repo",\n\t"private": true\n}\n',
  });
  await must(dir, 'npm', ['install', '--save-dev', sources[kind]], ENV);
  await must(dir, 'npx', ['ultrarust', 'init'], ENV);
  expect(readFileSync(join(dir, 'package.json'), 'utf8')).toContain('\t\t"nx": ');
  await expectGateToWork(dir, ['npx', 'nx']);

  const viaCargo = await run(dir, 'cargo', ['ultrarust', '-p', 'other'], {
    PATH: `${join(dir, 'node_modules/.bin')}${delimiter}${process.env.PATH}`,
  });
  expect([viaCargo.exitCode, viaCargo.stdout]).toEqual([1, expect.stringContaining('FAIL  other')]);
});

test.each(['tarball', 'git URL'])('from a %s, into a repository without one', async (kind) => {
  const tools = scratchDir({ 'package.json': '{}' });
  await must(tools, 'npm', ['install', sources[kind]], ENV);
  const fuzzer = {
    'fuzz/Cargo.toml': manifest('fuzz', 'metadata.cargo-fuzz = true\n[workspace]'),
    'fuzz/src/lib.rs': UNWRAP,
  };
  const dir = scratchDir({ ...THREE_CRATES, ...fuzzer, '.gitignore': 'target\n' });
  const init = () => must(dir, join(tools, 'node_modules/.bin/ultrarust'), ['init'], ENV);
  expect((await init()).stderr).toContain('Left fuzz/** unchecked');
  expect(existsSync(join(dir, 'package.json'))).toBe(false);
  await expectGateToWork(dir, ['./nx']);

  await init();
  expect((await must(dir, 'git', ['status', '--porcelain'])).stdout).toBe(' M crates/other/src/lib.rs');
});

test.each([
  ['no crate', {}, 'There is no Cargo.toml in or below'],
  ['a broken nx.json', { ...THREE_CRATES, 'nx.json': '{\n"a" 1}' }, 'nx.json:2: invalid JSON'],
  ['a file named nx', { ...THREE_CRATES, nx: 'mine' }, 'would overwrite ./nx'],
])('init changes nothing in a repository with %s', async (_name, files, message) => {
  const dir = scratchDir(files);
  await commitAll(dir);
  const { exitCode, stderr } = await ultrarust(dir, ['init']);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect((await must(dir, 'git', ['status', '--porcelain'])).stdout).toBe('');
});
