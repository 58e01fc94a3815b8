import { relativePath } from '@ultrarust/core';
import { manifest } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { openForRefactoring } from '../../refactor.support';
import { planModsExpand } from './plan';

function expanded(dependency, files) {
  const { session, root } = openForRefactoring({
    'Cargo.toml': manifest('app', `[dependencies]\n${dependency}`),
    'src/a.rs': '',
    ...files,
  });
  const plan = planModsExpand(session, session.workspace.members);
  return {
    ...plan,
    texts: Object.fromEntries(plan.changes.map(({ path, after }) => [relativePath(root, path), after])),
  };
}

test.each([
  ['use export_magic::x;\n\nx!(a); // why\n', 'mod a;\npub use a::*; // why\n'],
  ['#[macro_use]\nextern crate export_magic;\nxp! { a }\n', 'mod a;\nuse a::*;\n'],
  ['use export_magic::*;\r\n\r\nx!(a);\r\n', 'mod a;\r\npub use a::*;\r\n'],
  ['use {export_magic::x as m, std::fmt};\nm!(a);', 'use {std::fmt};\nmod a;\npub use a::*;'],
  ['#[cfg(unix)]\nexport_magic::x!(a);\n', '#[cfg(unix)]\nmod a;\n#[cfg(unix)]\npub use a::*;\n'],
  ['mod m {\n    export_magic::x!(a);\n}\n', 'mod m {\n    mod a;\n    pub use a::*;\n}\n'],
  ['pub use export_magic::x;\nx!(a);\n', 'pub use export_magic::x;\nmod a;\npub use a::*;\n'],
  [
    'use export_magic::x;\nx!(a);\nfn f() { x!(b); }\n',
    'use export_magic::x;\nmod a;\npub use a::*;\nfn f() { x!(b); }\n',
  ],
])('%j', (before, after) => {
  expect(expanded('export-magic = "0.3"', { 'src/lib.rs': before }).texts).toEqual({ 'src/lib.rs': after });
});

test('an import that is passed on within the crate goes too, and a shared file is edited once', () => {
  const { texts, summary } = expanded('automod = "1"', {
    'src/lib.rs': 'pub(crate) use automod::dir;\nmod x;\n',
    'src/main.rs': 'use automod::dir;\nmod x;\n',
    'src/x.rs': 'use crate::dir;\ndir!(pub "src/x");\n',
    'src/x/b.rs': '',
  });
  expect(texts).toEqual({ 'src/lib.rs': 'mod x;\n', 'src/main.rs': 'mod x;\n', 'src/x.rs': 'pub mod b;\n' });
  expect(summary).toEqual([
    'app: expands 1 call: automod::dir! (1).',
    '  Left for you: remove the dependency `automod` at Cargo.toml:7.',
  ]);
});

test("a call in the crate's own macro is left, with its import", () => {
  const lib = 'use automod::dir;\nmacro_rules! all { () => { dir!("src"); } }\nall!();\n';
  const { texts, summary } = expanded('automod = "1"', { 'src/lib.rs': lib });
  expect(texts).toEqual({});
  expect(summary).toEqual(['src/lib.rs:2: automod::dir! is left, as it depends on where it is used.']);
});

test('dirmod is expanded, with advice on verifying', () => {
  const { texts, advice } = expanded('dirmod = "0.2.0-alpha.1"', { 'src/lib.rs': 'dirmod::all!(default pub);\n' });
  expect(texts).toEqual({ 'src/lib.rs': 'pub mod a;\n' });
  expect(advice).toMatch(/dirmod does not build.*--no-verify/);
});

test('in edition 2015 the imports start with `self`', () => {
  const { texts } = expanded('', {
    'Cargo.toml': manifest('app', '[dependencies]\ndirmod = "0.1"').replace('2021', '2015'),
    'src/lib.rs': '#[macro_use]\nextern crate dirmod;\nmod x;\n',
    'src/x/mod.rs': 'all!(default pub use);\n',
    'src/x/b.rs': '',
  });
  expect(texts).toEqual({ 'src/lib.rs': 'mod x;\n', 'src/x/mod.rs': 'mod b;\npub use self::b::*;\n' });
});
