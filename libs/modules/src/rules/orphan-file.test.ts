import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { modulePath } from '@ultrarust/syntax';
import { manifest, workspaceManifest } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { findingsOf, subjectsOf } from '../modules.support';
import { orphansOf } from '../orphans';

const empty = (...paths) => Object.fromEntries(paths.map((path) => [path, '']));
const check = (files, policy) => findingsOf('orphan_file', files, policy);
const summary = (findings) => findings.map(({ file, line, fix }) => `${file}:${line} ${fix}`);

test('a file that no target mounts is an orphan, and the fix says where it would go', () => {
  const files = {
    'src/lib.rs': 'mod net; #[cfg(test)] mod tests;',
    ...empty(
      'src/net.rs',
      'src/net/old.rs',
      'src/x/mod.rs',
      'src/a copy.rs',
      'src/tests/mod.rs',
      'src/tests/forgotten.rs',
    ),
  };
  expect(summary(check(files))).toEqual([
    'src/a copy.rs:1 Delete the file, or give it a name that a module can have and declare it.',
    'src/net/old.rs:1 Add `mod old;` to src/net.rs, or delete the file.',
    'src/tests/forgotten.rs:1 Add `mod forgotten;` to src/tests/mod.rs, or delete the file.',
    'src/x/mod.rs:1 Add `mod x;` to src/lib.rs, or delete the file.',
  ]);
});

test('data, other packages, other targets and linked files are no orphans', () => {
  const files = {
    'Cargo.toml': manifest('app', '[lib]\npath = "lib.rs"'),
    'lib.rs':
      '#[doc = include_str!("doc.rs")] mod link; const T: &str = include_str!("template.rs"); #[cfg(windows)] mod win;',
    'fuzz/Cargo.toml': manifest('fuzz'),
    ...empty(
      'doc.rs',
      'template.rs',
      'real.rs',
      'win.rs',
      'build.rs',
      'src/bin/tool.rs',
      'fuzz/src/lib.rs',
      'tests/ui/bad.rs',
      'win/test_data/input.rs',
      'target/out.rs',
    ),
  };
  const [{ crate, sources, workspace }] = subjectsOf({ ...files, 'link.rs': '' });
  rmSync(join(crate.dir, 'link.rs'));
  symlinkSync('real.rs', join(crate.dir, 'link.rs'));
  expect(orphansOf({ workspace, crate, sources, source: sources.of(crate) })).toEqual([]);
});

test('a file that only another member mounts is no orphan', () => {
  const files = {
    'Cargo.toml': workspaceManifest(['a', 'b']),
    'a/Cargo.toml': manifest('a'),
    'b/Cargo.toml': manifest('b'),
    'b/src/lib.rs': '#[path = "../../a/src/lent.rs"] mod lent;',
    ...empty('a/src/lib.rs', 'a/src/lent.rs', 'a/src/lost.rs'),
  };
  expect(check(files).map(({ file }) => file)).toEqual(['a/src/lost.rs']);
});

test('an orphan hangs under the nearest module above it', () => {
  const [subject] = subjectsOf({ 'src/lib.rs': 'mod net;', ...empty('src/net.rs', 'src/net/old/tcp.rs', 'src/a.rs') });
  expect(orphansOf(subject).map(({ file, parent, declareIn }) => [file, modulePath(parent), declareIn])).toEqual([
    ['src/a.rs', 'app', 'src/lib.rs'],
    ['src/net/old/tcp.rs', 'app::net', undefined],
  ]);
});

test('a file that an unknown macro may mount is a warning at low confidence, in strict only', () => {
  const files = {
    'src/lib.rs': '\ntools::mount!(part);',
    'src/part.rs': 'mod deep;',
    ...empty('src/part/deep.rs', 'src/lost.rs'),
  };
  expect(check(files)).toMatchObject([
    { file: 'src/lost.rs', confidence: 'high' },
    {
      file: 'src/part.rs',
      confidence: 'low',
      toolLevel: 'warn',
      message: 'No `mod` line mounts this file, but a call of `tools::mount!` may: its arguments name the file.',
      trace: [{ file: 'src/lib.rs', line: 2 }],
    },
  ]);
  expect(check(files, 'profile = "recommended"').map(({ file }) => file)).toEqual(['src/lost.rs']);
});

test('a file that a doc test includes is no orphan, but a plain comment mounts nothing', () => {
  const lib = '//! ```\n//! # include!("setup.rs");\n//! ```\n// include!("old.rs");';
  const found = check({ 'src/lib.rs': lib, ...empty('src/setup.rs', 'src/old.rs') });
  expect(found.map(({ file }) => file)).toEqual(['src/old.rs']);
});
