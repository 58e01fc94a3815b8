import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDir } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { openForRefactoring } from '../refactor.support';
import { requireNothingLost } from './nothing-lost';
import { anyOf } from './read/gates';
import { DEFAULT_SETTINGS, readSplitSettings } from './settings';
import { planSplit } from './split';
import { padding, planFor } from './split.support';

const item = (text, lines = 20) => `${padding(lines)}\n${text}\n\n`;
const CAR = item('pub struct Car;') + item('pub struct Engine;');

test('a plan that loses a comment or changes a string is refused', () => {
  const before = 'fn a() {} // Twice.\nfn b() {} // Twice.\nconst C: &str = "x\n  y";\n';
  const check = (after) => () => requireNothingLost(before, [after], 'a.rs');
  expect(check(before.replace('// Twice.', ''))).toThrow('a.rs:2: the split would lose this comment');
  expect(check(before.replace('  y', 'y'))).toThrow('a.rs:3: the split would lose this string');
  expect(check(before.replace('fn b', '    fn b'))).not.toThrow();
});

test.skipIf(process.platform === 'win32')('a module that is a symbolic link keeps the paths that it uses', () => {
  const { root, session } = openForRefactoring({
    'src/lib.rs': 'mod car;\nmod user;\n',
    'src/car.rs': CAR.replaceAll('pub ', 'pub(crate) '),
    'shared/user.rs': 'use crate::car::Engine;\n',
  });
  symlinkSync('../shared/user.rs', join(root, 'src/user.rs'));
  const { changes } = planSplit(session.workspace, {
    inputs: [join(root, 'src/car.rs')],
    settings: { ...DEFAULT_SETTINGS, maxLines: 40 },
    willVerify: false,
  });
  expect(changes[0].after).toContain('pub(crate) use engine::Engine;');
});

test('banner comments name modules, and go with them', () => {
  const text = `pub fn run() { a(); b(); c(); d(); }\n\n// ---- Parsing ----\n\n${item('fn a() {}', 8)}${item('fn b() {}', 8)}// ---- Drawing ----\n\n${item('fn c() {}', 9)}${item('fn d() {}', 9)}`;
  const { texts } = planFor({ 'src/lib.rs': text }, ['src/lib.rs']);
  expect(Object.keys(texts)).toEqual(['src/lib.rs', 'src/parsing.rs', 'src/drawing.rs']);
  expect(texts['src/parsing.rs']).toMatch(/^\/\/! `a` and `b`\.\n\n\/\/ ---- Parsing ----\n/);
});

test('tests are split by topic, and their shared helper stays', () => {
  const names = ['parse_empty', 'parse_list', 'parse_map', 'print_empty', 'print_list', 'print_map'];
  const tests = names.map((name) => item(`#[test]\nfn ${name}() { check() }`, 5));
  const { texts } = planFor({ 'src/lib.rs': '', 'tests/all.rs': `fn check() {}\n\n${tests.join('')}` }, [
    'tests/all.rs',
  ]);
  expect(texts['tests/all.rs']).toBe(
    '#[path = "all/parse.rs"]\nmod parse;\n#[path = "all/print.rs"]\nmod print;\n\nfn check() {}\n',
  );
  expect(texts['tests/all/print.rs']?.match(/^(use|fn) [\w:]+/gm)).toEqual([
    'use super::check',
    'fn print_empty',
    'fn print_list',
    'fn print_map',
  ]);
});

test('only what is used outside is re-exported, with its own visibility', () => {
  const text =
    item('pub struct Car;') +
    item('pub(crate) struct Engine;') +
    item('pub(crate) struct Wheel;') +
    item('#[doc(hidden)]\npub struct Horn;');
  const { texts } = planFor({ 'src/lib.rs': 'pub mod car;\nuse car::Engine;\n', 'src/car.rs': text }, ['src/car.rs']);
  expect(texts['src/car.rs']?.match(/^(#.*\n)?.*use .*/gm)).toEqual([
    'pub(crate) use engine::Engine;',
    '#[doc(hidden)]\npub use horn::Horn;',
  ]);
});

test('doc links still resolve', () => {
  const { texts } = planFor(
    { 'src/lib.rs': CAR.replace('pub struct Engine', '/// See [`Car`] and [`self::Car`].\n$&') },
    ['src/lib.rs'],
  );
  expect(texts['src/engine.rs']).toContain('#[cfg(doc)]\nuse super::Car;');
  expect(texts['src/engine.rs']).toContain('/// See [`Car`] and [`super::Car`].');
});

test('a new module takes no name of a file that exists', () => {
  const { texts } = planFor({ 'src/lib.rs': 'pub mod car;', 'src/car.rs': CAR, 'src/car/engine.rs': '' }, [
    'src/car.rs',
  ]);
  expect(Object.keys(texts)).toEqual(['src/car.rs', 'src/car/engine_type.rs']);
});

test('a file that cannot get under the limit is left alone, with the reason', () => {
  const { plan } = planFor(
    { 'src/lib.rs': `pub struct Car;\nimpl Car {\n${padding(50)}\n    pub fn new() {}\n}\n` },
    ['src/lib.rs'],
    { maxImplLines: 20 },
  );
  expect(plan.changes).toEqual([]);
  expect(plan.summary).toEqual([
    'src/lib.rs (54 lines) cannot be split:',
    '  src/lib.rs stays over 40 lines: `impl Car` (from line 2) is one item of 53 lines. Add --split-impl-blocks.',
  ]);
});

test.each([
  [{ 'src/lib.rs': 'include!("a.rs");', 'src/a.rs': CAR }, 'src/a.rs is pasted in by `include!`'],
  [{ 'src/lib.rs': 'mod a;', 'src/a.rs': `${CAR}fn (` }, /^src\/a\.rs:45:\d+: this is not understood as Rust/],
])('refuses what it cannot split: %#', (files, message) => {
  expect(() => planFor(files, ['src/a.rs'])).toThrow(message);
});

test.each([
  ['[splitrs]\nmax_line = 3', ':2: `splitrs.max_line` is not a setting. Did you mean `max_lines`?'],
  ['[splitrs]\nmax_lines = "3"', ':2: `splitrs.max_lines` must be a whole number, 1 or more.'],
  ['[naming]\nimpl_module_suffix = "/.."', ':2: `naming.impl_module_suffix` may hold only'],
  ['output = 1', ':1: `output` must be a table.'],
])('rejects the settings %j', (text, message) => {
  expect(() => readSplitSettings(undefined, scratchDir({ '.splitrs.toml': text }))).toThrow(`.splitrs.toml${message}`);
});

test.each([
  [[['unix', 'test'], ['unix']], ['unix']],
  [[['unix'], ['windows']], ['any(unix, windows)']],
  [[['unix'], ['windows'], ['not(any(unix, windows))']], []],
])('an import that is used under %j needs %j', (gates, expected) => {
  expect(anyOf(gates, [])).toEqual(expected);
});

test.each([
  [
    'a word in a `cfg_attr` is no use of a module',
    'pub mod unix {}',
    '#[cfg_attr(docsrs, doc(cfg(unix)))]\npub fn go() {}',
    null,
  ],
  [
    'a variant is no use of a trait of its name',
    'use num::Float;',
    'pub fn go() { Kind::Float; f32::from_bits(0); }',
    ['use num::Float;'],
  ],
  [
    'a variable is no use of an import',
    'use std::path;\nfn f(_: &path::Path) {}',
    'pub fn go(path: u8) -> u8 { path }',
    null,
  ],
])('%s', (_, opening, method, imports) => {
  const { texts } = planFor({ 'src/lib.rs': `${opening}\n\n${CAR}impl Engine {\n${method}\n}\n` }, ['src/lib.rs']);
  expect(texts['src/engine.rs']?.match(/^use .*/gm)).toEqual(imports);
});
