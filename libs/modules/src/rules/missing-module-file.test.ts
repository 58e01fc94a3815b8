import { expect, test } from 'vitest';
import { findingsOf } from '../modules.support';

function check(files) {
  return findingsOf('missing_module_file', files).map(({ file, line, fix }) => `${file}:${line} ${fix}`);
}

test('a module with no file, or with two, is reported at its declaration', () => {
  expect(check({ 'src/lib.rs': '\nmod gone;\nmod twice;', 'src/twice.rs': '', 'src/twice/mod.rs': '' })).toEqual([
    'src/lib.rs:2 Create src/gone.rs or src/gone/mod.rs, or remove the declaration.',
    'src/lib.rs:3 Merge them into one.',
  ]);
});

test('a module that a known macro declares is reported at the call', () => {
  expect(check({ 'src/lib.rs': 'mod private {}\nmod_interface! { layer gone; }' })).toEqual([
    'src/lib.rs:2 Create src/gone.rs or src/gone/mod.rs, or remove the declaration.',
  ]);
});

test('a second path is in doubt if only a `--cfg` that is passed by hand selects it', () => {
  const lib = `
    #[cfg_attr(all(unix, in_monorepo), path = "../../shared/a.rs")] mod a;
    #[cfg_attr(windows, path = "win.rs")] mod b;
    #[cfg_attr(feature = "fast", path = "fast.rs")] mod c;
    #[cfg_attr(has_simd, path = "simd.rs")] mod d;
    #[cfg_attr(in_monorepo, path = "shared.rs")] mod has_no_file;`;
  const build = `fn main() {
    println!("cargo:rustc-check-cfg=cfg(in_monorepo, has_simd)");
    println!("cargo:rustc-cfg=has_simd");
  }`;
  const files = {
    'src/lib.rs': lib,
    'build.rs': build,
    'src/a.rs': '',
    'src/b.rs': '',
    'src/c.rs': '',
    'src/d.rs': '',
  };
  const found = (policy) => findingsOf('missing_module_file', files, policy).map(({ confidence }) => confidence);
  expect(found('')).toEqual(['medium', 'high', 'high', 'high', 'high']);
  expect(found('profile = "recommended"')).toEqual(['high', 'high', 'high', 'high']);
});
