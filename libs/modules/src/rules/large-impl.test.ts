import { expect, test } from 'vitest';
import { expectMarked } from '../modules.support';

test('reports long inherent impls, each under a subject of its own', () => {
  const body = '\nfn a() {}\nfn b() {}\n}';
  const findings = expectMarked(
    'large_impl',
    `impl<T> S<T> { //~${body}\nimpl<T> S<T> { //~${body}\nimpl Tr for U {${body}\nimpl U {\nfn a() {}\n}`,
    'modules.max-impl-lines = 3',
  );
  expect(findings.map(({ subject }) => subject)).toEqual(['src/lib.rs impl<T> S<T> 1', 'src/lib.rs impl<T> S<T> 2']);
  expect(findings[0]?.fix).toContain('ultrarust split --input src/lib.rs --split-impl-blocks');
});
