import { expect, test } from 'vitest';
import { checkModules } from '../check';
import { expectMarked, subjectsOf } from '../modules.support';

test.each([
  ['file', '', '//~'],
  ['module', '//~', '//~'],
  ['crate', '', ''],
])('impl-scope = %s', (scope, inInlineModule, inOtherFile) => {
  const files = {
    'src/lib.rs': `mod a; pub struct S<T>(T);\nimpl S<u8> {}\nmod inline { impl super::S<i8> {} } ${inInlineModule}`,
    'src/a.rs': `use crate::S as Z;\nimpl<T> Z<T> {} ${inOtherFile}\nimpl Clone for Z<u8> {}\n#[cfg(test)] impl Z<()> {}`,
  };
  expectMarked('scattered_impl', files, `modules.impl-scope = "${scope}"`);
});

test.each([
  ['', []],
  ['modules.impl-scope = "module"', ['scattered_impl']],
  ['modules.impl-scope = "module"\nrules.scattered_impl = "allow"', []],
])('the setting turns the rule on: %s', (policy, rules) => {
  const subjects = subjectsOf({ 'src/lib.rs': 'struct S; mod a { impl super::S {} }', 'ultrarust.toml': policy });
  expect(subjects.flatMap((subject) => checkModules(subject).findings).map(({ rule }) => rule)).toEqual(rules);
});
