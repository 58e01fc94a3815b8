import { manifest, workspaceManifest } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { modulePath } from '../..';
import { openCrate } from '../../syntax.support';
import { printLines } from './expansion';

const empty = (...paths) => Object.fromEntries(paths.map((path) => [path, '']));

function open(dependencies, files) {
  const { sources, crate } = openCrate({ 'Cargo.toml': manifest('app', `[dependencies]\n${dependencies}`), ...files });
  const source = sources.of(crate);
  const [tree] = source.trees;
  return {
    tree,
    expansions: tree.expansions.map(({ lines }) => printLines(lines).replaceAll(/\s+/g, ' ')),
    /** A `?` marks a guess. */
    mounts: tree.mounts.slice(1).map(({ module, assumedFrom }) => `${modulePath(module)}${assumedFrom ? '?' : ''}`),
    /** The files that define what `path` names at the end of `file`. */
    resolve(path, file = 'src/lib.rs') {
      const mounted = source.files.find((each) => each.file.name === file);
      const found = mounted.resolvePath(path.split('::'), 'type', mounted.file.tree.root);
      return found.flatMap((each) => (each.kind === 'item' ? [each.file.name] : []));
    },
  };
}

const NEIGHBOURS = empty('src/a.rs', 'src/b/mod.rs', 'src/c.rs', 'src/no_module/d.rs');

test.each([
  ['0.2.0-alpha.1', 'all!()', 'mod a; use a::*; mod b; mod c; use c::*;'],
  ['0.1', 'all!()', 'mod a; mod b; mod c;'],
  ['0.1', 'all!(default pub(crate); priv a, b)', 'mod a; mod b; pub(crate) mod c;'],
  ['0.1', 'all!(default pub use; except a, b)', 'mod c; pub use c::*;'],
  ['0.2.0-alpha.1', 'all!(default file pub use; default dir pub; pub c)', 'mod a; pub use a::*; pub mod b; pub mod c;'],
])('dirmod %s: %s', (version, call, expected) => {
  expect(open(`dirmod = "${version}"`, { 'src/lib.rs': `dirmod::${call};`, ...NEIGHBOURS }).expansions).toEqual([
    expected,
  ]);
});

test.each([
  ['feature!(pub)', '#[cfg(feature = "unix")] pub mod unix;'],
  ['os!()', '#[cfg(target_os = "unix")] mod unix;'],
  [
    'family!(pub use || "no")',
    '#[cfg(target_family = "unix")] mod unix; #[cfg(target_family = "unix")] pub use unix::*; #[cfg(not(any(target_family = "unix")))] compile_error!("no");',
  ],
  [
    'os!(||)',
    '#[cfg(target_os = "unix")] mod unix; #[cfg(not(any(target_os = "unix")))] compile_error!("target_os must be one of \\"unix\\"");',
  ],
])('dirmod by cfg: %s', (call, expected) => {
  const files = { 'src/lib.rs': `dirmod::${call};`, 'src/unix.rs': '' };
  expect(open('dirmod = "0.2.0-alpha.1"', files).expansions).toEqual([expected]);
});

test('a module that a macro makes tells its call, its cfg and its visibility', () => {
  const call = 'dirmod::os!(pub(super))';
  const { tree } = open('dirmod = "0.1"', { 'src/lib.rs': `#[cfg(any(a, b = "c"))] ${call};`, 'src/linux.rs': '' });
  const [{ declaration, presence, visibility }] = tree.root.children;
  expect([presence, visibility]).toEqual(['sometimes', 'crate']);
  expect(declaration.file.tree.text.slice(declaration.item.start, declaration.item.end)).toContain(call);
  expect(declaration.item.madeBy).toEqual({
    macro: 'dirmod::os!',
    visibility: 'pub(super)',
    cfg: ['any(a, b = "c")', 'target_os = "linux"'],
  });
});

test.each([
  ['an import', 'automod = "1"', 'use automod::dir; dir!("src");'],
  ['a renaming import', 'automod = "1"', 'use automod::dir as all; all!("src");'],
  ['a glob', 'automod = "1"', 'use automod::*; dir!("src");'],
  ['a renamed dependency', 'am = { package = "automod", version = "1" }', 'am::dir!("src");'],
  ['#[macro_use]', 'automod = "1"', '#[macro_use] extern crate automod; dir!("src");'],
  ['a re-export', 'automod = "1"', 'mod tools { pub use automod::dir as all; } tools::all!("src");'],
  ['an own macro', 'automod = "1"', 'macro_rules! all { () => { automod::dir!("src"); } } all!();'],
])('a macro is known through %s', (_, dependency, code) => {
  expect(open(dependency, { 'src/lib.rs': code, 'src/a.rs': '' }).mounts).toEqual(['app::a']);
});

test("a macro is known through another member's re-export, even in a cycle of dev-dependencies", () => {
  const { mounts } = open('', {
    'Cargo.toml': workspaceManifest(['app', 'tools']),
    'app/Cargo.toml': manifest('app', '[dependencies]\ntools = { path = "../tools" }'),
    'app/src/lib.rs': 'tools::all!("src");',
    'app/src/a.rs': '',
    'tools/Cargo.toml': manifest(
      'tools',
      '[dependencies]\nautomod = "1"\n[dev-dependencies]\napp = { path = "../app" }',
    ),
    'tools/src/lib.rs': 'pub use automod::dir as all; #[cfg(test)] app::checks!(all);',
  });
  expect(mounts).toEqual(['app::a']);
});

test.each([
  'use export_magic::*; macro_rules! x { ($n:ident) => { struct $n; } } x!(a);',
  '#[macro_use] extern crate export_magic; macro_rules! x { ($n:ident) => { struct $n; } } x!(a);',
  'macro_rules! mod_interface { ($($t:tt)*) => {} } mod_interface! { layer a; }',
])('an own macro of the same name is not that macro: %s', (code) => {
  const { mounts, expansions } = open('export-magic = "0.3"', { 'src/lib.rs': code, 'src/a.rs': '' });
  expect([mounts, expansions]).toEqual([[], []]);
});

test('export-magic: `ix!` brings the names, and the macros, of the root and of `imports`', () => {
  const { mounts, tree, resolve } = open('export-magic = "0.3"', {
    'src/lib.rs': '#[macro_use] mod imports; use imports::*; x!(a); xp!(b); xt!(checks);',
    'src/imports.rs': 'pub(crate) use export_magic::*; pub struct Shared;',
    'src/a.rs': 'x!(inner); crate::ix!();',
    'src/a/inner.rs': 'pub struct Inner;',
    'src/b.rs': 'pub struct B;',
    'src/checks.rs': '',
  });
  expect(mounts).toEqual(['app::imports', 'app::a', 'app::b', 'app::checks', 'app::a::inner']);
  expect(tree.root.children.at(-1).presence).toBe('test');
  expect([resolve('Inner'), resolve('B', 'src/a.rs'), resolve('Shared', 'src/a.rs')]).toEqual([
    ['src/a/inner.rs'],
    ['src/b.rs'],
    ['src/imports.rs'],
  ]);
});

test('mod_interface: attributes and docs go with their lines, and nothing is declared twice', () => {
  const { expansions, mounts, tree } = open('mod_interface = "0.67"', {
    'src/lib.rs': `mod private {} use mod_interface::mod_interface as mi; mi! {
      /// About a.
      #[cfg(feature = "x")] layer a;
      protected mod { #[doc(hidden)] b, c };
    }`,
    ...empty('src/a.rs', 'src/b.rs', 'src/c.rs'),
  });
  expect(mounts).toEqual(['app::a', 'app::b', 'app::c']);
  expect(expansions[0]).toMatch(
    /^\/\/\/ About a. #\[cfg\(feature = "x"\)] pub mod a; #\[doc\(hidden\)] pub mod b; pub mod c;/,
  );
  expect(tree.root.children.find(({ name }) => name === 'a').declaration.item.madeBy.cfg).toEqual(['feature = "x"']);
});

test('proc_use: each output has the lines of its own builder', () => {
  const { expansions } = open('', {
    'build.rs': `fn main() {
      UseBuilder::new().warn_unused().use_glob("src/util/*.rs", "*".into()).write_to_file_all(out.join("one.rs"));
      UseBuilder::new().mod_file_alias("extra/b.rs".into(), "renamed").use_crate("std::fs".into()).write_to_file_mod(out.join("two.rs"));
    }`,
    'src/lib.rs': 'include!(concat!(env!("OUT_DIR"), "/one.rs")); include!(concat!(env!("OUT_DIR"), "/two.rs"));',
    ...empty('src/util/a.rs', 'src/util/deeper/no.rs', 'extra/b.rs'),
  });
  expect(expansions).toEqual(['#[path = "util/a.rs"] mod a; use a::*;', '#[path = "../extra/b.rs"] mod renamed;']);
});

const GENERATED = 'include!(concat!(env!("OUT_DIR"), "/mods.rs"));';

test.each([
  ['names a file', { 'src/lib.rs': 'other::mount!(a);' }, ['app::a?']],
  ['names a folder', { 'src/lib.rs': 'other::mount!("src/days");' }, ['app::one?']],
  ['has no arguments', { 'src/lib.rs': 'other::mount!();' }, ['app::a?']],
  ['names neither', { 'src/lib.rs': 'thread_local!(static A: u8 = 0); other::text!("none");' }, []],
  [
    'is an own one that makes a `mod` of each name',
    { 'src/lib.rs': 'macro_rules! m { ($($n:ident)*) => { $(pub mod $n;)* } } m!(a);' },
    ['app::a'],
  ],
  [
    'includes generated `mod` lines',
    {
      'src/lib.rs': GENERATED,
      'build.rs': 'fn main() { read_dir("src/days"); write!(f, "#[path = {p:?}] mod {n};"); }',
    },
    ['app::one?'],
  ],
  [
    'includes a computed proc_use',
    {
      'src/lib.rs': GENERATED,
      'build.rs': 'fn main() { UseBuilder::new().mod_glob(&pattern).write_to_file_all(out); }',
    },
    ['app::a?', 'app::one?'],
  ],
  [
    'includes other generated code',
    { 'src/lib.rs': GENERATED, 'build.rs': 'fn main() { read_dir("src/days"); write!(f, "const A: u8 = 1;"); }' },
    [],
  ],
])('a call that is not known, and %s', (_, files, expected) => {
  const ofBinaries = {
    'src/main.rs': 'mod cli;',
    ...empty('src/cli.rs', 'src/bin/tool/main.rs', 'src/bin/tool/part.rs'),
  };
  expect(open('', { ...files, ...ofBinaries, ...empty('src/a.rs', 'src/days/one.rs') }).mounts).toEqual(expected);
});
