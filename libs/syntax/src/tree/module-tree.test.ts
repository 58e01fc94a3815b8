import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { relativePath } from '@ultrarust/core';
import { expect, test } from 'vitest';
import { modulePath } from '..';
import { openCrate } from '../syntax.support';

const empty = (...paths) => Object.fromEntries(paths.map((path) => [path, '']));

function mounts(files) {
  const { sources, crate } = openCrate(files);
  return sources.of(crate).files.map(({ file, module }) => `${modulePath(module)} ${file.name}`);
}

function unresolved(files) {
  const { sources, crate } = openCrate(files);
  return sources
    .of(crate)
    .trees.flatMap((tree) => tree.unresolved.map(({ declaration, problem }) => `${declaration.name} ${problem}`));
}

test('an awkward layout mounts exactly the files that rustc reads', () => {
  const { root, sources, crate } = openCrate({
    'src/lib.rs': `
      mod a; mod folder; mod r#move;
      mod inline { mod deep; #[path = "other.rs"] mod renamed; }
      #[path = "elsewhere"] mod moved { mod child; }
      #[path = "../shared/util.rs"] mod util;
      #[macro_use] mod macros;
      mod caller;
      include!("parts/included.rs");
      const TABLE: [u8; 1] = include!("table.in");
      fn f() { #[path = "local.rs"] mod local; }`,
    'src/a.rs':
      'mod b; #[path = "beside.rs"] mod beside; mod inner { mod c; #[path = "d2.rs"] mod d; } #[path = "up"] mod up { mod e; }',
    'src/folder/mod.rs': 'mod leaf;',
    'shared/util.rs': 'mod sibling;',
    'src/parts/included.rs': 'mod next_door;',
    'src/table.in': '[1]',
    'src/macros.rs': `
      macro_rules! fixed { () => { mod from_macro; } }
      macro_rules! each { ($($name:ident),*) => { $(mod $name;)* } }
      macro_rules! wrap { ($($item:item)*) => { $($item)* } }
      macro_rules! nest { ($name:ident { $($item:item)* }) => { mod $name { $($item)* } } }
      macro_rules! derive_for { ($name:ident) => { struct $name; } }`,
    'src/caller.rs':
      'fixed!(); each!(one, two); wrap! { mod wrapped; } nest!(outer { mod nested; }); derive_for!(decoy);',
    ...empty(
      'src/move.rs',
      'src/a/b.rs',
      'src/beside.rs',
      'src/a/inner/c.rs',
      'src/a/inner/d2.rs',
      'src/up/e.rs',
      'src/folder/leaf.rs',
    ),
    ...empty(
      'src/inline/deep.rs',
      'src/inline/other.rs',
      'src/elsewhere/child.rs',
      'shared/sibling.rs',
      'src/parts/next_door.rs',
      'src/local.rs',
    ),
    ...empty(
      'src/caller/from_macro.rs',
      'src/caller/one.rs',
      'src/caller/two.rs',
      'src/caller/wrapped.rs',
      'src/caller/outer/nested.rs',
    ),
    ...empty(
      'src/b.rs',
      'src/a/beside.rs',
      'shared/util/sibling.rs',
      'src/next_door.rs',
      'src/macros/from_macro.rs',
      'src/caller/decoy.rs',
    ),
  });
  execFileSync('rustc', ['--edition=2021', '--crate-type=lib', '--emit=dep-info=lib.d', '-Awarnings', 'src/lib.rs'], {
    cwd: root,
  });
  const read = readFileSync(join(root, 'lib.d'), 'utf8').split('\n')[0].split(' ').slice(1);
  expect(sources.of(crate).files.map(({ file }) => file.name)).toEqual(
    read.map((path) => relativePath(root, join(root, path))).sort(),
  );
});

test('every cfg is followed at once', () => {
  expect(
    mounts({
      'src/lib.rs': `
        #[cfg_attr(unix, path = "unix.rs")] #[cfg_attr(windows, path = "win.rs")] mod sys;
        cfg_if::cfg_if! { if #[cfg(a)] { mod x; } else { #[path = "y.rs"] mod x; } }
        cfg_select! { unix => { mod z; } _ => {} }`,
      ...empty('src/unix.rs', 'src/win.rs', 'src/x.rs', 'src/y.rs', 'src/z.rs'),
    }),
  ).toEqual([
    'app src/lib.rs',
    'app::sys src/unix.rs',
    'app::sys src/win.rs',
    'app::x src/x.rs',
    'app::x src/y.rs',
    'app::z src/z.rs',
  ]);
});

test('a module is unresolved only where rustc would look for it', () => {
  expect(
    unresolved({
      'src/lib.rs': `
        mod gone; mod twice; #[cfg(windows)] mod platform; #[path = "no.rs"] mod pathed;
        macro_rules! wrap { ($($i:item)*) => { $($i)* } }
        wrap! { mod wrapped; }
        #[cfg(any())] mod disabled;
        #[cfg_attr(unix, path = "unix.rs")] mod sys;
        macro_rules! nest { ($n:ident { $($i:item)* }) => { mod $n { $($i)* } } }
        nest!(outer { mod elsewhere; });
        foreign! { mod maybe; }
        fn f() { quote! { mod generated; }; }
        macro_rules! unused { () => { mod never; } }`,
      ...empty('src/twice.rs', 'src/twice/mod.rs', 'src/unix.rs'),
    }),
  ).toEqual(['gone missing', 'twice ambiguous', 'platform missing', 'pathed missing', 'wrapped missing']);
});

test('modules, includes, macros and links that lead to themselves come to an end', () => {
  const { root, sources, crate } = openCrate({
    'src/lib.rs':
      '#[path = "lib.rs"] mod me; include!("lib.rs"); macro_rules! m { () => { mod n { m!(); } } } m!(); mod round;',
    'src/round/mod.rs': 'mod round;',
  });
  symlinkSync('.', join(root, 'src/round/round'));
  expect(sources.of(crate).files.map(({ file }) => file.name)).toEqual(['src/lib.rs', 'src/round/mod.rs']);
});

test('a file that cannot be read is an error, and the rest is read', () => {
  const { sources, crate } = openCrate({
    'src/lib.rs': 'mod a; mod b;',
    'src/a.rs': Buffer.from('// é', 'latin1'),
    'src/b.rs': '',
  });
  const { errors, files } = sources.of(crate);
  expect(errors).toEqual([expect.stringMatching(/^src\/a.rs:1: the file is not valid UTF-8/)]);
  expect(files.map(({ file }) => file.name)).toEqual(['src/b.rs', 'src/lib.rs']);
});

test('test code is known by its target, its module or its item', () => {
  const { sources, crate } = openCrate({
    'src/lib.rs': '#[cfg(test)] mod checks; mod both; mod inner;',
    'tests/it.rs': '#[path = "../src/both.rs"] mod both;',
    'src/inner.rs': '#![cfg(test)]',
    ...empty('src/checks.rs', 'src/both.rs'),
  });
  const testFiles = sources.of(crate).files.filter((mounted) => mounted.isTestCode(mounted.file.tree.root));
  expect(testFiles.map(({ file }) => file.name)).toEqual(['src/checks.rs', 'src/inner.rs', 'tests/it.rs']);
});
