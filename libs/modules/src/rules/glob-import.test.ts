import { expect, test } from 'vitest';
import { expectMarked } from '../modules.support';

test('passes over preludes, variants, super in the same file and lifted private children', () => {
  const findings = expectMarked('glob_import', {
    'src/lib.rs': `
      use std::{io::{prelude::*}, cmp::Ordering::*};
      use std::{collections::{hash_map::*}}; //~
      enum lower { A } use lower::*;
      mod a; pub mod b {}
      pub use a::*;
      pub use b::*; //~
      use self::a::*; //~
      fn f() { use std::fmt::*; } //~
      mod tests { use super::*; mod deep { use super::super::*; } }`,
    'src/a.rs': 'use super::*; //~\nmod t { use super::super::*; } //~\nmod u { use super::{*}; }',
  });
  expect(findings.map(({ message }) => message)).toContain(
    '`std::collections::hash_map::*` hides which names come from there.',
  );
});
