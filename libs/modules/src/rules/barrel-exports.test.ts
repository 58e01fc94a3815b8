import { expect, test } from 'vitest';
import { checkModules } from '../check';
import { expectMarked, subjectsOf } from '../modules.support';

test('a public module needs a feature, a place among the domains, or to be public only for tests and docs', () => {
  const code = `
    macro_rules! with_net { ($($i:item)*) => { $(#[cfg(feature = "net")] $i)* } }
    pub mod open {} //~
    #[cfg(unix)] pub mod unix {} //~
    pub(crate) mod inner {}
    #[cfg(all(unix, feature = "x"))] pub mod gated {}
    pub mod gated_inside;
    with_net! { pub mod net {} }
    #[cfg(any(doc, test))] pub mod shown {}
    #[cfg(test)] pub mod support {}
    pub mod billing {
      pub mod tax {}
      pub mod ledger {} //~
    }`;
  const files = { 'src/lib.rs': code, 'src/gated_inside.rs': '#![cfg(feature = "y")]' };
  expectMarked('barrel_exports', files, 'modules.domains = ["billing", "crate::billing::tax"]');
});

test.each([
  ['modules.style = "free"', []],
  ['modules.style = "barrel"', ['barrel_exports']],
  ['modules.style = "barrel"\nrules.barrel_exports = "allow"', []],
])('the style turns the rule on: %s', (policy, rules) => {
  const subjects = subjectsOf({ 'src/lib.rs': 'pub mod a {}', 'ultrarust.toml': policy });
  expect(subjects.flatMap((subject) => checkModules(subject).findings).map(({ rule }) => rule)).toEqual(rules);
});
