import { manifest, workspaceManifest } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { checkModules } from '../check';
import { expectMarked, findingsOf, subjectsOf } from '../modules.support';

const layer = (text) => `[[modules.layers]]\n${text}`;
const NO_DB = layer('from = "app::domain"\ndeny = ["app::db::*"]\nreason = "The domain does no I/O."');
const check = (files, policy = NO_DB) => expectMarked('layer_violation', files, policy);
const DB = `pub mod db {
    pub struct Pool;
    pub trait Row {}
    pub const LIMIT: u8 = 1;
    pub fn open() {}
    pub use crate::shared::Id;
    #[macro_export] macro_rules! query { () => {} }
    make!(Made);
  }
  pub mod shared { pub struct Id; pub use crate::db::Pool as Handle; pub type Pools = Vec<crate::db::Pool>; }
  pub use db::*;`;

test.each([
  'use crate::db::Pool;',
  'use crate::db;',
  'use crate::db::*;',
  'use super::{shared::Id, db::{self as storage}};',
  'struct S { pool: crate::db::Pool }',
  'fn f() { let _ = Vec::<crate::db::Pool>::new(); }',
  'fn f() { crate::open() }',
  'fn f(_: crate::shared::Handle) {}',
  'fn f(_: crate::shared::Pools) {}',
  'use crate::*; fn f() { open() }',
  'use crate::*; fn f() { println!("{LIMIT}") }',
  'fn f<T>() { <T as crate::db::Row>::get() }',
  'fn f(x: u8) { match x { crate::LIMIT => {} _ => {} } }',
  'fn f() { vec![crate::db::open()]; }',
  'fn f() { html!(<p> crate::db::open </p>); }',
  'fn f() { crate::query!() }',
  'macro_rules! m { () => { $crate::db::open() } }',
  '#[serde(default = "crate::db::open")] struct S;',
  '#[cfg(windows)] mod deep { mod deeper { fn f() { use crate::db::open; } } }',
  'fn f(_: crate::db::Id) {}',
  'fn f(_: crate::db::Made) {}',
])('a forbidden module is reached by `%s`', (code) => {
  check(`${DB}\nmod domain { ${code} } //~`);
});

test('what only shares a name with it, tests, and other modules are free', () =>
  check(`${DB}
    mod api { use crate::db::Pool; }
    mod domain {
      use crate::*;
      use crate::shared::Id;
      mod db { pub struct Pool; }
      fn f(open: u8, _: self::db::Pool) -> u8 { let g = |open| open; open }
      #[cfg(test)] mod tests { use crate::db::Pool; }
    }`));

test('`tests = true` holds test code to the layer', () =>
  check(`${DB}\nmod domain { #[test] fn t() { crate::db::open() } } //~`, `${NO_DB}\ntests = true`));

test('an import is reported, and its uses are not', () =>
  check(`${DB}
    mod domain {
      fn f(_: db::Pool) { db::open() }
      use crate::db; //~
    }`));

test('a finding shows the way to the definition, the policy line and the reason', () => {
  const [finding] = findingsOf('layer_violation', `${DB}\nmod domain { fn f(_: crate::shared::Pools) {} }`, NO_DB);
  expect(finding.message).toBe(
    '`app::domain` may not use `app::db::Pool`, which `crate::shared::Pools` leads to. The domain does no I/O.',
  );
  expect(finding.trace.map(({ file, line, message }) => `${file}:${line} ${message}`)).toEqual([
    'src/lib.rs:10 `Pools` is an alias, defined here',
    'src/lib.rs:2 `Pool` is defined here',
    'ultrarust.toml:4 `app::domain` is denied `app::db::*`',
  ]);
});

test('`only` allows std, the layer itself and what is listed', () =>
  check(
    {
      'Cargo.toml': manifest('app', '[dependencies]\nserde = "1"\nrt = { package = "tokio", version = "1" }'),
      'src/lib.rs': `${DB}
        mod domain {
          use super::*;
          use crate::shared;
          use std::fmt;
          mod a { pub struct A; }
          #[derive(serde::Serialize)] struct S(a::A, shared::Id, u8, made_by_macro::X);
          fn f() { rt::spawn() } //~
          fn g(_: shared::Handle) {} //~
          fn h() { open() } //~
        }`,
    },
    layer('from = "crate::domain"\nonly = ["serde", "app::shared::Id"]'),
  ));

test('parts of std can be denied, by any of its names', () =>
  check(
    `use std::{fmt,
       fs}; //~
     fn f() { ::std::net::TcpStream::connect(""); } //~
     mod m { use std::*; fn f() { fs::read(""); } } //~
     mod n { use core::cell::Cell; } //~`,
    layer('from = "app"\ndeny = ["std::fs", "std::net::Tcp*", "core::cell"]'),
  ));

test('a glob keeps siblings apart, and each may use itself', () =>
  check(
    `mod feat_a { pub struct A; mod x { use crate::feat_a::A; } }
     mod feat_b { use crate::feat_a::A; } //~
     mod deep { mod er { mod model { use crate::feat_a::A; } } } //~`,
    ['app::feat_*', 'app::**::model'].map((from) => layer(`from = "${from}"\ndeny = ["app::feat_*"]`)).join('\n'),
  ));

const member = (name, tag, dependencies = '', code = '') => ({
  [`${name}/Cargo.toml`]: manifest(name, `metadata.ultrarust.tags = ["${tag}"]\n${dependencies}`),
  [`${name}/src/lib.rs`]: code,
});
const crates = (core, code = '') => ({
  'Cargo.toml': workspaceManifest(['core', 'util', 'store-pg']),
  ...member('core', 'domain', core, code),
  ...member('util', 'shared', '[dependencies]\nstore-pg = { path = "../store-pg" }', 'pub use store_pg::Pool;'),
  ...member('store-pg', 'infra', '', 'pub struct Pool;'),
});
const NO_INFRA = layer('from = "tag:domain"\ndeny = ["tag:infra"]');

test('a crate edge is followed through other crates, and so is a re-export', () => {
  const files = crates('[dependencies]\nutil = { path = "../util" } #~', 'pub struct S(util::Pool); //~');
  const [edge, path] = check(files, NO_INFRA);
  expect(edge.message).toBe('`core` may not depend on `store-pg`: core → util → store-pg.');
  expect(edge.trace.map(({ file, line }) => `${file}:${line}`)).toEqual(['util/Cargo.toml:8', 'ultrarust.toml:4']);
  expect(path.message).toBe('`core` may not use `store_pg::Pool`, which `util::Pool` leads to.');
  check(files, layer('from = "core"\nonly = ["util"]'));
  expect(findingsOf('layer_violation', files, layer('from = "core"\nonly = ["util", "store-*"]'))).toEqual([]);
});

test('a dev-dependency counts only with `tests = true`', () => {
  check(crates('[dev-dependencies]\nutil = { path = "../util" }'), NO_INFRA);
  check(crates('[dev-dependencies]\nutil = { path = "../util" } #~'), `${NO_INFRA}\ntests = true`);
});

const locked = (name, dependencies, source = 'source = "registry+https://example.com/index"') =>
  `[[package]]\nname = "${name}"\nversion = "0.1.0"\n${source}\ndependencies = ${JSON.stringify(dependencies)}\n`;

test('`deny` looks behind crates from a registry, and `only` does not', () => {
  const files = { 'Cargo.toml': manifest('app', '[dependencies]\nclient = "0.1" #~'), 'src/lib.rs': '' };
  const withLock = {
    ...files,
    'Cargo.lock': locked('app', ['client'], '') + locked('client', ['tokio']) + locked('tokio', []),
  };
  const noTokio = layer('from = "app"\ndeny = ["tokio"]');
  expect(check(withLock, noTokio)[0].message).toBe('`app` may not depend on `tokio`: app → client → tokio.');
  expect(findingsOf('layer_violation', withLock, layer('from = "app"\nonly = ["client"]'))).toEqual([]);
  const [subject] = subjectsOf({ ...files, 'ultrarust.toml': noTokio });
  expect(checkModules(subject).notices).toEqual([expect.stringContaining('There is no Cargo.lock')]);
});

test("`only` judges a member's dependency, though an allowed crate from a registry has it too", () =>
  check(
    {
      'Cargo.toml': workspaceManifest(['core', 'util']),
      ...member('core', 'domain', '[dependencies]\nclient = "0.1"\nutil = { path = "../util" } #~'),
      ...member('util', 'shared', '[dependencies]\ntokio = "0.1"'),
      'Cargo.lock': [
        locked('core', ['client', 'util'], ''),
        locked('util', ['tokio'], ''),
        locked('client', ['tokio']),
        locked('tokio', []),
      ].join(''),
    },
    layer('from = "core"\nonly = ["client", "util"]\ndeny = ["openssl"]'),
  ));

test('a layer that says nothing, or has a malformed selector, is refused', () => {
  expect(() => check('', layer('from = "app"'))).toThrow(/ultrarust.toml:2: .*needs `only` or `deny`/);
  expect(() => check('', layer('from = "app"\ndeny = ["app/db"]'))).toThrow(/ultrarust.toml:4: .*must be "tag:NAME"/);
});
