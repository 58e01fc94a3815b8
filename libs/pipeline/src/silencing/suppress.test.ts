import { manifest, workspaceManifest } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { check, injection, workspaceOf } from '../pipeline.support';

const ALLOW = '// ultrarust: allow(sql_injection) -- The id is ours.';
const briefOf = async (source, stages) => (await check(workspaceOf({ 'src/lib.rs': source }), stages)).brief;

test.each([
  ['before the item', `${ALLOW}\n${injection()}`],
  ['before its documentation and attributes', `${ALLOW}\n/// Docs.\n#[inline]\n#[doc = "]"]\n\n${injection()}`],
  ['before the statement', injection().replace('    db', `    ${ALLOW}\n    db`)],
  ['at the end of the line', injection().replace('[]);', `[]); ${ALLOW}`)],
  ['within a chain', injection().replace('db.execute', `db\n${ALLOW}\n.execute`)],
  [
    'as a block, with CRLF and dashes',
    `/* ultrarust: allow(sql-injection) -- Ours. */\n${injection()}`.replaceAll('\n', '\r\n'),
  ],
  ['before a module', `${ALLOW}\npub mod m {\n${injection()}}`],
])('a comment %s silences the finding', async (_name, source) => {
  expect(await briefOf(source)).toEqual([]);
});

test('it reaches no further than the next item or its own line', async () => {
  expect(await briefOf(`${ALLOW}\n${injection('a')}${injection('b')}`)).toEqual(['deny sql_injection src/lib.rs:6']);
  expect(await briefOf(`const A: u8 = 0; ${ALLOW}\n${injection()}`)).toEqual([
    'deny sql_injection src/lib.rs:3',
    'warn unused_suppression src/lib.rs:1',
  ]);
  expect(await briefOf(`const A: &str = "${ALLOW}";\n${injection()}${ALLOW}`)).toEqual([
    'deny sql_injection src/lib.rs:3',
    'warn unused_suppression src/lib.rs:5',
  ]);
});

test.each([
  ['allow(sql_injection)', 'gives no reason'],
  ['allow(sql_injection) -- .', 'gives no reason'],
  ['allow(sql_injecton) -- Ours.', 'Did you mean `sql_injection`?'],
  ['ignore sql_injection', 'not of the form'],
  ['allow(unused_suppression) -- Ours.', 'No comment can silence'],
  ['allow(vulnerability) -- Ours.', 'about dependencies'],
])('`%s` silences nothing, and is reported once', async (text, message) => {
  const { findings, brief } = await check(workspaceOf({ 'src/lib.rs': `// ultrarust: ${text}\n${injection()}` }));
  expect(brief).toEqual(['deny invalid_suppression src/lib.rs:1', 'deny sql_injection src/lib.rs:3']);
  expect(findings.find(({ rule }) => rule === 'invalid_suppression').message).toContain(message);
});

test('each rule of a comment is judged by its own stage', async () => {
  const source = `// ultrarust: allow(sql_injection, large_impl) -- Ours.\n${injection()}`;
  expect(await briefOf(source, ['security'])).toEqual([]);
  expect(await briefOf(source, ['modules'])).toEqual(['warn unused_suppression src/lib.rs:1']);
});

test('a comment that opens a file covers a finding about the whole file', async () => {
  const files = {
    'src/lib.rs': '',
    'src/draft.rs': '//! Docs.\n// ultrarust: allow(orphan_file) -- For the next release.\nfn f() {}',
  };
  expect((await check(workspaceOf(files))).brief).toEqual([]);
});

test('a comment in a dependency silences the flows that end there, and is not called unused', async () => {
  const files = (comment) => ({
    'Cargo.toml': workspaceManifest(['api', 'store']),
    'api/Cargo.toml': manifest('api', '[dependencies]\naxum = "0.8"\nstore = { path = "../store" }'),
    'api/src/lib.rs':
      'pub async fn get(axum::extract::Path(name): axum::extract::Path<String>) { store::load(&name); }',
    'store/Cargo.toml': manifest('store'),
    'store/src/lib.rs': `${comment}\npub fn load(name: &str) { std::fs::remove_file(std::path::Path::new("/srv").join(name)); }`,
  });
  expect((await check(workspaceOf(files('')), ['security'])).brief).toEqual(['deny path_traversal store/src/lib.rs:2']);
  expect(
    (await check(workspaceOf(files('// ultrarust: allow(path_traversal) -- Jailed.')), ['security'])).brief,
  ).toEqual([]);
});

test("a comment silences Clippy's findings but no error, and is not called unused in code that was not compiled", async () => {
  const source = `// ultrarust: allow(clippy::needless_return) -- Reads better.
    pub fn one() -> u8 { return 1; }
    #[cfg(target_os = "none")]
    // ultrarust: allow(clippy::needless_return) -- Reads better.
    pub fn two() -> u8 { return 2; }
    // ultrarust: allow(clippy::style) -- Reads better.
    pub fn three() -> u8 { 3 }`;
  expect(await briefOf(source, ['lint'])).toEqual(['warn unused_suppression src/lib.rs:6']);
  expect(await briefOf('// ultrarust: allow(warnings) -- Later.\npub fn f() -> u8 {}', ['lint'])).toEqual([
    'deny E0308 src/lib.rs:2',
  ]);
});
