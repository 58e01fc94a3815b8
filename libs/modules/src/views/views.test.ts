import { loadWorkspace } from '@ultrarust/cargo';
import { Sources } from '@ultrarust/syntax';
import { manifest, scratchDir, workspaceManifest } from '@ultrarust/testing';
import { describe, expect, test } from 'vitest';
import { Build } from './build';
import { ModuleGraph } from './graph-view';
import { packageView } from './package-view';
import { treeView } from './tree-view';

const LINUX = 'x86_64-unknown-linux-gnu';
const WINDOWS = 'x86_64-pc-windows-msvc';
const ITEMS = { types: true, traits: true, fns: true };

/** `options` holds both what to build and what to show. */
function open(files, options) {
  const given = typeof files === 'string' ? { 'src/lib.rs': files } : files;
  const workspace = loadWorkspace(scratchDir({ 'Cargo.toml': manifest('app'), ...given }));
  const crates = workspace.members.filter(({ name }) => options.packages?.includes(name) ?? true);
  const choice = { crates, features: [], defaultFeatures: true, target: LINUX, ...options };
  return [new Build(workspace, new Sources(workspace), choice), { modules: true, uses: true, ...options }];
}

function entries(files, options = {}) {
  const below = ({ children }) => children.flatMap((child) => [child, ...below(child)]);
  return treeView(...open(files, options)).roots.flatMap(below);
}

const short = (path) => path.replace(/^app::/, '');
const paths = (files, options) => entries(files, options).map(({ path }) => short(path));
const usesIn = ({ edges }) =>
  edges.filter(({ kind }) => kind === 'uses').map(({ from, to }) => `${short(from)} -> ${short(to)}`);
const uses = (files, options = {}) => usesIn(new ModuleGraph(...open(files, options)).view());

describe('cfg', () => {
  const FEATURES = {
    'Cargo.toml': manifest(
      'app',
      `[dependencies]
       log = { version = "1", optional = true }
       serde = { version = "1", optional = true }
       [features]
       default = ["std"]
       std = ["alloc", "log?/std"]
       alloc = []
       loud = ["log/std"]
       save = ["dep:serde"]`,
    ),
    'src/lib.rs': ['std', 'alloc', 'loud', 'log', 'save', 'serde']
      .map((name) => `#[cfg(feature = "${name}")] mod ${name} {}`)
      .join('\n'),
  };

  test.each([
    [{}, ['alloc', 'std']],
    [{ defaultFeatures: false }, []],
    [{ defaultFeatures: false, features: ['loud'] }, ['log', 'loud']],
    [{ defaultFeatures: false, features: ['app/save'] }, ['save']],
    [{ allFeatures: true }, ['alloc', 'log', 'loud', 'save', 'std']],
  ])('features close over the manifest: %j', (options, expected) => {
    expect(paths(FEATURES, options)).toEqual(expected);
  });

  test('an unknown feature is an error', () => {
    expect(() => paths(FEATURES, { features: ['aloc'] })).toThrow('Did you mean `alloc`?');
  });

  test('a selected package turns on the features of another', () => {
    const files = {
      'Cargo.toml': workspaceManifest(['app', 'top']),
      'app/Cargo.toml': manifest('app', '[features]\nextra = []'),
      'app/src/lib.rs': '#[cfg(feature = "extra")] mod extra {}',
      'top/Cargo.toml': manifest('top', '[dependencies]\napp = { path = "../app", features = ["extra"] }'),
      'top/src/lib.rs': '',
    };
    expect(paths(files)).toEqual(['extra']);
    expect(paths(files, { packages: ['app'] })).toEqual([]);
  });

  test('a target picks paths, files and branches', () => {
    const files = {
      'src/lib.rs': `
        #[cfg_attr(windows, path = "win.rs")] mod sys;
        mod only_unix;
        mod inline { #![cfg(windows)] }
        #[cfg_attr(unix, cfg(any()))] mod not_unix {}
        cfg_if::cfg_if! { if #[cfg(unix)] {} else if #[cfg(target_pointer_width = "64")] { mod second {} } else { mod third {} } }
        cfg_select! { windows => { mod first_arm {} } _ => { mod last_arm {} } }`,
      'src/sys.rs': 'mod usual {}',
      'src/win.rs': 'mod win {}',
      'src/only_unix.rs': '#![cfg(unix)]',
    };
    expect(paths(files)).toEqual(['last_arm', 'only_unix', 'sys', 'sys::usual']);
    expect(paths(files, { target: WINDOWS })).toEqual(['first_arm', 'inline', 'not_unix', 'second', 'sys', 'sys::win']);
    expect(paths(files, { target: 'wasm32-unknown-unknown' })).toEqual([
      'last_arm',
      'not_unix',
      'sys',
      'sys::usual',
      'third',
    ]);
  });

  test("the crate's own wrappers add their cfg", () => {
    const source = `
      macro_rules! on_unix { ($($item:item)*) => { $( #[cfg(unix)] #[doc = ""] $item )* } }
      macro_rules! wide_unix { ($($item:item)*) => { #[cfg(target_pointer_width = "64")] on_unix! { $($item)* } } }
      macro_rules! when { (#![$meta:meta] $($item:item)*) => { $( #[cfg($meta)] $item )* } }
      on_unix! { mod a {} }
      wide_unix! { mod b {} }
      when! { #![windows] mod c {} }`;
    expect(entries(source).map(({ name, attributes }) => [name, ...attributes])).toEqual([
      ['a', '#[cfg(unix)]'],
      ['b', '#[cfg(target_pointer_width = "64")]', '#[cfg(unix)]'],
    ]);
    expect(paths(source, { target: WINDOWS })).toEqual(['c']);
  });

  test('a mounting macro gives its modules their cfg and visibility', () => {
    const files = {
      'Cargo.toml': manifest('app', '[dependencies]\ndirmod = "0.1"'),
      'src/lib.rs': 'mod os;',
      'src/os/mod.rs': 'dirmod::os!(pub);',
      'src/os/linux.rs': '',
      'src/os/windows.rs': '',
    };
    expect(entries(files).map(({ path, visibility }) => `${visibility} ${path}`)).toEqual([
      'pub(crate) app::os',
      'pub app::os::linux',
    ]);
  });

  test('tests are compiled only under cfg(test)', () => {
    const source = '#[cfg(test)] mod tests { #[test] fn works() {} fn helper() {} } #[test] fn loose() {}';
    expect(paths(source, ITEMS)).toEqual([]);
    expect(paths(source, { cfgTest: true })).toEqual(['tests']);
    expect(paths(source, { cfgTest: true, tests: true })).toEqual(['loose', 'tests', 'tests::works']);
  });

  test('a missing file is a problem only where it is compiled', () => {
    const problems = (target) => treeView(...open('#[cfg(windows)] mod gone;', { target })).problems;
    expect(problems(LINUX)).toEqual([]);
    expect(problems(WINDOWS)).toEqual(['src/lib.rs:1: `mod gone;` has no file.']);
  });
});

describe('tree', () => {
  test('members hang under their type, wherever the impl is', () => {
    const source = `
      pub mod a { pub struct S; impl S { pub const fn new() {} } }
      mod b { use crate::a::S as T; impl Iterator for T { type Item = u8; fn next() {} } pub unsafe trait U { fn hidden(); } }`;
    expect(
      entries(source, ITEMS).map(({ keyword, path, visibility }) => `${keyword} ${short(path)}: ${visibility}`),
    ).toEqual([
      'mod a: pub',
      'struct a::S: pub',
      'type a::S::Item: pub',
      'const fn a::S::new: pub',
      'fn a::S::next: pub',
      'mod b: pub(crate)',
      'unsafe trait b::U: pub',
    ]);
    expect(paths(source, { fns: true })).toEqual(['a', 'b']);
  });

  test('an impl finds its type in a file that two cfg variants mount', () => {
    const files = {
      'src/lib.rs': '#[cfg(unix)] pub mod a; #[cfg(not(unix))] mod a; impl crate::a::S { fn f() {} }',
      'src/a.rs': 'pub struct S;',
    };
    expect(paths(files, ITEMS)).toEqual(['a', 'a::S', 'a::S::f']);
  });

  test('visibility is that in effect', () => {
    const source = 'mod a { pub(super) mod b { pub(super) mod c { pub(in crate::a) mod d {} mod e {} } } }';
    expect(entries(source).map(({ visibility }) => visibility)).toEqual([
      'pub(crate)',
      'pub(crate)',
      'pub(super)',
      'pub(in crate::a)',
      'pub(self)',
    ]);
  });

  test('included files and one-rule macros add their items', () => {
    const files = {
      'src/lib.rs':
        'macro_rules! make { ($name:ident) => { struct Fixed; struct $name; } } make!(Given); include!("more.rs");',
      'src/more.rs': 'fn more() {}',
    };
    expect(paths(files, ITEMS)).toEqual(['Fixed', 'more']);
  });

  test('depth counts from each focus', () => {
    const source = 'mod a { mod b { mod c { mod d {} } } mod x { mod y {} } mod z {} } mod other {}';
    expect(paths(source, { maxDepth: 1 })).toEqual(['a', 'other']);
    expect(paths(source, { focusOn: 'app::a::{b, x}', maxDepth: 1 })).toEqual([
      'a',
      'a::b',
      'a::b::c',
      'a::x',
      'a::x::y',
    ]);
    expect(paths(source, { focusOn: 'crate::a::*', maxDepth: 0 })).toEqual(['a', 'a::b', 'a::x', 'a::z']);
    expect(() => paths(source, { focusOn: 'crate::otter' })).toThrow('Did you mean `other`?');
  });
});

describe('graph', () => {
  const SOURCE = `
    pub mod a { pub fn f() { crate::Thing::new(); } pub mod deep { pub const N: u8 = crate::c::N; } }
    pub mod b { pub struct Thing; impl Thing { pub fn new() { std::process::id(); } } }
    pub mod c { pub const N: u8 = 1; #[cfg(windows)] fn g() { crate::a::f() } }
    pub use b::Thing;`;

  test('edges lead to definitions, from the nearest thing shown', () => {
    expect(uses(SOURCE)).toEqual(['app -> b', 'a -> b', 'a::deep -> c']);
    expect(uses(SOURCE, { maxDepth: 1, sysroot: true })).toEqual(['app -> b', 'a -> b', 'a -> c', 'b -> extern std']);
    expect(uses(SOURCE, ITEMS)).toEqual(['app -> b::Thing', 'a::deep -> c', 'a::f -> b::Thing::new']);
    expect(uses(SOURCE, { focusOn: 'crate::{a, c}' })).toEqual(['a::deep -> c']);
  });

  test('a cycle counts only in a build that has it', () => {
    const cycles = (target) => new ModuleGraph(...open(SOURCE, { target })).cycles().cycles;
    expect(cycles(LINUX)).toEqual([]);
    expect(cycles(WINDOWS).map((steps) => steps.map(({ from, used }) => `${from}: ${used}`))).toEqual([
      ['app::a: app::c::N', 'app::c: app::a::f'],
    ]);
  });

  test('a variant that is not compiled gets no edge', () => {
    const source = `
      #[cfg(unix)] mod u { pub struct T; } #[cfg(windows)] mod w { pub struct T; }
      mod sys { #[cfg(unix)] pub use crate::u::T; #[cfg(windows)] pub use crate::w::T; }
      mod user { fn f(_: crate::sys::T) {} }`;
    expect(uses(source)).toEqual(['sys -> u', 'user -> u']);
  });

  test('an import and an item may be variants of each other under wrappers', () => {
    const source = `
      macro_rules! on_unix { ($($item:item)*) => { $( #[cfg(unix)] $item )* } }
      macro_rules! elsewhere { ($($item:item)*) => { $( #[cfg(not(unix))] $item )* } }
      mod real { pub fn run() {} }
      mod facade { on_unix! { pub use crate::real::run; } elsewhere! { pub fn run() {} } }
      mod user { fn f() { crate::facade::run() } }`;
    expect(uses(source).filter((edge) => edge.startsWith('user'))).toEqual(['user -> real']);
  });

  test('the use of what a macro declares is an edge to its module', () => {
    expect(uses('mod a { other::declare!(Made); } mod b { use crate::a::Made; }')).toEqual(['b -> a']);
  });

  test('packages depend on what the build turns on', () => {
    const dependencies = `
      [dependencies]
      log = "1"
      a = { path = "../a", optional = true }
      [target.'cfg(windows)'.dependencies]
      b = { path = "../b" }
      [dev-dependencies]
      c = { path = "../c" }`;
    const names = ['app', 'a', 'b', 'c'];
    const files = Object.fromEntries([
      ['Cargo.toml', workspaceManifest(names)],
      ...names.map((name) => [`${name}/Cargo.toml`, manifest(name, name === 'app' ? dependencies : '')]),
      ...names.map((name) => [`${name}/src/lib.rs`, '']),
    ]);
    const edges = (options) => usesIn(packageView(...open(files, options)));
    expect(edges({ externs: true })).toEqual(['app -> extern log']);
    expect(edges({ features: ['a'], target: WINDOWS, cfgTest: true })).toEqual(['app -> a', 'app -> b', 'app -> c']);
  });
});
