import { expect, test } from 'vitest';
import { findingsOf } from '../modules.support';

function check(files) {
  return findingsOf('missing_module_file', files).map(({ file, line, fix }) => `${file}:${line} ${fix}`);
}

test('a module with no file, or with two, is reported at its declaration', () => {
  expect(check({ 'src/lib.rs': '\nmod gone;\nmod twice;', 'src/twice.rs': '', 'src/twice/mod.rs': '' })).toEqual([
    'src/lib.rs:2 Create src/gone.rs or src/gone/mod.rs, or remove the declaration.',
    'src/lib.rs:3 Merge them into one.',
  ]);
});

test('a module that a known macro declares is reported at the call', () => {
  expect(check({ 'src/lib.rs': 'mod private {}\nmod_interface! { layer gone; }' })).toEqual([
    'src/lib.rs:2 Create src/gone.rs or src/gone/mod.rs, or remove the declaration.',
  ]);
});
