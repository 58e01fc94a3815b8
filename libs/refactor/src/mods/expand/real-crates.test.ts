import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { relativePath } from '@ultrarust/core';
import { manifest } from '@ultrarust/testing';
import { beforeAll, expect, test, vi } from 'vitest';
import { applyPlan } from '../../apply/apply';
import { openForRefactoring, reopen } from '../../refactor.support';
import { planModsExpand } from './plan';

// dirmod is not here: no version of it builds with a current compiler.
const DEPENDENCIES = `
[dependencies]
automod = "=1.0.17"
export-magic = "=0.3.6"
mod_interface = { version = "=0.67.1", features = ["enabled"] }
[build-dependencies]
proc_use = "=0.2.1"`;

const layer = (prefix) => `
  mod private { ${['Own', 'Orphan', 'Exposed', 'Prelude'].map((level) => `pub struct ${prefix}${level};`).join(' ')} }
  mod_interface::mod_interface! {
    own use ${prefix}Own; orphan use ${prefix}Orphan; exposed use ${prefix}Exposed; prelude use { ${prefix}Prelude };
  }`;

const FILES = {
  'Cargo.toml': manifest('app', DEPENDENCIES),
  'build.rs': `fn main() {
    let out = std::path::PathBuf::from(std::env::var("OUT_DIR").unwrap());
    proc_use::UseBuilder::new()
      .use_glob("src/util/**/*.rs", "*".into())
      .mod_file_alias("extra/far.rs".into(), "near")
      .write_to_file_all(out.join("mods.rs"));
  }`,
  'src/lib.rs': `
    #[macro_use] extern crate export_magic;
    pub mod auto; mod imports { pub struct Imported; } pub mod face; pub mod built; pub mod probes;
    #[cfg(test)] mod checks;
    x!(shown); xp!(hidden); x!(plain);`,
  'src/plain.rs': 'ix!(); pub struct Bare;',
  'src/checks.rs': '',
  'src/auto/mod.rs': 'use automod::dir as all; all!(pub "src/auto");',
  'src/auto/plain.rs': 'pub struct Plain; mod child;',
  'src/auto/plain/child.rs': '',
  'src/auto/1-odd.rs': 'pub struct Odd; mod sub { mod beside; }',
  'src/auto/sub/beside.rs': '',
  'src/shown.rs': 'ix!(); pub struct Shown(Imported, Hidden);',
  'src/hidden.rs': 'pub struct Hidden;',
  'src/built.rs': 'include!(concat!(env!("OUT_DIR"), "/mods.rs")); pub struct Built(Tool, Deep, near::Far);',
  'src/util/tool.rs': 'pub struct Tool;',
  'src/util/more/deep.rs': 'pub struct Deep;',
  'extra/far.rs': 'pub struct Far;',
  'src/face.rs': `
    mod private { pub struct Everywhere; }
    pub mod reused; pub mod taken;
    mod_interface::mod_interface! { layer child; reuse reused; use super::taken; orphan mod micro; use Everywhere; }`,
  'src/face/child.rs': layer('C'),
  'src/face/reused.rs': layer('R'),
  'src/face/taken.rs': layer('T'),
  'src/face/micro.rs': 'pub struct Micro;',
  'src/probes.rs': '',
  'src/lost.rs': '',
  'src/auto/folder/mod.rs': '',
  'src/face/lost.rs': '',
};

const NAMES = [
  ...['C', 'R', 'T'].flatMap((prefix) => ['Own', 'Orphan', 'Exposed', 'Prelude'].map((level) => prefix + level)),
  ...['Everywhere', 'micro::Micro', 'child::COwn', 'taken::TOwn'],
];
const PROBES = [
  ...['auto::plain::Plain', 'auto::_1_odd::Odd', 'Shown', 'Hidden', 'Bare', 'Tool', 'auto::Plain'],
  ...['', 'own::', 'orphan::', 'exposed::', 'prelude::'].flatMap((level) =>
    NAMES.map((name) => `face::${level}${name}`),
  ),
].map((path) => `crate::${path}`);

let opened = {};
const cargo = (...options) =>
  execFileSync('cargo', ['check', '--quiet', '--all-targets', ...options], {
    cwd: opened.root,
    encoding: 'utf8',
    stdio: 'pipe',
  });

/** The probes that rustc cannot resolve. */
function refusedByRustc() {
  writeFileSync(
    join(opened.root, 'src/probes.rs'),
    PROBES.map((path, index) => `type P${index} = ${path};`).join('\n'),
  );
  let output = '';
  try {
    cargo('--message-format=short');
  } catch (error) {
    output = error.stderr;
  }
  const errors = [...output.matchAll(/^(\S+?):(\d+):\d+: error/gm)];
  expect(errors.filter(([, file]) => !file.endsWith('probes.rs')).map(([text]) => text)).toEqual([]);
  return PROBES.filter((_, index) => errors.some(([, , line]) => Number(line) === index + 1));
}

let refused = [];
let read = [];

beforeAll(() => {
  opened = openForRefactoring(FILES);
  // The refactoring's own cargo runs then share this build.
  vi.stubEnv('CARGO_TARGET_DIR', join(opened.root, 'target'));
  vi.stubEnv('CARGO_PROFILE_DEV_DEBUG', '0');
  opened.source = opened.session.sources.of(opened.session.workspace.members[0]);
  cargo();
  const deps = join(opened.root, 'target/debug/deps');
  read = readdirSync(deps)
    .filter((name) => /^app-.*\.d$/.test(name))
    .flatMap((name) => [...readFileSync(join(deps, name), 'utf8').matchAll(/^(.*\.rs):$/gm)])
    .map(([, path]) => relativePath(opened.root, resolve(opened.root, path.replaceAll('\\ ', ' '))))
    .filter((path) => !path.startsWith('target/'));
  refused = refusedByRustc();
}, 300_000);

test('the tree has exactly the files that rustc reads through the real macros, and guesses none', () => {
  expect(opened.source.files.map(({ file }) => file.name)).toEqual([...new Set(['build.rs', ...read])].sort());
  expect(
    opened.source.trees.flatMap(({ mounts }) => mounts.flatMap(({ assumedFrom }) => assumedFrom?.macro ?? [])),
  ).toEqual([]);
});

test('a path through them resolves exactly where it does for rustc', () => {
  const mounted = opened.source.files.find(({ file }) => file.name === 'src/probes.rs');
  const resolves = (path) =>
    mounted.resolvePath(path.split('::'), 'type', mounted.file.tree.root).some(({ kind }) => kind === 'item');
  expect(refused).toContain('crate::face::COwn');
  expect(PROBES.filter((path) => !resolves(path))).toEqual(refused);
});

test('after `mods expand` the same paths resolve for rustc, without the four crates', async () => {
  writeFileSync(join(opened.root, 'src/probes.rs'), '');
  const { session, context } = reopen(opened.root);
  const plan = planModsExpand(session, session.workspace.members);
  expect(plan.summary).toEqual([
    'app: expands 11 calls: automod::dir! (1), mod_interface::mod_interface! (4), proc_use (1), export_magic::x! (2), export_magic::xp! (1), export_magic::ix! (2).',
    '  Left for you: remove the dependency `automod` at Cargo.toml:8.',
    '  Left for you: remove the dependency `export-magic` at Cargo.toml:9.',
    '  Left for you: remove the dependency `mod_interface` at Cargo.toml:10.',
    '  Left for you: remove the uses of `proc_use`, as in build.rs, and then the dependency at Cargo.toml:12.',
  ]);
  await applyPlan(plan, context);
  expect(opened.read('src/plain.rs')).toContain('#[allow(unused_imports)]\nuse crate::imports::*;');
  writeFileSync(join(opened.root, 'Cargo.toml'), manifest('app'));
  rmSync(join(opened.root, 'build.rs'));
  expect(refusedByRustc()).toEqual(refused);
});
