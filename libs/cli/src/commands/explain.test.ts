import { RULES } from '@ultrarust/pipeline';
import { manifest, scratchDir, workspaceManifest } from '@ultrarust/testing';
import { afterEach, expect, test, vi } from 'vitest';
import { main } from '../main';

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

async function run(cwd: string, ...args: string[]): Promise<{ code: number; out: string; err: string }> {
  const text = { out: '', err: '' };
  const into = (key: keyof typeof text) => (chunk: unknown) => {
    text[key] += String(chunk);
    return true;
  };
  vi.spyOn(process.stdout, 'write').mockImplementation(into('out'));
  vi.spyOn(process.stdout, 'on').mockReturnThis();
  vi.spyOn(process.stderr, 'write').mockImplementation(into('err'));
  const before = process.cwd();
  process.chdir(cwd);
  const code = await main(args).finally(() => process.chdir(before));
  return { code, ...text };
}

const nowhere = scratchDir();
const workspace = scratchDir({
  'Cargo.toml': workspaceManifest(['app']),
  'ultrarust.toml': 'profile = "recommended"\nmodule-checks = false\n[rules]\nsql_injection = "warn"',
  'deny.toml': 'bans.wildcards = "allow"',
  'app/Cargo.toml': manifest(
    'app',
    '[[package.metadata.ultrarust.rules.custom]]\ncode = "team/todo"\npattern = "TODO"\nmessage = "Do it\\u001b."\nseverity = "error"',
  ),
  'app/src/lib.rs': '',
});

test('explains a rule with its examples, in either spelling, with no workspace', async () => {
  const { code, out } = await run(nowhere, 'explain', 'large-file');
  expect(code).toBe(0);
  expect(out).toContain('  Level     warn under strict, warn under recommended\n');
  expect(out).toMatch(/Reported:\n\n {4}# ultrarust.toml\n.*max-file-lines = 3.*\nInstead: .*\/\/ src\/order.rs/s);
});

test("gives the level here, and explains a member's custom rule", async () => {
  expect((await run(workspace, 'explain', 'sql_injection')).out).toContain('warn here; deny under strict');
  const { out } = await run(workspace, 'explain', 'team/todo');
  expect(out).toMatch(
    /^team\/todo: Do it\ufffd\.\n.*deny here.*Defined at {2}app\/Cargo.toml:6\n {2}Pattern +TODO\n$/s,
  );
});

test('answers in spite of a faulty policy', async () => {
  const dir = scratchDir({ 'Cargo.toml': manifest('app'), 'src/lib.rs': '', 'ultrarust.toml': 'nonsense = 1' });
  expect(await run(dir, 'explain', 'yanked')).toMatchObject({
    code: 0,
    out: expect.stringMatching(/^yanked: /),
    err: expect.stringContaining('ultrarust.toml:1: unknown key'),
  });
});

test.each([
  ['unwrap_used', /What it does.*index\.html#unwrap_used\n$/s],
  ['dead_code', /^dead_code \(rustc, warn by default\): /],
  ['unused', /^unused is a group of rustc's: .*dead-code/],
  ['e0382', /moved.*E0382\.html\n$/s],
])('asks the toolchain about %s', async (name, expected) => {
  expect((await run(nowhere, 'explain', name)).out).toMatch(expected);
});

test('gives a link without a toolchain', async () => {
  vi.stubEnv('PATH', nowhere);
  expect((await run(nowhere, 'explain', 'clippy::todo')).out).toMatch(/no description of it.\n\nSee https:.*#todo\n$/);
});

test('reads an advisory from the database', async () => {
  const text =
    '```toml\n[advisory]\nid = "RUSTSEC-2000-0001"\n[versions]\npatched = [">= 2", "^1.4"]\n```\n\n# Bad\n\nVery.\n';
  vi.stubEnv('ULTRARUST_ADVISORY_DB', scratchDir({ 'crates/leaf/RUSTSEC-2000-0001.md': text }));
  expect((await run(workspace, 'explain', 'RUSTSEC-2000-0001')).out).toMatch(
    /^RUSTSEC-2000-0001: Bad\n\nleaf: vulnerability. Patched: >= 2 or \^1.4.\n\nVery.\n\nSee https/,
  );
  expect((await run(nowhere, 'explain', 'RUSTSEC-2000-0002')).out).toContain('no description');
});

test('names the nearest rule for a typo', async () => {
  expect(await run(nowhere, 'explain', 'sql_injecton')).toMatchObject({
    code: 2,
    err: expect.stringContaining('Did you mean `sql_injection`?'),
  });
});

test('`rules` lists every rule, and in a workspace the levels there', async () => {
  const { schema_version, rules } = JSON.parse((await run(nowhere, 'rules', '--json')).out);
  expect([schema_version, rules.length, rules[0].level]).toEqual([1, RULES.length, undefined]);
  const { out } = await run(workspace, 'rules', '-p', 'app');
  expect(out).toMatch(/^sql_injection +security +critical +deny +deny +warn$/m);
  expect(out).toMatch(/^wildcard +supply-chain +medium +deny +warn +allow$/m);
  expect(out).toMatch(/^team\/todo +lint +high +deny +deny +deny$/m);
  expect(out).toContain('The modules stage is off here');
});
