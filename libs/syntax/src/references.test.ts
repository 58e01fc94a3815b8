import { expect, test } from 'vitest';
import { referencesIn } from './references';

test('a path outside may be a module in any macro, but not as the template of `format!`', () => {
  const found = referencesIn('mount!(a, b, "../shared.rs"); fn f() { format!("../{name}.rs"); }');
  expect(found.map(({ kind, path }) => [kind, path])).toEqual([['module', '../shared.rs']]);
});
