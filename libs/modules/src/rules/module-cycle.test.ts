import { expect, test } from 'vitest';
import { expectMarked } from '../modules.support';

const check = (source) => expectMarked('module_cycle', source);

test('a tangle is reported once, by its shortest cycle, with a reference for each step', () => {
  const [finding] = check(`
    mod a { pub struct A(crate::b::B); }
    mod b { pub struct B; pub mod inner { pub fn f(_: crate::c::C) {} } } //~
    mod c { pub struct C(crate::a::A);
      use crate::Lifted; }
    pub use b::B as Lifted;`);
  expect(finding.message).toBe('Modules of `app` form a cycle: b → c → b. It is the shortest among a, b, c.');
  expect(finding.trace.map(({ line, message }) => `${line} ${message}`)).toEqual([
    '3 `b` uses `app::c::C`',
    '5 `c` uses `app::b::B`',
  ]);
});

test('a parent and its child are no cycle', () =>
  check('mod a { pub struct A(b::B); pub mod b { pub struct B; fn f(_: super::A) {} } }'));

test("implementing one's own trait for a sibling's type is no cycle", () =>
  check(`mod a { pub trait T { fn f(&self); } pub fn help() {} impl T for crate::b::Y { fn f(&self) { help() } } }
    mod b { pub struct Y; }`));

test('siblings that each import the root depend only on the names that they use', () => {
  const source = (inB) => `pub use a::*; pub use b::*;
    mod a { use crate::*; pub struct A(B); } ${inB ? '//~' : ''}
    mod b { use crate::*; pub struct B; ${inB} }`;
  check(source(''));
  check(source('fn f(_: A) {}'));
});

test('tests, and a macro that only shares a name, make no cycle', () =>
  check(`mod a { pub struct A(crate::b::B); macro_rules! write { () => {} } }
    mod b { pub struct B; fn f() { write!() } #[cfg(test)] mod tests { use crate::a::A; } }`));

test('a macro that #[macro_use] carries to a sibling is a dependency', () =>
  check(`#[macro_use] mod a { pub struct A(crate::b::B); macro_rules! log { () => {} } } //~
    mod b { pub struct B; fn f() { log!() } }`));
