import { manifest } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { expectMarked } from '../modules.support';

const RULE = 'needless_extern_crate';

test('passes over what only `extern crate` can do', () => {
  expectMarked(
    RULE,
    `extern crate alloc; extern crate proc_macro; extern crate self as me; extern crate linked as _;
     #[macro_use] extern crate log;
     #[cfg_attr(test, macro_use)] extern crate maplit;
     extern crate rustc_driver;
     #[cfg(feature = "fork")] extern crate fork as original;
     macro_rules! m { () => { extern crate serde; } }
     extern crate regex; //~
     pub extern crate url as address; //~
     fn f() { extern crate rand; } //~`,
  );
});

test('edition 2015 needs it', () => {
  expectMarked(RULE, { 'Cargo.toml': manifest('app').replace('2021', '2015'), 'src/lib.rs': 'extern crate regex;' });
});

test('the edit removes the item', () => {
  const [finding] = expectMarked(RULE, 'extern crate regex; //~\nuse regex::Regex;');
  expect(finding?.edits).toMatchObject([{ line: 1, col: 1, endLine: 1, endCol: 20, replacement: '' }]);
});

test.each([
  'extern crate a; //~\nuse a::X; mod m { use crate::a::Y; }',
  'extern crate a; //~\nuse a::X; mod m { use super::{a, Z}; }',
  'extern crate a; //~\nfn only_linked() {}',
  'extern crate a as b; //~\nuse b::X;',
  'pub extern crate a; //~\nuse a::X;',
  '#[cfg(unix)]\nextern crate a; //~\nuse a::X;',
  '/// Docs.\nextern crate a; //~\nuse a::X;',
])('no edit where removing it would change something: %s', (code) => {
  expect(expectMarked(RULE, code).map(({ edits }) => edits)).toEqual([undefined]);
});
