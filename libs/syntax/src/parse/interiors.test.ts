import { expect, test } from 'vitest';
import { walk } from './node';
import { parseDeclarations } from './parse';

test('only what cannot change the module tree is left out', () => {
  const { root, errors } = parseDeclarations(`
    fn plain(gone: u8) -> impl (Bound) { gone("}") }
    struct Fields { a: [u8; gone] }
    impl A { fn generic<T>() -> B<{ argument }, { second }> where T: C, { gone() } }
    trait D { fn required(); const E: fn() = { pointer }; }
    wrapper! { fn wrapped() { gone() } }
    fn mounts() { kept(); mod inner; }
    fn reads() { include_str!("a.rs") }`);
  const names = [];
  walk(root, (node) => void (node.kind === 'identifier' && node.field !== 'name' && names.push(node.text)));
  expect(names).toEqual(['argument', 'second', 'pointer', 'wrapper', 'kept', 'include_str']);
  expect(errors).toEqual([]);
});
