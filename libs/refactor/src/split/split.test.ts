import { manifest } from '@ultrarust/testing';
import { beforeAll, describe, expect, test } from 'vitest';
import { padding, splitFor } from './split.support';

/** A file whose main type stays, and whose `Engine` moves with whatever follows it. */
const file = (opening, engine, rest = '') =>
  `${opening}\n\n${padding(20)}\npub struct Car;\n\n${padding(20)}\npub struct Engine;\n\nimpl Engine {\n${engine}\n}\n${rest}`;

const CASES = {
  mod_lines: file('mod wheel;\n#[path = "spare.rs"]\nmod spare;', 'pub fn size() -> u8 { wheel::SIZE + spare::SIZE }'),
  const_helpers: file(
    '',
    'pub const POWER: u8 = double(BASE);',
    'const BASE: u8 = 2;\nconst fn double(n: u8) -> u8 { n * 2 }\nimpl Car { pub const WHEELS: u8 = double(BASE); }\n',
  ),
  flags: file(
    'bitflags::bitflags! {\n    struct Mode: u8 { const ON = 1; }\n}',
    'pub fn on() -> u8 { Mode::ON.bits() }',
  ),
  trait_imports: file(
    'use std::fmt::Write;\nuse std::io::Read as _;',
    'pub fn show(out: &mut String) { write!(out, "x").unwrap(); }',
    'impl Car { pub fn load(mut from: &[u8]) { from.read_exact(&mut [0]).unwrap(); } }\n',
  ),
  nested_imports: file(
    'use std::{collections::{hash_map::{self, Entry}, BTreeSet as Set}, sync::{atomic::AtomicU8, Arc}};',
    'pub fn all(_: Entry<u8, u8>, _: hash_map::RandomState, _: Set<u8>) {}',
    'impl Car { pub fn shared(_: Arc<AtomicU8>) {} }\n',
  ),
  macros: file(
    'use std::cmp::max;\n\nconst FLOOR: u8 = 1;\n\nmacro_rules! at_least {\n    ($n:expr) => { max($n, FLOOR) };\n}',
    'pub fn idle() -> u8 { at_least!(0) }',
    'impl Car { pub fn floor() -> u8 { FLOOR } }\n',
  ),
  aliases: file('', 'pub fn idle() -> u8 { one!() }', 'macro_rules! _one {\n    () => { 1 };\n}\nuse _one as one;\n'),
  supers: file(
    'use super::TOP;',
    'pub(super) fn top() -> u8 { TOP + super::TOP + self::Car::LOW }',
    'impl Car { const LOW: u8 = 0; }\n',
  ),
  cfgs: file(
    '#[cfg(windows)]\nuse std::os::windows::io::RawHandle;\nuse std::rc::Rc;',
    '#[cfg(windows)]\npub fn handle(_: RawHandle) {}\n#[cfg(feature = "extra")]\npub fn shared(_: Rc<u8>) {}',
    `\n${padding(22)}\n#[cfg(feature = "extra")]\npub struct Turbo;\n`,
  ),
  tested: file(
    'use std::collections::HashMap;',
    'pub fn table() -> HashMap<u8, u8> { HashMap::from([(Self::secret(), 1)]) }\nfn secret() -> u8 { 7 }',
    `
#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_its_secret() {
        assert_eq!(Engine::table(), HashMap::from([(Engine::secret(), 1)]));
    }

    #[test]
    fn keeps_its_indentation() {
        let text = "a
        b";
        assert_eq!(text.len(), 11);
        assert_eq!(include_str!("data.txt"), "data");
    }
}
`,
  ),
  includes: file('', 'pub const DATA: &\'static str = include_str!("data.txt");'),
  comments: file(
    '// Copyright.\n\n//! Docs.\n\nuse std::{\n    // Why it is here.\n    rc::Rc,\n};',
    '// Inside.\npub fn shared(_: Rc<u8>) {} // At the end.\n/* A block. */',
    '\n// The last word.\n',
  ).replace(/\n\n(?=(\/\/\/.*\n)+pub struct Engine)/, '\n\n// Free-floating.\n\n'),
};

const NAMES = Object.keys(CASES);

describe('where splitrs breaks the build', () => {
  let result: Awaited<ReturnType<typeof splitFor>>;
  beforeAll(async () => {
    result = await splitFor(
      {
        'Cargo.toml': manifest('app', '[dependencies]\nbitflags = "2"\n[features]\nextra = []'),
        'src/lib.rs': `${NAMES.map((name) => `pub mod ${name};\n`).join('')}const TOP: u8 = 1;\npub fn top() -> u8 { supers::Engine::top() }\n`,
        'src/mod_lines/wheel.rs': 'pub const SIZE: u8 = 1;\n',
        'src/spare.rs': 'pub const SIZE: u8 = 2;\n',
        'src/data.txt': 'data',
        ...Object.fromEntries(Object.entries(CASES).map(([name, text]) => [`src/${name}.rs`, text])),
      },
      NAMES.map((name) => `src/${name}.rs`),
    );
  });

  test('the first plan compiles, with no help from the compiler', () => {
    expect(result.rounds).toBe(0);
  });

  test('`mod` lines stay where their files are found', () => {
    expect(result.read('src/mod_lines.rs')).toContain('mod wheel;\n#[path = "spare.rs"]\nmod spare;');
    expect(result.read('src/mod_lines/engine.rs')).toContain('use super::{spare, wheel};');
  });

  test('helpers of `const` initialisers are imported', () => {
    expect(result.read('src/const_helpers/engine.rs')).toContain('use super::{double, BASE};');
  });

  test('a type made by `bitflags!` is imported', () => {
    expect(result.read('src/flags/engine.rs')).toContain('use super::Mode;');
  });

  test('a trait goes where its methods are called', () => {
    expect(result.read('src/trait_imports/engine.rs').match(/^use .*/gm)).toEqual(['use std::fmt::Write;']);
    expect(result.read('src/trait_imports.rs').match(/^use .*/gm)).toEqual(['use std::io::Read as _;']);
  });

  test('nested import groups are divided', () => {
    expect(result.read('src/nested_imports/engine.rs')).toContain(
      'use std::collections::{\n    hash_map::{self, Entry},\n    BTreeSet as Set,\n};',
    );
    expect(result.read('src/nested_imports.rs')).toContain('use std::sync::{Arc, atomic::AtomicU8};');
  });

  test('a module is declared after the macros that it calls, and imports what they name', () => {
    expect(result.read('src/macros.rs')).toMatch(/macro_rules! at_least[\s\S]*\nmod engine;/);
    expect(result.read('src/macros/engine.rs')).toContain('use std::cmp::max;\n\nuse super::FLOOR;');
  });

  test('a macro that a `use` gives a path is imported by that path', () => {
    expect(result.read('src/aliases/engine.rs')).toContain('use super::one;');
  });

  test('`super::` and `pub(super)` reach as far as before', () => {
    const engine = result.read('src/supers/engine.rs');
    expect(engine).toContain('use crate::TOP;');
    expect(engine).toContain('pub(crate) fn top() -> u8 {\n        TOP + super::super::TOP + self::Car::LOW');
  });

  test("imports, modules and re-exports take their items' `cfg`, another platform's too", () => {
    expect(result.read('src/cfgs/engine.rs')).toContain(
      '#[cfg(windows)]\nuse std::os::windows::io::RawHandle;\n#[cfg(feature = "extra")]\nuse std::rc::Rc;',
    );
    expect(result.read('src/cfgs.rs')).toContain('#[cfg(feature = "extra")]\nmod turbo;');
    expect(result.read('src/cfgs.rs')).toContain('#[cfg(feature = "extra")]\npub use turbo::Turbo;');
  });

  test('tests still build and pass', async () => {
    expect(result.read('src/tested.rs')).toContain('#[cfg(test)]\nmod tests;');
    expect(await result.cargo('test', '--lib')).toContain('2 passed; 0 failed');
  });

  test('`include_str!` finds its file', () => {
    expect(result.read('src/includes/engine.rs')).toContain('include_str!("../data.txt")');
  });

  test('every comment is kept, with its code', () => {
    const commentsIn = (path) => result.read(path).match(/(?<!\/)\/[/*] .*/g);
    expect(commentsIn('src/comments.rs')).toEqual(['// Copyright.', '// The last word.']);
    expect(commentsIn('src/comments/engine.rs')).toEqual([
      '// Why it is here.',
      '// Free-floating.',
      '// Inside.',
      '// At the end.',
      '/* A block. */',
    ]);
  });
});

test('private methods that are called across groups, and only those, become `pub(super)`', async () => {
  const method = (name, body) => `${padding(5, '    ')}\n    ${name}(&self) -> u8 {\n        ${body}\n    }\n`;
  const methods = [
    '    pub fn new() -> Self {\n        Store\n    }\n',
    method('pub fn read_one', 'self.read_raw() + self.decode()'),
    method('fn read_raw', '1'),
    method('fn decode', '2'),
    method('pub fn write_one', 'self.read_raw()'),
    method('pub fn write_both', 'self.write_one()'),
    method('pub fn write_none', '0'),
  ];
  const { read, list, rounds } = await splitFor(
    { 'src/lib.rs': `pub struct Store;\n\nimpl Store {\n${methods.join('\n')}}\n` },
    ['src/lib.rs'],
    { maxLines: 100, maxImplLines: 36, splitImplBlocks: true },
  );
  expect(list('src')).toEqual(['lib.rs', 'read.rs', 'write.rs']);
  expect(read('src/read.rs').match(/\S.*fn \w+/g)).toEqual(['pub fn read_one', 'pub(super) fn read_raw']);
  expect(read('src/read.rs')).toContain('    fn decode');
  expect(rounds).toBe(0);
});

test('the compiler settles what takes types', async () => {
  const { read, rounds } = await splitFor(
    {
      'Cargo.toml': manifest('app', '[dependencies]\nbitflags = "2"'),
      'src/lib.rs': file(
        'use bitflags::Flags;\n\nbitflags::bitflags! {\n    pub struct Mode: u8 { const ON = 1; }\n}',
        'pub fn idle() -> u8 { 2u8.pow(2) }\npub fn make() -> Engine { Engine }\nfn len(&self) -> u8 { 1 }',
        `impl Car { pub fn size() -> u8 { make().len() + Mode::FLAGS.len() as u8 } }\npub fn make() -> Engine { Engine }\n`,
      ),
    },
    ['src/lib.rs'],
  );
  expect(read('src/engine.rs')).toContain('pub(super) fn len');
  expect(read('src/engine.rs')).not.toContain('Flags');
  expect(read('src/lib.rs')).toContain('use bitflags::Flags;');
  expect(rounds).toBe(2);
});

test('a trait that only tests turn out to use is imported for them alone', async () => {
  const tests = '\n#[cfg(test)]\nimpl Car { pub fn count() -> usize { Mode::FLAGS.len() } }\n';
  const engine = 'pub fn idle() -> u8 { 2u8.pow(2) }\n#[cfg(test)]\npub fn count() -> usize { Mode::FLAGS.len() }';
  const wheel = `\n${padding(22)}\npub struct Wheel;\n#[cfg(test)]\nimpl Wheel { pub fn size() -> u8 { 2u8.pow(2) } }\n`;
  const opening =
    'use flags::Flags;\npub struct Mode;\nimpl flags::Flags for Mode {}\nimpl Car { pub const ALL: &[u8] = Mode::FLAGS; }';
  const { read } = await splitFor(
    {
      'Cargo.toml': manifest('app', '[dependencies]\nflags = { path = "flags" }'),
      'flags/Cargo.toml': manifest('flags'),
      // A trait that a macro makes has no methods that a search could find.
      'flags/src/lib.rs':
        'macro_rules! make { ($name:ident) => { pub trait $name { const FLAGS: &[u8] = &[]; } } }\nmake!(Flags);',
      'src/lib.rs': file(opening, engine, tests + wheel),
    },
    ['src/lib.rs'],
  );
  expect(read('src/engine.rs')).toContain('#[cfg(test)]\nuse flags::Flags;');
  expect(read('src/wheel.rs')).not.toContain('Flags');
});

test('every kind of file finds its modules, and no new target appears', async () => {
  const text = file('#![allow(dead_code)]', 'pub fn start() {}', 'pub fn run() { Engine::start() }\n');
  const root = `${text}fn main() { run() }\n`;
  const { paths } = await splitFor(
    {
      'src/lib.rs': 'pub mod folder;\npub mod plain;\n#[path = "elsewhere/odd.rs"]\npub mod mounted;\n',
      'src/folder/mod.rs': text,
      'src/plain.rs': text,
      'src/elsewhere/odd.rs': text,
      'src/main.rs': root,
      'src/bin/tool.rs': root,
      'tests/drive.rs': text,
    },
    ['src/folder/mod.rs', 'src/plain.rs', 'src/elsewhere/odd.rs', 'src/main.rs', 'src/bin/tool.rs', 'tests/drive.rs'],
  );
  expect(paths).toEqual([
    ...['src/folder/mod.rs', 'src/folder/engine.rs'],
    // The crate has the habit of `mod.rs`.
    ...['src/plain/mod.rs', 'src/plain/engine.rs', 'src/plain.rs'],
    ...['src/elsewhere/odd.rs', 'src/elsewhere/odd/engine.rs'],
    ...['src/main.rs', 'src/engine.rs'],
    ...['src/bin/tool.rs', 'src/bin/tool/engine.rs'],
    ...['tests/drive.rs', 'tests/drive/engine.rs'],
  ]);
});

test('a function is told from the module of its name, and a re-export that no crate reaches is narrowed', async () => {
  const { read } = await splitFor(
    {
      'src/lib.rs':
        '#![warn(unreachable_pub)]\nmod car;\npub fn make() -> car::Engine { car::Engine }\npub use car::Car;\n',
      'src/car.rs': file('use self::start::start;\nmod start;', 'pub fn go() { start() }'),
      'src/car/start.rs': 'pub(super) fn start() {}\n',
    },
    ['src/car.rs'],
  );
  expect(read('src/car/engine.rs').match(/^use .*/gm)).toEqual(['use super::start::start;']);
  expect(read('src/car.rs')).toContain('pub(crate) use self::engine::Engine;');
});
