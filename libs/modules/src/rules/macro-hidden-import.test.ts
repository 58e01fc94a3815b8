import { manifest } from '@ultrarust/testing';
import { test } from 'vitest';
import { expectMarked } from '../modules.support';

test('calls that stand only for imports or mod lines', () => {
  expectMarked('macro_hidden_import', {
    'Cargo.toml': manifest('app', '[dependencies]\nautomod = "1"'),
    'src/lib.rs': `
      macro_rules! imports { () => { use std::fmt; #[cfg(unix)] pub(crate) use std::{io, fs}; } }
      macro_rules! mount { ($($v:vis $m:ident),*) => { $( $v mod $m; pub use $m::*; )* } }
      macro_rules! more { () => { use std::fmt; fn f() {} } }
      macro_rules! inline { () => { mod m { fn f() {} } } }
      macro_rules! wrap { ($($i:item)*) => { $(#[cfg(unix)] $i)* } }
      macro_rules! nothing { () => {} }
      imports!(); //~
      mount!(a); //~
      automod::dir!("src/many"); //~
      fn g() { imports!(); } //~
      more!(); inline!(); nothing!(); unknown!();
      wrap! { use std::mem; }`,
    'src/a.rs': '',
    'src/many/b.rs': '',
  });
});
