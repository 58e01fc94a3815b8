import { manifest, workspaceManifest } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { subjectsOf } from '../modules.support';
import { NAMING_RULES } from './naming-rules';

/** The fifteen rules together must report just what the `//~ rule` comments name. Returns the fixes, in order. */
function expectNamed(source, others = {}) {
  const files = { 'Cargo.toml': manifest('app'), 'src/lib.rs': source, ...others };
  const findings = subjectsOf(files)
    .flatMap((subject) => NAMING_RULES.flatMap((rule) => rule.check(subject)))
    .sort((a, b) => a.line - b.line || a.col - b.col);
  const marked = Object.entries(files).flatMap(([file, text]) =>
    text
      .split('\n')
      .flatMap((line, index) =>
        (/\/\/~ (.*)/.exec(line)?.[1].split(' ') ?? []).map((rule) => `${file}:${index + 1} ${rule}`),
      ),
  );
  expect(findings.map(({ file, line, rule }) => `${file}:${line} ${rule}`).sort()).toEqual(marked.sort());
  return findings.map(({ fix }) => fix);
}

test('an import that hides its module gets the first rule that fits, at its own name', () => {
  const fixes = expectNamed(`
    mod user { pub struct UserRepository; pub struct UserProfile; }
    mod storage { pub struct Repository; }
    use user::{
        UserProfile,
        UserRepository, //~ namespace_flat_use_redundant_leaf_context
    };
    use storage::Repository; //~ namespace_flat_use
    use http::Client; //~ namespace_flat_use_preserve_module
    use std::io::Error as IoError; //~ namespace_flat_use_redundant_leaf_context`);
  expect(fixes).toEqual([
    'Rename it to `Repository`, then drop the import and write `user::Repository`.',
    'Drop the import and write `storage::Repository`.',
    'Drop the import and write `http::Client`.',
    'Import the module, `use std::io;`, and write `io::Error`.',
  ]);
});

test('modules, variants, fixed names, local imports and test code are no flat imports', () => {
  expectNamed(
    `mod http { pub mod header {} pub struct Client; pub trait Ext {} mod pool { use crate::http::Client; } }
    enum Kind { Error }
    use http::{header, Ext as _, *};
    use Kind::Error;
    use std::thread::ThreadId;
    mod a { use std::error::Error; }
    mod b { use super::Error; }
    fn f() { use http::Client; }
    macro_rules! m { () => { use http::Client; } }
    mod c { m!(); }
    #[cfg(test)] use http::Client;
    #[cfg(test)] mod tests { use std::process::Command; }`,
    { 'tests/it.rs': 'use std::process::Command;', 'build.rs': 'use std::process::Command;' },
  );
});

test('a parent surface is bypassed only if it exports the very same item', () => {
  const fixes = expectNamed(`
    mod error { pub struct Error; mod inner { use crate::error::Error; } }
    pub use error::Error;
    mod a { use crate::error::Error; } //~ namespace_parent_surface
    mod b { use std::error::Error; }
    mod user {
        pub(crate) mod error { pub struct Error; }
        pub use error::*;
        mod c { use super::error::Error; } //~ namespace_parent_surface
    }
    mod d { use crate::user::error::Error; } //~ namespace_parent_surface
    mod other { pub mod error { pub struct Error; } }
    mod e { use crate::other::error::Error; }`);
  expect(fixes).toEqual(['Write `use crate::Error;`.', 'Write `use super::Error;`.', 'Write `user::Error`.']);
});

test('a re-export may build a surface, but not flatten a namespace', () => {
  const fixes = expectNamed(`
    mod auth { pub fn login() {} pub fn logout() {} }
    pub use auth::{login, logout}; //~ namespace_flat_pub_use_preserve_module namespace_flat_pub_use_preserve_module
    pub mod billing { pub struct Service; }
    pub use billing::Service; //~ namespace_flat_pub_use
    mod a { pub mod user { pub struct UserId; } }
    pub use a::user::UserId; //~ namespace_flat_pub_use_redundant_leaf_context
    mod error { pub struct Error; pub type Result = (); }
    pub use error::{Error, Result};
    mod auth_shell { pub struct AuthShell; pub struct AuthShellId; }
    pub use auth_shell::{AuthShell, AuthShellId};
    pub mod io { pub use std::io::Error; }
    pub mod partials { pub use crate::components::Button; }
    pub mod components { pub struct Button; }`);
  expect(fixes.slice(1)).toEqual([
    'Drop the re-export and make `auth` public, so that callers write `auth::logout`.',
    'Drop the re-export, so that callers write `billing::Service`.',
    'Rename it to `Id`, then re-export the module instead, `pub use a::user;`, so that callers write `user::Id`.',
  ]);
});

test('a path that only repeats its leaf is reported where the bare name is free', () => {
  expectNamed(`
    mod response { pub struct Response; }
    fn a(_: response::Response) {} //~ namespace_redundant_qualified_generic
    fn b() { vec![crate::response::Response::new()]; } //~ namespace_redundant_qualified_generic
    fn c(_: Box<dyn std::error::Error>, _: http::Response) { Error::Error; }
    mod std_error { use std::error; impl error::Error for Failure {} }
    mod own { struct Response(crate::response::Response); }
    mod imported { use crate::response::Response; }
    #[test] fn t(_: response::Response) {}`);
});

test('public leaves are judged by the path that callers write', () => {
  const fixes = expectNamed(
    `
    pub mod storage { pub struct Repository; pub struct StorageKey; } //~ api_weak_module_generic_leaf
    #[path = "elsewhere.rs"] pub mod user;
    mod hidden { pub mod user { pub struct UserId; } pub mod utils {} }
    pub(crate) mod order { pub struct OrderId; }`,
    {
      'src/elsewhere.rs': `

        pub struct UserRepository; //~ api_redundant_leaf_context
        pub fn find_user() {} //~ api_redundant_leaf_context
        pub mod error { pub struct InvalidEmailError; } //~ api_redundant_category_suffix
        mod inner { pub const USER_MAX_AGE: u8 = 1; } //~ api_redundant_leaf_context
        pub use inner::*;
        pub use other::UserName; //~ api_redundant_leaf_context
        pub struct Username; pub struct User; pub fn user_type() {} pub struct User2;
        pub fn is_user() {} pub fn find_by_user() {} pub fn __user_hook() {}
        pub struct UserKey; pub struct Key; pub(crate) struct UserRow;`,
    },
  );
  expect(fixes.slice(1)).toEqual([
    'Rename it to `Repository`, which gives `app::user::Repository`.',
    'Rename it to `find`, which gives `app::user::find`.',
    'Rename it to `InvalidEmail`, which gives `app::user::error::InvalidEmail`.',
    'Rename it to `MAX_AGE`, which gives `app::user::MAX_AGE`.',
    'Re-export it `as Name`, which gives `app::user::Name`.',
  ]);
});

test('public modules must earn their place in the path', () => {
  const fixes = expectNamed(`
    pub mod helpers {} //~ api_catch_all_module
    pub mod net { pub mod net {} } //~ api_repeated_module_segment
    pub mod partials {
        pub mod button { pub struct Button; pub struct Size; } //~ api_missing_parent_surface_export
        pub mod error { pub struct Error; } //~ api_organizational_submodule_flatten
        pub mod card { pub struct Card; }
        pub use card::*;
        pub mod errors { pub struct Error; pub type Result = (); }
    }
    pub mod app {}
    pub mod error { pub struct Error; }
    pub mod button { pub struct Button; }`);
  expect(fixes.slice(2)).toEqual([
    'Add `pub use button::Button;` here, which gives `app::partials::Button`.',
    'Write `mod error; pub use error::Error;`, which gives `app::partials::Error`.',
  ]);
});

test('a file that two targets mount is reported once, and globs may form a circle', () => {
  expectNamed('mod shared; pub mod a { pub use crate::b::*; } pub mod b { pub use crate::a::*; }', {
    'src/main.rs': 'mod shared;',
    'src/shared.rs': 'use http::Client; //~ namespace_flat_use_preserve_module',
  });
});

test("a crate's list replaces the workspace's", () => {
  const source = (marked) =>
    ['helpers', 'stuff', 'things']
      .map((name) => `pub mod ${name} {} ${name === marked ? '//~ api_catch_all_module' : ''}`)
      .join('\n');
  expectNamed('', {
    'Cargo.toml': workspaceManifest(['a', 'b'], '[workspace.metadata.modum]\ncatch_all_modules = ["stuff"]'),
    'a/Cargo.toml': manifest('a'),
    'a/src/lib.rs': source('stuff'),
    'b/Cargo.toml': manifest('b', '[package.metadata.modum]\ncatch_all_modules = ["things"]'),
    'b/src/lib.rs': source('things'),
  });
});
