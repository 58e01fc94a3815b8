import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { relativePath } from '@ultrarust/core';
import { manifest, workspaceManifest } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { openCrate } from './syntax.support';

function footprint(files, prepare = () => {}) {
  const { root, sources, crate } = openCrate({
    'Cargo.toml': workspaceManifest(['app']),
    'app/Cargo.toml': manifest('app'),
    ...files,
  });
  prepare(root);
  const { own, otherCode, data, testFolders, variables } = sources.footprint(crate);
  const names = (paths) => paths.map((path) => relativePath(root, path));
  return {
    own: names(own.rustFiles),
    otherCode: names(otherCode),
    data: names(data),
    testFolders: names(testFolders),
    variables,
  };
}

test('what a crate reaches outside its folder is followed to the end', () => {
  expect(
    footprint({
      'app/src/lib.rs': `
        #![doc = include_str!("../README.md")]
        #[cfg_attr(unix, path = "../../shared/mod.rs")] mod shared;
        include!(concat!(env!("CARGO_MANIFEST_DIR"), "/../gen/table.in"));`,
      'shared/mod.rs': 'mod deep; mod absent;',
      'shared/deep.rs':
        'const KEY: &[u8] = include_bytes!("key.bin"); const V: Option<&str> = option_env!("BUILD_TAG");',
      'gen/table.in': '',
      'app/target/debug/out.rs': '',
      'app/fuzz/Cargo.toml': '',
      'app/fuzz/run.rs': '',
    }),
  ).toEqual({
    own: ['app/src/lib.rs'],
    otherCode: [
      'gen/table.in',
      'shared/absent.rs',
      'shared/absent/mod.rs',
      'shared/deep.rs',
      'shared/deep/mod.rs',
      'shared/mod.rs',
    ],
    data: ['app/README.md', 'shared/key.bin'],
    testFolders: ['app/tests', 'app/benches', 'app/examples'],
    variables: ['BUILD_TAG', 'CARGO_MANIFEST_DIR'],
  });
});

test('a link is followed to the file that git tracks', () => {
  const link = (root) => symlinkSync('../../shared', join(root, 'app/src/linked'));
  expect(footprint({ 'app/src/lib.rs': 'mod linked;', 'shared/mod.rs': '' }, link).otherCode).toEqual([
    'shared/mod.rs',
  ]);
});

test('a test folder that the library uses is part of the library', () => {
  const files = { 'app/src/lib.rs': '#[path = "../tests/util.rs"] mod util;', 'app/tests/util.rs': '' };
  expect(footprint(files).testFolders).toEqual(['app/benches', 'app/examples']);
});

test('what automod lists outside the crate is part of it, since each name becomes a `mod`', () => {
  const files = {
    'app/Cargo.toml': manifest('app', '[dependencies]\nautomod = "1"'),
    'app/src/lib.rs': 'use automod::dir as all; all!(pub "../shared");',
    'shared/a.rs': '',
  };
  expect(footprint(files).otherCode).toEqual(['shared/a.rs']);
});

test('the files of proc_use are part of the library, wherever they are and whether or not they exist', () => {
  const { otherCode, testFolders } = footprint({
    'app/build.rs': `fn main() {
      UseBuilder::new().mod_glob("../shared/*.rs").mod_file("../gone.rs".into()).mod_glob("tests/*.rs").write_to_file_all(out);
    }`,
    'app/src/lib.rs': 'include!(concat!(env!("OUT_DIR"), "/mods.rs"));',
    'shared/a.rs': '',
  });
  expect([otherCode, testFolders]).toEqual([
    ['gone.rs', 'shared/a.rs'],
    ['app/benches', 'app/examples'],
  ]);
});
