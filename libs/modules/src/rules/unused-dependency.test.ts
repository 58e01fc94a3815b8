import { manifest, workspaceManifest } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { unusedDependencyInputs } from '../dependency-use/inputs';
import { expectMarked, findingsOf, subjectsOf } from '../modules.support';

const RULE = 'unused_dependency';

function app(dependencies: string, code: string, more: Record<string, string> = {}): Record<string, string> {
  return { 'Cargo.toml': manifest('app', `[dependencies]\n${dependencies}`), 'src/lib.rs': code, ...more };
}

test('a name in a comment, a string, a variable or the middle of a path is no use', () => {
  const findings = expectMarked(
    RULE,
    app(
      'log = "1" #~\ntime = "1" #~\nurl = "1" #~\nrand = "1" #~\nregex = "1"',
      `// log::info
       use std::{time, time::Duration};
       extern crate rustc_driver as _;
       macro_rules! m { () => { quote!(use #path::runtime;) } } use m as n;
       fn f(url: u8) -> impl Sized + use<> { g("rand", url, std::time::now(), regex::Regex::new()); }`,
    ),
  );
  expect(findings.map(({ confidence }) => confidence)).toEqual(['high', 'high', 'high', 'high']);
  expect(findings[0]?.subject).toBe('app dependencies log');
});

test('a file that no target mounts and no compiler could read hides nothing', () => {
  expectMarked(RULE, app('log = "1" #~', '', { 'tests/data/utf16.rs': 'a\0b\0' }));
});

test.each([
  'use dep;',
  'pub use ::dep as other;',
  'use {std::fmt, dep};',
  'use ::{dep::X};',
  'use r#dep::X;',
  '#[macro_use] extern crate dep;',
  'impl ::dep::T for X {}',
  'fn f(x: &dyn ::dep::T) {}',
  'fn f() { let x = y as dep::Int; }',
  'fn f() -> impl Sized + use<> { dep::g() }',
  '#[derive(dep::X)] struct S;',
  '#[cfg_attr(windows, dep::main)] fn f() {}',
  'struct S { #[serde(with = "dep")] a: u8 }',
  'struct S { #[serde(default = "dep::zero")] a: u8 }',
  'macro_rules! m { ($a:tt) => { $a ::dep::f() } }',
  'html! { <a b={dep::f()}> }',
  '#[cfg(target_os = "haiku")] fn f() { dep::g() }',
  '/// ```\n/// # use dep as d;\n/// ```\nfn f() {}',
  '/// See [`dep`].\nfn f() {}',
  '#[doc = "dep::f()"] fn f() {}',
  'fn broken( { dep::g() ',
])('%s is a use', (code) => {
  expectMarked(RULE, app('dep = "1"\nidle = "1" #~', code));
});

test('renames, and libraries that are not named after their package', () => {
  expectMarked(
    RULE,
    app(
      `json = { package = "serde_json", version = "1" }
       yaml = { package = "serde_yaml", version = "1" } #~
       md-5 = "1"\nxml-rs = "1"\nInflector = "1"\nastral-tokio-tar = "1"\nasync-net = "1" #~
       near = { path = "near" }`,
      'mod xml {} mod net {} use {json::A, md5::B, ::xml::C, inflector::D, tokio_tar::E, net::F, far::G};',
      { 'near/Cargo.toml': manifest('near', '[lib]\nname = "far"'), 'near/src/lib.rs': '' },
    ),
  );
});

test('each kind of dependency counts only where it can be named', () => {
  expectMarked(
    RULE,
    app(
      `in_test = "1"\nonly_build = "1" #~
       [build-dependencies]\nonly_build = "1"\nin_test = "1" #~
       [dev-dependencies]\nin_readme = "1"\nin_ui = "1"
       [target.'cfg(unix)'.dev-dependencies]\nidle = "1" #~`,
      '#![doc = include_str!("../README.md")]',
      {
        'build.rs': 'fn main() { only_build::go() }',
        'tests/a.rs': 'use in_test::X;',
        'tests/ui/fail.rs': 'use in_ui::X;',
        'README.md': '```\nin_readme::f();\n```',
      },
    ),
  );
});

test('what the manifest shows to be wanted', () => {
  expectMarked(
    RULE,
    app(
      `libz-sys = "1"\ngetrandom = "1"\nworkspace-hack = "1"\nfwd = "1"\na = "1"\nb = "1"\nc = "1"\nd-e = "1"\nidle = "1" #~
       opt = { version = "1", optional = true }
       [target.'cfg(any())'.dependencies]\ntied = "1"
       [dev-dependencies]\napp = { path = "." }
       [features]\nx = ["dep:opt", "fwd/std"]
       [package.metadata]\ncargo-shear.ignored = ["a"]\ncargo-udeps.ignore.normal = ["b"]
       [workspace.metadata.cargo-machete]\nignored = ["c"]`,
      '',
    ),
    'modules.used-dependencies = ["d_e"]',
  );
});

test('well-known macros name their own crates', () => {
  const code = '#[derive(facade::Serialize)] struct S; #[derive(pest_derive::Parser)] struct P;';
  expectMarked(RULE, app('facade = "1"\nserde = "1"\npest = "1"\npest_derive = "1"\nthiserror = "1" #~', code));
});

test("the workspace's macros name crates for their callers", () => {
  expectMarked(RULE, {
    'Cargo.toml': workspaceManifest(['app', 'rules', 'derive']),
    'app/Cargo.toml': manifest(
      'app',
      '[dependencies]\nrules.path = "../rules"\nderive.path = "../derive"\nlog = "1"\ninventory = "1"\ninner = "1" #~',
    ),
    'app/src/lib.rs': 'rules::say!(); #[derive(derive::X)] struct S;',
    'rules/Cargo.toml': manifest('rules'),
    'rules/src/lib.rs': `#[macro_export] #[doc(hidden)] macro_rules! say { () => { log::info!() } }
                         macro_rules! own { () => { inner::f() } }`,
    'derive/Cargo.toml': manifest('derive', '[lib]\nproc-macro = true'),
    'derive/src/lib.rs': 'fn f() { quote! { #a ::inventory::submit!() } }',
  });
});

test.each([
  'include!(concat!(env!("OUT_DIR"), "/a.rs"));',
  'tonic::include_proto!("a");',
  'include!("absent.rs");',
  'mod absent;',
])('code that cannot be seen may name anything: %s', (code) => {
  expectMarked(RULE, app('dep = "1"', code));
});

test.each([
  ['dep = { version = "1", features = ["js"] }', ''],
  ['dep = "=1.0.1"', ''],
  ['dep = { version = "1", optional = true }', ''],
  ['# Needed by a derive.\ndep = "1"', ''],
  ['dep = "1"', 'wrap!(dep);'],
  ['dep = "1"', 'use crate::facade::dep::Derive;'],
  ['dep = "1"', 'const CODE: &str = "dep::f()";'],
  ['dep = "1"', 'use unheard_of::X;'],
])('a doubt keeps it from the recommended profile: %s %s', (dependency, code) => {
  expect(findingsOf(RULE, app(dependency, code)).map(({ confidence }) => confidence)).toEqual(['medium']);
  expect(findingsOf(RULE, app(dependency, code), 'profile = "recommended"')).toEqual([]);
});

test('the inputs change with all that the rule reads, and not with the folder', () => {
  const inputs = (dependencies: string, readme = ''): string =>
    JSON.stringify(
      subjectsOf(app(dependencies, '#![doc = include_str!("../README.md")]', { 'README.md': readme })).map(
        unusedDependencyInputs,
      ),
    );
  const variants = [
    inputs('a = "1"'),
    inputs('\na = "1"'),
    inputs('a = "1"', 'a::f()'),
    inputs('a = "1"\n[features]\nx = ["a/y"]'),
    inputs('a = "1"\n[package.metadata.cargo-shear]\nignored = ["a"]\n', 'a::f()'),
  ];
  expect(new Set(variants).size).toBe(variants.length);
  expect(inputs('a = "1"')).toBe(variants[0]);
});
