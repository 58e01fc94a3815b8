import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, scratchDir } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { THREE_CRATES, ultrarust } from './cli.support';
import { nx, nxRepo } from './nx.support';

const BEFORE = '\ufeff//! Docs.\r\n\r\npub   fn untidy( ){}\r\n';
const AFTER = BEFORE.replace(
  'pub ',
  '// begin ultrarust mods v1: `ultrarust mods sync` rewrites these lines\r\npub mod net;\r\n// end ultrarust mods\r\n\r\npub ',
);
const crateIn = (dir) => ({
  [`${dir}src/lib.rs`]: BEFORE,
  [`${dir}src/.mod`]: 'visibility = "pub"',
  [`${dir}src/net.rs`]: '',
});

test('`mods sync --check` needs no toolchain, and passes after one sync, which touches only the region', async () => {
  const dir = scratchDir({ 'Cargo.toml': manifest('app'), ...crateIn('') });
  const read = () => readFileSync(join(dir, 'src/lib.rs'), 'utf8');
  const check = () => ultrarust(dir, ['mods', 'sync', '--check'], { PATH: '' });

  const stale = await check();
  expect(stale).toMatchObject({
    exitCode: 1,
    stderr: 'src/lib.rs: adds net\n1 file is out of sync. Run `ultrarust mods sync`.',
  });
  expect(stale.stdout).toContain('\n+pub mod net;\n');
  expect(read()).toBe(BEFORE);

  expect(await ultrarust(dir, ['mods', 'sync'])).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining('no new error'),
  });
  expect(read()).toBe(AFTER);
  expect(await check()).toMatchObject({ exitCode: 0, stdout: '1 folder is in sync.' });
});

test('`mods expand --no-verify` rewrites a crate that uses dirmod', async () => {
  const dir = scratchDir({
    'Cargo.toml': manifest('app', '[dependencies]\ndirmod = "0.2.0-alpha.1"'),
    'src/lib.rs': 'use dirmod::all;\n\nall!(default pub use);\n',
    'src/net.rs': '',
  });
  const { exitCode, stdout } = await ultrarust(dir, ['mods', 'expand', '--no-verify']);
  expect([exitCode, stdout]).toEqual([0, expect.stringContaining('remove the dependency `dirmod` at Cargo.toml:7')]);
  expect(readFileSync(join(dir, 'src/lib.rs'), 'utf8')).toBe('mod net;\npub use net::*;\n');
});

test('`nx sync:check` fails on a stale region, and `nx sync` mends it', async () => {
  const dir = await nxRepo(
    { ...THREE_CRATES, ...crateIn('crates/other/') },
    { sync: { globalGenerators: ['ultrarust:mods-sync'] } },
  );
  const read = () => readFileSync(join(dir, 'crates/other/src/lib.rs'), 'utf8');

  expect(await nx(dir, ['sync:check'])).toMatchObject({
    exitCode: 1,
    output: expect.stringContaining('do not match the files'),
  });
  expect(read()).toBe(BEFORE);
  expect((await nx(dir, ['sync'])).exitCode).toBe(0);
  expect(read()).toBe(AFTER);
  expect((await nx(dir, ['sync:check'])).exitCode).toBe(0);

  writeFileSync(join(dir, 'crates/other/src/.mod'), 'visible = "pub"');
  expect(await nx(dir, ['sync:check'])).toMatchObject({
    exitCode: 1,
    output: expect.stringContaining('src/.mod:1: unknown key'),
  });
});
