import { chmodSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { manifest } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { openForRefactoring, snapshot } from '../refactor.support';
import { applyPlan } from './apply';
import { previewChanges } from './preview';
import { transact } from './transaction';

/** A plan that gives each file its new text. */
function planned(files, texts, options = {}) {
  const opened = openForRefactoring(files, options);
  const { root, session } = opened;
  const changes = Object.entries(texts).map(([name, after]) => ({
    path: join(root, name),
    before: files[name]?.replace('\ufeff', ''),
    after,
    like: join(root, 'src/lib.rs'),
  }));
  const plan = { summary: [], changes, crates: session.workspace.members };
  return { ...opened, plan, apply: (extra = {}) => applyPlan({ ...plan, ...extra }, opened.context) };
}
const LIB = { 'src/lib.rs': 'pub fn f() {}\n' };

test('new text is formatted, and keeps line endings, a byte-order mark and the mode', async () => {
  const { root, apply, read } = planned(
    { 'src/lib.rs': '\ufeffpub fn f() {}\r\n' },
    { 'src/lib.rs': 'pub mod   a;\npub fn f() {}\r\n', 'src/a/mod.rs': 'pub fn g(){}' },
  );
  chmodSync(join(root, 'src/lib.rs'), 0o750);
  await apply();
  expect([read('src/lib.rs'), read('src/a/mod.rs')]).toEqual([
    '\ufeffpub mod a;\r\npub fn f() {}\r\n',
    'pub fn g() {}\r\n',
  ]);
  expect(['src/lib.rs', 'src/a/mod.rs'].map((name) => statSync(join(root, name)).mode & 0o777)).toEqual([0o750, 0o750]);
  expect(Object.keys(snapshot(root))).not.toContain('.ultrarust');
});

test('a file that its author does not format is not formatted, and a link stays a link', async () => {
  const { root, apply, read } = planned({ 'real.rs': 'pub fn f( ) {}\n', 'src/main.rs': 'fn main() {}\n' }, {});
  symlinkSync('../real.rs', join(root, 'src/lib.rs'));
  await apply({ changes: [{ path: join(root, 'src/lib.rs'), before: 'pub fn f( ) {}\n', after: 'pub fn g( ) {}\n' }] });
  expect(read('real.rs')).toBe('pub fn g( ) {}\n');
});

test.each([
  ['an error', 'pub mod a;\npub fn f() { g() }', /src\/lib.rs:3:5: error\[E0425\]/],
  ['a warning', 'pub mod a;\nfn f() {}', /warning\[dead_code\]/],
  ['an error in a test', 'pub mod a;\n#[test] fn t() { g() }', /E0425/],
  ['an error under a feature', 'pub mod a;\n#[cfg(feature = "x")] pub fn f() { g() }', /E0425/],
])('%s restores every byte', async (_name, after, reason) => {
  const files = { ...LIB, 'Cargo.toml': manifest('app', '[features]\nx = []'), 'notes.txt': 'x' };
  const { root, apply } = planned(files, { 'src/lib.rs': after, 'src/a/mod.rs': '', 'notes.txt': undefined });
  const before = snapshot(root);
  await expect(apply()).rejects.toThrow(reason);
  expect(snapshot(root)).toEqual(before);
});

test('a warning that moves with its code is not new', async () => {
  const { apply, read } = planned(
    { 'src/lib.rs': 'fn dead() {}\n' },
    { 'src/lib.rs': 'mod a;\n', 'src/a.rs': 'pub(super) fn dead() {}\n' },
  );
  await apply();
  expect(read('src/lib.rs')).toBe('mod a;\n');
});

test('a plan may mend what the compiler finds, and learns which builds have it', async () => {
  const after = 'use std::fmt;\nuse std::io;\n#[test]\nfn t() {\n    io::stdin();\n}\n'.replace(
    'io::stdin',
    'let _ = io::stdin',
  );
  const { apply, read } = planned(LIB, { 'src/lib.rs': after });
  const mend = (problems, textOf) => {
    const { path } = problems[0].place;
    const edit = (text, { place, isInEveryBuild }) =>
      text.replace(`use ${place.text};\n`, isInEveryBuild ? '' : '#[cfg(test)]\n$&');
    return [{ path, before: textOf(path), after: problems.reduce(edit, textOf(path)) }];
  };
  await apply({ mend });
  expect(read('src/lib.rs')).toMatch(/^#\[cfg\(test\)\]\nuse std::io;\n#\[test\]/);
});

test('code that did not compile stops it, unless nothing is to be verified', async () => {
  const files = { 'src/lib.rs': 'pub fn f() -> u8 {}\n' };
  const texts = { 'src/lib.rs': 'pub fn g() -> u8 {}\n' };
  await expect(planned(files, texts).apply()).rejects.toThrow(/does not compile as it is.*\n.*E0308[\s\S]*--no-verify/);
  const { apply, read } = planned(files, texts, { verify: false });
  await apply();
  expect(read('src/lib.rs')).toBe(texts['src/lib.rs']);
});

test('a file that the compiler never reads is not called verified', async () => {
  const files = { 'src/lib.rs': '#[cfg(any())]\nmod off;\n', 'src/off.rs': '' };
  const { apply, read, notes } = planned(files, { 'src/off.rs': 'broken' });
  await expect(apply()).rejects.toThrow('src/off.rs is not compiled on this platform');
  await apply({ skipsUnverified: true });
  expect([read('src/off.rs'), notes]).toEqual(['', [expect.stringContaining('left unchanged')]]);
});

test('a file that was not planned for, or that changed meanwhile, is never overwritten', async () => {
  const { root, apply, read, plan, context } = planned(LIB, { 'src/a.rs': 'new', 'src/lib.rs': '' }, { verify: false });
  writeFileSync(join(root, 'src/a.rs'), 'mine');
  await expect(async () => apply()).rejects.toThrow('src/a.rs exists');
  const late = transact(context, async (write) => {
    writeFileSync(join(root, 'src/lib.rs'), 'edited');
    await write(plan.changes.slice(1));
  });
  await expect(late).rejects.toThrow('src/lib.rs changed while');
  expect([read('src/a.rs'), read('src/lib.rs')]).toEqual(['mine', 'edited']);
});

test('a roll-back spares what was edited after it was written, and keeps the old text', async () => {
  const { root, read, plan, context } = planned(LIB, { 'src/lib.rs': '' });
  const failing = transact(context, async (write) => {
    await write(plan.changes);
    await expect(transact(context, async () => {})).rejects.toThrow('Another refactoring is under way');
    writeFileSync(join(root, 'src/lib.rs'), 'edited');
    throw new Error('stop');
  });
  await expect(failing).rejects.toThrow('src/lib.rs: its old text is in .ultrarust/refactoring/1.orig');
  expect([read('src/lib.rs'), read('.ultrarust/refactoring/1.orig')]).toEqual(['edited', LIB['src/lib.rs']]);
});

test('a preview is a diff, and writes nothing', async () => {
  const { root, plan, context } = planned(LIB, { 'src/lib.rs': 'mod  a;', 'src/a.rs': 'fn f(){}' });
  const before = snapshot(root);
  expect(await previewChanges(plan.changes, context)).toBe(
    '--- a/src/lib.rs\n+++ b/src/lib.rs\n@@ -1,1 +1,1 @@\n-pub fn f() {}\n+mod a;\n--- /dev/null\n+++ b/src/a.rs\n@@ -0,0 +1,1 @@\n+fn f() {}\n',
  );
  expect(snapshot(root)).toEqual(before);
});
