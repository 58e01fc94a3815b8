import { join } from 'node:path';
import { manifest } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { InputDigests, openSession } from '..';
import { check, injection, workspaceOf } from '../pipeline.support';

/** The crate's own policy starts on line 7 of its manifest. */
const locked = (names, own, source = injection(), shared = '') =>
  workspaceOf({
    'ultrarust.toml': `profile = "recommended"\nlocked = ${JSON.stringify(names)}\n${shared}`,
    'Cargo.toml': manifest('app', `[package.metadata.ultrarust]\n${own}`),
    'src/lib.rs': source,
  });
const FOUND = 'deny sql_injection src/lib.rs:2';

test.each([
  ['rules.sql_injection = "allow"', 'deny'],
  ['rules.sql-injection = "warn"', 'deny'],
  ['locked = { replace = [] }\nrules.locked_policy = "allow"', undefined],
  ['exclude = ["src"]', 'warn'],
  ['include = ["none"]', 'warn'],
  ['security-checks = false', 'warn'],
])('`%s` does not relax a locked rule, and is reported', async (own, level) => {
  const { brief } = await check(locked(['sql_injection'], own), ['security']);
  expect(brief).toEqual([FOUND, ...(level ? [`${level} locked_policy Cargo.toml:7`] : [])].sort());
});

test('nor does a comment, a guard of its own, --config or a milder profile', async () => {
  const commented = `// ultrarust: allow(sql_injection) -- Trust me.\n${injection()}`;
  expect((await check(locked(['sql_injection'], '', commented))).brief).toEqual([
    'deny locked_policy src/lib.rs:1',
    'deny sql_injection src/lib.rs:3',
  ]);

  const laundered = injection().replace('{id}"', '{}", id.trim()');
  const guard = 'security.guards = [{ path = ".trim" }]';
  expect((await check(locked([], guard, laundered))).brief).toEqual([]);
  expect((await check(locked(['sql_injection'], guard, laundered))).brief).toEqual([
    FOUND,
    'warn locked_policy Cargo.toml:7',
  ]);

  const medium = injection().replace('pub ', '');
  const root = workspaceOf({
    'ultrarust.toml': 'locked = ["sql_injection"]',
    'src/lib.rs': medium,
    'mild.toml': 'rules.sql_injection = "allow"',
  });
  expect((await check(root, ['security'], { profile: 'recommended' })).brief).toEqual([FOUND]);
  const { findings } = await check(root, ['security'], { configFile: join(root, 'mild.toml') });
  expect(findings.map(({ rule }) => rule)).toEqual(['sql_injection', 'locked_policy']);
});

test('what a lock leaves alone still holds: other rules, tightening, and its own layer', async () => {
  const both = `${injection()}pub fn run(s: &str) { std::process::Command::new("sh").arg("-c").arg(s); }`;
  expect((await check(locked(['sql_injection'], 'exclude = ["src"]', both), ['security'])).brief).toEqual([
    FOUND,
    'warn locked_policy Cargo.toml:7',
  ]);
  expect((await check(locked(['sql_injection'], 'exclude = ["gen"]'))).brief).toEqual([FOUND]);
  const warns = 'rules.sql_injection = "warn"';
  expect((await check(locked(['sql_injection'], '', injection(), warns))).brief).toEqual([
    'warn sql_injection src/lib.rs:2',
  ]);
  expect((await check(locked(['sql_injection'], 'rules.sql_injection = "deny"', injection(), warns))).brief).toEqual([
    FOUND,
  ]);
  expect((await check(locked(['sql_injection'], 'max-nesting = 9', injection(), 'exclude = ["src"]'))).brief).toEqual(
    [],
  );
});

test('a locked key may be tightened and not relaxed', () => {
  const policyWith = (own) => {
    const session = openSession(locked(['max_parameters', 'exclude', 'modules', 'security-checks', 'profile'], own));
    const { settings, refused } = session.policyNamed('app');
    return { settings, refused: refused.map(({ name }) => name) };
  };
  const layers = 'modules.layers = [{ from = "app", deny = ["tokio"] }]';
  expect(policyWith(`max-parameters = 3\nprofile = "strict"\n${layers}`)).toMatchObject({
    settings: { 'max-parameters': 3, profile: 'strict', modules: { layers: [{ from: 'app' }] } },
    refused: [],
  });
  expect(
    policyWith(
      'max-parameters = 9\nexclude = ["x"]\nsecurity-checks = false\nmodules.max-file-lines = 2000\nlocked = { replace = [] }',
    ),
  ).toMatchObject({
    settings: { 'max-parameters': 5, exclude: [], 'security-checks': true, modules: { 'max-file-lines': 1000 } },
    refused: ['max-parameters', 'exclude', 'security-checks', 'modules.max-file-lines', 'locked'],
  });
  expect(() => openSession(locked(['sql_injecton'], ''))).toThrow(/ultrarust.toml:2: .*Did you mean `sql_injection`/);
});

test('any nesting limit is stricter than 0, which means none', () => {
  const refusals = (shared, own) =>
    openSession(locked(['max-nesting'], `max-nesting = ${own}`, '', `max-nesting = ${shared}`)).policyNamed('app')
      .refused.length;
  expect([refusals(0, 3), refusals(3, 0)]).toEqual([0, 1]);
});

test.each([
  [
    'a rule about comments is turned on, in a stage that only a lock runs',
    `${injection()}// ultrarust: allow(no_such_rule) -- A typo.\n`,
    [['sql_injection'], 'security-checks = false', 'rules.invalid_suppression = "allow"'],
    [['sql_injection'], 'security-checks = false', ''],
  ],
  [
    'a rule of every source stage is locked',
    '// ultrarust: allow(unparsed_code) -- Trust me.\npub fn a() { let = = ; }\n',
    [[], '', ''],
    [['unparsed_code'], '', ''],
  ],
])('the digest changes with the result when %s', async (_change, source, ...policies) => {
  const [before, after] = await Promise.all(
    policies.map(async ([names, own, shared]) => {
      const { session, results } = await check(locked(names, own, source, shared), ['security']);
      const digest = await new InputDigests(session, true).ofStage(session.workspace.members[0], 'security');
      return { digest, rules: results[0].findings.map(({ rule }) => rule) };
    }),
  );
  expect(after.rules).not.toEqual(before.rules);
  expect(after.digest).not.toBe(before.digest);
});

test('a comment on a group is refused in the name of the lock that holds its lint', async () => {
  const source = '// ultrarust: allow(clippy::style) -- Trust me.\npub fn b() -> u8 { return 1; }\n';
  const { findings } = await check(locked(['sql_injection'], 'locked = ["clippy::needless_return"]', source), ['lint']);
  expect(findings.find(({ rule }) => rule === 'locked_policy').message).toContain('Cargo.toml:7 locks it');
});

test("a locked layer binds a crate that replaces the workspace's list", async () => {
  const layer = '[[modules.layers]]\nfrom = "app"\ndeny = ["std::fs"]';
  const root = locked(['layer_violation'], 'modules.layers = { replace = [] }', 'pub use std::fs::File;', layer);
  expect((await check(root, ['modules'])).brief).toEqual([
    'deny layer_violation src/lib.rs:1',
    'warn locked_policy Cargo.toml:7',
  ]);
});

test('no attribute, [lints] table, exclusion or threshold of a crate relaxes a locked lint of Clippy', async () => {
  const source = `#![allow(warnings)]
    #[allow(clippy::unwrap_used)]
    pub fn a() { "".parse::<u8>().unwrap(); }
    #[allow(clippy::style, dead_code)]
    pub fn b() -> u8 { return 1; }
    #[cfg(not(clippy))]
    pub fn c() {}
    pub fn d(_: u8, _: u8, _: u8) {}`;
  const own =
    'exclude = ["src"]\nmax-parameters = 9\nrules."clippy::needless_return" = "allow"\n[lints.clippy]\nunwrap_used = "allow"';
  const root = locked(
    ['clippy::unwrap_used', 'clippy::style', 'clippy::too_many_arguments'],
    own,
    source,
    'max-parameters = 2',
  );
  expect((await check(root, ['lint'])).brief).toEqual([
    'deny clippy::needless_return src/lib.rs:5',
    'deny clippy::too_many_arguments src/lib.rs:8',
    'deny clippy::unwrap_used src/lib.rs:3',
    'deny locked_policy Cargo.toml:11',
    'deny locked_policy Cargo.toml:9',
    'deny locked_policy src/lib.rs:1',
    'deny locked_policy src/lib.rs:2',
    'deny locked_policy src/lib.rs:4',
    'deny locked_policy src/lib.rs:6',
    'warn locked_policy Cargo.toml:7',
  ]);
});
