import { test } from 'vitest';
import { expectMarked } from '../modules.support';

const RULE = 'conditional_visibility';

test('a module that production code uses needs a private fallback', () => {
  expectMarked(
    RULE,
    `#[cfg(any(test, doc))] pub mod called { pub fn f() {} } //~
     #[cfg(any(test, doc))] pub mod imported { pub struct S; } //~
     #[cfg(any(test, doc))] pub mod paired { pub fn f() {} }
     #[cfg(not(any(test, doc)))] mod paired { pub fn f() {} }
     #[cfg(any(test, doc))] pub mod support { pub fn f() { crate::support::f() } }
     mod user { use crate::{imported::{S}}; }
     fn run(support: u8) { called::f(); paired::f(); drop(support); }
     #[cfg(any(test, doc))] pub use support::f;
     #[test] fn t() { support::f() }`,
  );
});

test('its docs must not link to a private module', () => {
  expectMarked(RULE, {
    'src/lib.rs': `#[cfg(any(test, doc))] pub mod a; mod hidden {} pub mod open {}
      #[cfg(any(test, doc))] pub mod b {} #[cfg(not(any(test, doc)))] mod b {}
      /// [crate::hidden]
      fn elsewhere() {}`,
    'src/a.rs': `//! [\`crate::hidden\`] //~
      //! [crate::open], [\`crate::b\`] and [a note].
      /// [this](super::hidden) //~
      pub fn f() {}`,
  });
});

test('a platform must not be required for docs', () => {
  expectMarked(
    RULE,
    `#[cfg(all(target_os = "linux", any(test, doc)))] pub mod a {} //~
     #[cfg(any(doc, all(target_os = "linux", test)))] pub mod b {}
     #[cfg(all(feature = "x", any(test, doc)))] pub mod c {}`,
  );
});
