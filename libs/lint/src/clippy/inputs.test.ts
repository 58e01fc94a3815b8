import { join } from 'node:path';
import { scratchDir } from '@ultrarust/testing';
import { afterEach, expect, test, vi } from 'vitest';
import { policyIn, RECOMMENDED, workspaceOf } from './clippy.support';
import { clippyInputs, configFilesIn, toolchainDigest } from './index';

afterEach(() => vi.unstubAllEnvs());

const inputsOf = (policy: string, rest = ''): string =>
  JSON.stringify(clippyInputs(policyIn(workspaceOf(policy, { a: [rest, ''] }))));

test('the inputs ignore warn versus deny, and the settings of other stages', () => {
  expect(inputsOf('rules.dead_code = "warn"')).toBe(inputsOf('rules.dead_code = "deny"'));
  expect(inputsOf('max-generic-depth = 1\nsecurity-checks = false\nrules.public_api_lifetimes = "warn"')).toBe(
    inputsOf(''),
  );
});

test('the inputs tell apart all policies that can give other findings', () => {
  const inputs = [
    '',
    RECOMMENDED,
    `${RECOMMENDED}max-nesting = 4`,
    'max-nesting = 4',
    'max-nesting = 5',
    'rules.dead_code = "allow"',
    'rules.dead_code = "warn"',
    'rules.public_api_lifetimes = "allow"',
    'clippy.msrv = "1.70"',
    'clippy.disallowed-types = { replace = [] }',
    'features = ["x"]',
    'all-features = true',
    'no-default-features = true',
  ].map((policy) => inputsOf(policy));
  inputs.push(inputsOf('', 'metadata.ultrarust.all-features = true'));
  expect(new Set(inputs).size).toBe(inputs.length);
});

test('the digest follows the tools and their flags, but not the folder', async () => {
  const root = scratchDir();
  const digests = [await toolchainDigest(root)];
  expect(await toolchainDigest(scratchDir())).toBe(digests[0]);
  digests.push(await toolchainDigest(scratchDir({ '.cargo/config.toml': 'build.rustflags = ["--cfg=a"]' })));
  vi.stubEnv('RUSTFLAGS', '--cfg=b');
  digests.push(await toolchainDigest(root));
  vi.stubEnv('PATH', scratchDir());
  digests.push(await toolchainDigest(root));
  expect(new Set(digests).size).toBe(4);
});

test("the root's clippy.toml, which locked lints go by, is an input wherever Clippy is told to look", () => {
  const root = scratchDir();
  vi.stubEnv('CLIPPY_CONF_DIR', scratchDir());
  expect(configFilesIn(root)(join(root, 'a'))).toContain(join(root, 'clippy.toml'));
});
