import { execFileSync } from 'node:child_process';
import { manifest } from '@ultrarust/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { applyPlan } from '../../apply/apply';
import { openForRefactoring, snapshot } from '../../refactor.support';
import { BEGIN, END, planOf, region, synced } from './sync.support';

const empty = (...paths) => Object.fromEntries(paths.map((path) => [`src/${path}`, '']));
const rootRegion = (options, ...paths) => synced({ 'src/.mod': options, ...empty(...paths) })['src/lib.rs'];

describe('the lines', () => {
  test('files and folders become private modules, but not targets, data or hidden files', () => {
    const paths = ['b.rs', 'a/mod.rs', 'a/inner.rs', 'main.rs', 'bin/tool.rs', 'data/x.rs', '.#b.rs', 'notes.md'];
    expect(rootRegion('', ...paths)).toBe(region('mod a;', 'mod b;'));
  });

  test('a name wins over its kind, and that over the default', () => {
    const options = `visibility = "pub(crate)"\nexcept = ["old_*", "skip.rs"]
      files = { visibility = "private", reexport = "pub" }\nnames.my_b = { reexport = "none" }`;
    expect(rootRegion(options, 'a.rs', 'my_b.rs', 'c.rs', 'c/d.rs', 'old_e.rs', 'skip.rs')).toBe(
      region('mod a;', 'pub(crate) mod c;', 'mod my_b;', '', 'pub use self::a::*;'),
    );
  });

  test('odd names get `r#` or a `#[path]`', () => {
    expect(synced({ ...empty('x.rs', 'x/.mod', 'x/type.rs', 'x/1-a.rs', 'x/é.rs') })['src/x.rs']).toBe(
      region('#[path = "x/1-a.rs"]', 'mod _1_a;', 'mod r#type;', '#[path = "x/é.rs"]', 'mod é;'),
    );
  });

  test('a module that is declared elsewhere is left to that', () => {
    const lib = '#[cfg(test)]\nmod tests;\n#[path = "b.rs"]\nmod other;\ninclude!("c.rs");\nmod d {}\n';
    const files = { ...empty('.mod', 'a.rs', 'b.rs', 'c.rs', 'd.rs', 'tests.rs', 'cli.rs'), 'src/main.rs': 'mod cli;' };
    expect(synced({ ...files, 'src/lib.rs': lib })).toEqual({ 'src/lib.rs': `${region('mod a;')}\n${lib}` });
  });

  test('a file that is read as text is no module, and no empty region is added', () => {
    expect(
      synced({ ...empty('.mod', 'sample.rs'), 'src/lib.rs': 'const S: &str = include_str!("sample.rs");' }),
    ).toEqual({});
  });

  test('recursion creates parent modules, and a `.mod` below overrides', () => {
    const files = {
      'src/.mod': 'recursive = true\nvisibility = "pub"',
      'src/a/b/.mod': 'visibility = "private"\nparent_file = "name.rs"',
    };
    expect(synced({ ...files, ...empty('a/b/c.rs', 'bin/tool.rs', 'assets/logo.svg') })).toEqual({
      'src/lib.rs': region('pub mod a;'),
      'src/a/mod.rs': region('pub mod b;'),
      'src/a/b.rs': region('mod c;'),
    });
  });

  test("the policy opts folders in, from the crate's folder, and gives defaults", () => {
    const policy = '[package.metadata.ultrarust.mods]\nfolders = ["src/h*"]\nfiles = { visibility = "pub" }';
    expect(synced({ 'Cargo.toml': manifest('app', policy), ...empty('h.rs', 'h/a.rs', 'x/b.rs') })).toEqual({
      'src/h.rs': region('pub mod a;'),
    });
  });

  test('the region of a folder with no file left is emptied', () => {
    expect(synced({ 'src/x/.mod': '', 'src/x.rs': region('mod gone;') })).toEqual({ 'src/x.rs': region() });
  });

  test.each([
    ['os', 'linux.rs', '#[cfg(target_os = "linux")]\nmod linux;'],
    ['family', 'unix.rs', '#[cfg(target_family = "unix")]\nmod unix;'],
    ['feature', 'big_int.rs', '#[cfg(feature = "big-int")]\nmod big_int;'],
    ['suffix', 'net_macos.rs', '#[cfg(target_os = "macos")]\nmod net_macos;'],
    ['suffix', 'net_tests.rs', '#[cfg(test)]\nmod net_tests;'],
    ['suffix', 'net_pool.rs', 'mod net_pool;'],
  ])('cfg by %s for %s', (cfg, file, lines) => {
    const files = { 'Cargo.toml': manifest('app', '[features]\nbig-int = []'), 'src/.mod': `cfg = "${cfg}"` };
    expect(synced({ ...files, ...empty(file) })).toEqual({ 'src/lib.rs': region(lines) });
  });
});

test('a parent module that nothing declares is pointed out', () => {
  expect(planOf(openForRefactoring(empty('lib.rs', 'x/.mod', 'x/a.rs'))).summary).toEqual([
    'src/x/mod.rs (new): adds a. Nothing declares this module yet.',
  ]);
});

test('a new parent module that is declared already is not pointed out', () => {
  const opened = openForRefactoring({ ...empty('x/.mod', 'x/a.rs'), 'src/lib.rs': 'mod x;' });
  expect(planOf(opened).summary).toEqual(['src/x/mod.rs (new): adds a']);
});

describe('the rest of the file', () => {
  const R = region('mod a;');
  test.each([
    ['//! Docs.\n#![allow(unused)] // why\n\nfn   f( ){}', `//! Docs.\n#![allow(unused)] // why\n\n${R}\nfn   f( ){}`],
    ['// Licence.\n\n// About f.\nfn f() {}\n', `// Licence.\n\n${R}\n// About f.\nfn f() {}\n`],
    ['/// Docs.\n\nfn f() {}\n', `${R}\n/// Docs.\n\nfn f() {}\n`],
    ['#!/bin/run\n/*! Docs. */ fn f() {}', `#!/bin/run\n/*! Docs. */\n\n${R}\n fn f() {}`],
    ['//! Docs.', `//! Docs.\n\n${R}`],
    [`const S: &str = "\n${BEGIN}\n";`, `${R}\nconst S: &str = "\n${BEGIN}\n";`],
    ['//! Docs.\r\nfn  f() {}\r\n', `//! Docs.\n\n${R}\nfn  f() {}\n`.replaceAll('\n', '\r\n')],
    [`fn  f() {}\r\n${region('mod b;')}fn g(){}\r\n`, `fn  f() {}\r\n${R}fn g(){}\r\n`],
  ])('is kept: %j', (before, after) => {
    expect(synced({ ...empty('.mod', 'a.rs'), 'src/lib.rs': before })).toEqual({ 'src/lib.rs': after });
  });
});

test.each([
  [{ 'src/lib.rs': `\n${BEGIN}\nmod a;\n` }, 'src/lib.rs:2: this region has no end.'],
  [{ 'src/lib.rs': `${END}\n` }, 'src/lib.rs:1: this marker ends no region.'],
  [{ 'src/lib.rs': region() + region() }, 'src/lib.rs:3: a file can have only one region.'],
  [{ 'src/lib.rs': region().replace('v1', 'v2') }, 'src/lib.rs:1: this region has format v2, which needs a newer'],
  [{ 'src/lib.rs': region().replace('v1', '') }, 'src/lib.rs:1: this marker is damaged.'],
  [{ 'src/lib.rs': `mod m {\n${region()}}` }, 'src/lib.rs:2: a marker must have a line of its own, outside any item.'],
  [{ 'src/lib.rs': region('fn mine() {}') }, 'src/lib.rs:2: this item is in the region'],
  [{ 'src/lib.rs': region('use std::fmt;') }, 'src/lib.rs:2: this item is in the region'],
  [{ 'src/.mod': '\nrecursiv = true' }, 'src/.mod:2: unknown key `recursiv`. Did you mean `recursive`?'],
  [{ 'src/.mod': '[files]\nre_export = "pub"' }, 'src/.mod:2: unknown key `files.re_export`. Did you mean `reexport`?'],
  [{ 'src/.mod': '\ndoc_public = 1' }, 'src/.mod:2: `doc_public` must be true or false.'],
  [{ 'src/.mod': 'visibility = "public"' }, 'src/.mod:1: `visibility` must be one of "private", "pub"'],
  [
    { 'src/.mod': 'novel = 1\nversion = 2' },
    /^src\/.mod:2: `version` must be 1. A later format needs a newer UltraRust.$/,
  ],
  [
    { 'src/.mod': '[names.nett]', 'src/net.rs': '' },
    'src/.mod:1: no module `nett` is synced in this folder. Did you mean `net`?',
  ],
  [{ 'src/.mod': 'from = ["../nowhere/*.rs"]' }, 'src/.mod:1: `../nowhere/*.rs` matches no Rust file.'],
  [{ 'src/.mod': 'cfg = "family"', 'src/unx.rs': '' }, 'src/.mod:1: there is no family `unx`. Did you mean `unix`?'],
  [{ 'src/.mod': 'prelude = true', 'src/prelude.rs': '' }, 'src/.mod:1: `prelude` writes a module `prelude`'],
  [{ 'src/.mod': 'require-match = true' }, 'src/.mod:1: `require-match` needs modules'],
  [
    { 'ultrarust.toml': '[mods.files]\nvisibilty = "pub"' },
    'ultrarust.toml:2: unknown key `mods.files.visibilty`. Did you mean `visibility`?',
  ],
  [
    { ...empty('x/.mod', 'x/a.rs'), 'src/lib.rs': '\nmod x { mod a; }' },
    'src/lib.rs:2: an inline module declares the files of src/x',
  ],
  [empty('a.b.rs'), "src/a.b.rs: `a.b` cannot be a module's name."],
  [empty('self.rs'), "src/self.rs: `self` cannot be a module's name."],
  [empty('x.rs', 'x/mod.rs'), 'src/x.rs and src/x/mod.rs would both be the module `x`.'],
  [empty('x.rs', 'x/mod.rs', 'x/.mod'), 'src/x.rs and src/x/mod.rs are both the same module.'],
  [empty('a-b.rs', 'a_b.rs'), 'src/a-b.rs and src/a_b.rs would both be the module `a_b`.'],
  [empty('a-b.rs', 'a-b/c.rs'), 'src/a-b.rs needs a `#[path]`'],
  [empty('bin/.mod', 'bin/tool.rs'), 'src/bin/.mod: no one module owns this folder'],
])('refuses %j', (files, message) => {
  expect(() => synced({ 'src/.mod': '', ...files })).toThrow(message);
});

test('rustfmt changes no region, in any edition', () => {
  const part = fc.constantFrom('a', 'b', 'B', 'Z', '_', '0', '1', '2', '10', '02', 'é');
  const name = fc.oneof(
    {
      weight: 6,
      arbitrary: fc
        .tuple(fc.constantFrom('a', 'a', 'a', 'o', 'm', 'A', '_a'), fc.array(part, { maxLength: 3 }))
        .map((parts) => parts.flat().join('')),
    },
    {
      weight: 1,
      arbitrary: fc.constantFrom(
        'move',
        'type',
        'async',
        'n',
        's',
        'x_linux',
        'x_windows',
        'y_dragonfly',
        'y_emscripten',
      ),
    },
  );
  const names = fc.uniqueArray(name, { minLength: 25, maxLength: 50, selector: (each) => each.toLowerCase() });
  const styles = ['', 'hard_tabs = true', 'tab_spaces = 2'];
  const options = [
    'reexport = "pub"\ndoc-public = true',
    'prelude = true',
    'namespaces = true\nreexport = "pub"',
    'namespaces = true\nlevel = "layer"',
  ];
  fc.assert(
    fc.property(names, fc.constantFrom(...styles), (modules, style) => {
      const files = options.flatMap((text, index) => [
        [`src/m${index}/.mod`, `${text}\ncfg = "suffix"\nrequire-match = true`],
        ...[...modules, 'z_macos'].map((module) => [`src/m${index}/${module}.rs`, '']),
      ]);
      const text = Object.values(synced({ 'rustfmt.toml': style, ...Object.fromEntries(files) })).join('\n');
      for (const edition of ['2015', '2018', '2021', '2024']) {
        const config = style === '' ? [] : ['--config', style.replaceAll(' ', '')];
        expect(execFileSync('rustfmt', ['--edition', edition, ...config], { input: text, encoding: 'utf8' })).toBe(
          text,
        );
      }
    }),
    { seed: 7, numRuns: 8, endOnFailure: true },
  );
});

describe('with the compiler', () => {
  test('every option gives the paths that it promises, with no warning', async () => {
    const opened = openForRefactoring({
      'src/.mod':
        'visibility = "pub"\nprelude = ["far"]\nfrom = ["../shared/*.rs"]\nnames.inner = { visibility = "private", doc-public = true, reexport = "pub" }',
      'src/lib.rs': '',
      'shared/far.rs': 'pub struct Far;',
      'src/inner.rs': 'pub struct Inner;',
      'src/sys/.mod': 'cfg = "family"\nreexport = "pub"\nrequire-match = true',
      'src/sys/unix.rs': 'pub struct Handle;',
      'src/sys/windows.rs': 'pub struct Handle;',
      'src/face.rs': '//! Not mounted yet.\n',
      'src/face/.mod': 'namespaces = true',
      'src/face/low/.mod': `namespaces = true\nreexport = "pub"\n${['orphan', 'exposed', 'prelude'].map((level) => `names.${level}s.level = "${level}"`).join('\n')}`,
      ...Object.fromEntries(
        ['Own', 'Orphan', 'Exposed', 'Prelude'].map((level) => [
          `src/face/low/${level.toLowerCase()}s.rs`,
          `pub struct ${level};`,
        ]),
      ),
      'src/probes.rs': `pub use crate::{Inner, prelude::Far, sys::Handle};
        pub use crate::face::{Orphan, exposed::Exposed, low::Own, prelude::Prelude};
        // Each of these would be ambiguous if the item rose too far.
        mod decoys { pub struct Orphan; pub struct Exposed; }
        pub mod b { use {self::d::*, crate::face::orphan::*}; mod d { pub use crate::probes::decoys::Orphan; } pub struct B(pub Orphan, pub Exposed); }
        pub mod c { use {self::d::*, crate::face::prelude::*}; mod d { pub use crate::probes::decoys::Exposed; } pub struct C(pub Exposed, pub Prelude); }`,
    });
    await applyPlan(planOf(opened), opened.context);
    expect(opened.read('src/lib.rs')).toContain(
      '#[cfg(any(test, doc))]\npub mod inner;\n#[cfg(not(any(test, doc)))]\nmod inner;\npub mod probes;',
    );
    expect(opened.read('src/sys/mod.rs')).toContain(
      '#[cfg(not(any(target_family = "unix", target_family = "windows")))]\ncompile_error!(',
    );
  });

  test('a namespace takes a module together with a function of the same name', async () => {
    const opened = openForRefactoring({
      'src/.mod': 'namespaces = true\nreexport = "pub"',
      'src/lib.rs': '',
      'src/login.rs': 'pub fn login() {}',
    });
    await applyPlan(planOf(opened), opened.context);
    expect(opened.read('src/lib.rs')).toContain('pub use super::login::{self, *};');
  });

  test.each([
    [
      'a deleted file',
      { 'src/lib.rs': region('mod gone;') },
      /does not compile as it is.*E0583.*mods sync --no-verify/s,
    ],
    [
      'a new file with dead code',
      { 'src/lib.rs': '', 'src/a.rs': 'fn f() {}' },
      /undone.*dead_code.*mods sync --no-verify/s,
    ],
  ])('%s stops it, with advice', async (_, files, message) => {
    const opened = openForRefactoring({ 'src/.mod': '', ...files });
    const before = snapshot(opened.root);
    await expect(applyPlan(planOf(opened), opened.context)).rejects.toThrow(message);
    expect(snapshot(opened.root)).toEqual(before);
  });
});
