import { join } from 'node:path';
import { manifest, scratchDir, workspaceManifest } from '@ultrarust/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { askGit, cargoFlags, loadWorkspace, packageFlag, runTool } from '.';

test('cargo finds a member by its flag, in an odd folder and beside a registry release of the same version', async () => {
  const root = scratchDir({
    'Cargo.toml': workspaceManifest(['user', 'a é#1']),
    'a é#1/Cargo.toml': manifest('twin'),
    'user/Cargo.toml': manifest('user', '[dependencies]\ntwin = "0.1"'),
    '.cargo/config.toml': '[source.crates-io]\nreplace-with = "here"\n[source.here]\ndirectory = "vendor"',
    'vendor/twin/Cargo.toml': manifest('twin'),
    'vendor/twin/.cargo-checksum.json': '{"files":{}}',
    ...Object.fromEntries(['a é#1', 'user', 'vendor/twin'].map((dir) => [`${dir}/src/lib.rs`, ''])),
  });
  const check = async (flag) =>
    (await runTool('cargo', ['check', '--offline', '--package=user', flag], { cwd: root })).stderr;
  expect(await check('--package=twin@0.1.0')).toContain('ambiguous');
  expect(await check(packageFlag(loadWorkspace(root).members[0]))).toMatch(/Checking twin v0.1.0 \(.*a é#1\)/);
});

test("a tracked lockfile below the repository's root is still locked in a git hook, which sets GIT_DIR", async () => {
  const top = scratchDir({ 'rust/Cargo.lock': '' });
  await askGit(top, ['init']);
  await askGit(top, ['add', '.']);
  vi.stubEnv('GIT_DIR', join(top, '.git'));
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(await cargoFlags(join(top, 'rust'), false)).toEqual(['--locked']);
  expect(await askGit(join(top, 'rust'), ['ls-files'])).toBe('Cargo.lock');
});
