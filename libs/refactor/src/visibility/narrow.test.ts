import { spawnSync } from 'node:child_process';
import { manifest, workspaceManifest } from '@ultrarust/testing';
import { describe, expect, it } from 'vitest';
import { applyPlan } from '../apply/apply';
import { openForRefactoring, reopen } from '../refactor.support';
import { planNarrowing } from './narrow';

type Files = Record<string, string>;

/** `«a→b»` marks a visibility that is `a` before and `b` after. */
const MARK = /«(.*?)→(.*?)» /g;
const side = (files: Files, index: 1 | 2): Files =>
  Object.fromEntries(
    Object.entries(files).map(([path, text]) => [
      path,
      text.replace(MARK, (...groups: string[]) => (groups[index] ? `${groups[index]} ` : '')),
    ]),
  );

const twoCrates = (library: string, main: string): Files => ({
  'Cargo.toml': workspaceManifest(['app', 'base']),
  'base/Cargo.toml': manifest('base'),
  'base/src/lib.rs': library,
  'app/Cargo.toml': manifest('app', '[dependencies]\nbase = { path = "../base" }'),
  'app/src/main.rs': main,
});

/** Checks every file against its marks, and that a second run changes nothing. */
async function narrow(files: Files, { workspaceOnly = false, verify = true, only = '' } = {}) {
  const opened = openForRefactoring(side(files, 1), { verify });
  const run = async ({ session, context }: typeof opened) => {
    const crates = session.workspace.members.filter(({ name }) => !only || name === only);
    const plan = planNarrowing(session, { crates, workspaceOnly });
    const written = plan.changes.length > 0 ? await applyPlan(plan, context) : [];
    return { written, summary: plan.summary };
  };
  const { summary } = await run(opened);
  const texts = () => Object.fromEntries(Object.keys(files).map((path) => [path, opened.read(path)]));
  expect(texts()).toEqual(side(files, 2));
  expect((await run(reopen(opened.root, { verify }))).written).toEqual([]);
  expect(texts()).toEqual(side(files, 2));
  return { ...opened, summary };
}

describe('visibility narrow', { timeout: 120_000 }, () => {
  it('predicts paths, interfaces, re-exports, traits, fields and macros with no help from the compiler', async () => {
    const { summary } = await narrow(
      twoCrates(
        `#![warn(unreachable_pub)]
«pub→» mod net {
    «pub→pub(crate)» mod tcp {
        «pub→» fn own() {}
        «pub→pub(super)» fn parent() { own() }
        «pub→pub(crate)» fn root() -> Inferred { Inferred }
        «pub→pub(crate)» struct Inferred;
        pub struct Socket { pub port: u16, «pub→» fd: i32 }
        impl Socket {
            pub fn open() -> Self { super::start(); Self::fresh() }
            «pub→» fn fresh() -> Self { Socket { port: 0, fd: 0 } }
            pub fn raw(&self) -> Raw { Raw(self.fd) }
        }
        pub struct Raw(pub i32);
    }
    «pub→» fn start() { tcp::parent(); crate::start() }
}
pub use net::tcp::{Raw, Socket};
«pub→» use net::tcp::root;
«pub→» fn start() { root(); through_glob(); shapes::pair(); }
«pub→» use globbed::*;
«pub→» mod globbed { «pub→pub(crate)» fn through_glob() {} }
pub mod prelude { pub use crate::shapes::Loud as _; }
pub mod shapes {
    pub trait Loud { fn shout(&self) {} }
    impl Loud for u16 {}
    pub struct Pair(pub u8, pub u8);
    «pub→pub(crate)» fn pair() -> u8 { let pair = Pair(1, 2); pair.0 + pair.1 }
    #[derive(Default)]
    pub struct Options { pub named: u8, pub implied: u8 }
    pub struct Step;
    pub struct Steps;
    impl Iterator for Steps { type Item = Step; fn next(&mut self) -> Option<Step> { Some(Step) } }
    pub trait Bound {}
    pub struct Holder<T>(pub T);
    impl<T: Bound> Holder<T> { pub fn get(&self) {} }
    impl Bound for u8 {}
}
#[doc(hidden)]
pub mod support { pub fn for_macro() {} }
#[macro_export]
macro_rules! call { () => { $crate::support::for_macro() } }
#[no_mangle]
pub extern "C" fn exported() {}
`,
        `use base::prelude::*;
use base::shapes::*;
fn main() {
    let socket = base::Socket::open();
    socket.port.shout();
    let base::Raw(_) = socket.raw();
    let _ = (Pair(1, 2), Options { named: 1, ..Default::default() }, Steps.next(), Holder(1u8).get());
    base::call!();
}
`,
      ),
    );
    expect(summary).toEqual([
      'Narrows 8 items, 3 modules, 2 re-exports, 1 field, 1 method: 9 to private, 1 to pub(super), 5 to pub(crate).',
    ]);
  });

  it('follows a macro that is renamed, and meets an expectation of unreachable_pub', () =>
    narrow(
      {
        'src/main.rs': `mod error {
    «pub→pub(crate)» struct Error { «pub→pub(crate)» code: u8 }
    macro_rules! fail_ { () => { $crate::error::Error { code: 1 } } }
    pub(crate) use fail_ as fail;
}
mod copied { #![expect(unreachable_pub)] pub fn f() {} }
fn main() { error::fail!(); copied::f() }
`,
      },
      { verify: false },
    ));

  it('keeps what would be dead, lists it, and counts only what stayed narrow', async () => {
    const { summary } = await narrow(
      twoCrates(
        `pub fn used() -> Report { helper(); Report { written: 1 } }
«pub→» fn helper() {}
pub fn unused() { for_unused() }
«pub→» fn for_unused() {}
pub fn tested() {}
pub struct Report { pub written: u8 }
pub mod gone { pub enum Kind { Built, Never } }
«pub→» fn kind() { let _ = gone::Kind::Built; }
pub fn also_used() { kind() }
pub fn recursive() { behind(); if false { recursive() } }
«pub(crate)→» fn behind() {}
#[test]
fn test() { tested() }
`,
        'fn main() { base::used(); base::also_used() }\n',
      ),
    );
    expect(summary).toEqual([
      'Left as it is, because rustc would report all or part of it as unused (5):',
      '  base/src/lib.rs:3: fn unused',
      '  base/src/lib.rs:5: fn tested',
      '  base/src/lib.rs:6: field Report::written',
      '  base/src/lib.rs:7: enum Kind',
      '  base/src/lib.rs:10: fn recursive',
      'Narrows 4 items: 4 to private, after 1 round of mending.',
    ]);
  });

  it('widens again what only the compiler sees used', async () => {
    const { summary } = await narrow({
      'build.rs': `fn main() { std::fs::write(std::env::var("OUT_DIR").unwrap() + "/made.rs", "fn made() { a::hidden() }").unwrap() }\n`,
      'src/main.rs': `mod a { pub fn hidden() {} «pub→pub(crate)» fn seen() { hidden() } }
include!(concat!(env!("OUT_DIR"), "/made.rs"));
fn main() { a::seen(); made() }
`,
    });
    expect(summary).toEqual(['Narrows 1 item: 1 to pub(crate), after 1 round of mending.']);
  });

  it('minds doc tests, doc links and the files of other platforms', async () => {
    const { root, notes } = await narrow({
      'src/lib.rs': `/// See [\`Linked\`].
///
/// \`\`\`
/// assert_eq!(app::shown().field, 1);
/// \`\`\`
pub fn shown() -> Shown { let _ = (Linked, os::open()); Shown { field: 1 } }
pub struct Shown { pub field: u8 }
pub struct Linked;
mod common { pub struct Handle; «pub→pub(crate)» fn other() {} #[allow(dead_code)] «pub→pub(crate)» fn foreign() {} }
#[cfg(target_os = "haiku")]
#[path = "haiku.rs"]
mod os;
#[cfg(not(target_os = "haiku"))]
mod os { «pub→pub(crate)» fn open() { let _ = crate::common::Handle; crate::common::other() } }
`,
      'src/haiku.rs': 'pub use crate::common::Handle;\npub fn open() { crate::common::foreign() }\n',
    });
    expect(notes).toEqual([
      'src/haiku.rs is not compiled on this platform with these features, and so left unchanged.',
    ]);
    expect(spawnSync('cargo', ['test', '--doc'], { cwd: root }).status).toBe(0);
  });

  it('leaves what a generator, `mods sync` or a macro may write or read', () =>
    narrow(
      {
        'src/main.rs': `// begin ultrarust mods v1: \`ultrarust mods sync\` rewrites these lines
pub mod made;
// end ultrarust mods
bitflags! { pub struct Flags: u8 { const A = 1; } }
#[derive(Builder)]
pub struct Built { pub part: Part }
pub struct Part;
struct Stored { #[serde(with = "codec")] value: u8 }
mod codec { «pub→pub(crate)» fn serialize() {} }
«pub→» fn main() { made::f() }
`,
        'src/made.rs': '//! Generated by a script. Do not edit.\npub fn f() {}\n',
      },
      { verify: false },
    ));

  it('keeps what a README, a UI test, or a doc test after an unclosed one names', () =>
    narrow(
      {
        'Cargo.toml': manifest('app', '[dev-dependencies]\ntrybuild = "1"'),
        'README.md': '```\napp::in_readme();\n```\n',
        'tests/ui/pass.rs': 'fn main() { app::in_ui_test() }\n',
        'src/lib.rs': `#![doc = include_str!("../README.md")]
/// \`\`\`
/// app::all();
pub fn all() { in_readme(); in_ui_test(); in_later_test(); in_prose() }
/// Unlike in_prose:
/// \`\`\`
/// app::in_later_test();
/// \`\`\`
pub fn in_later_test() {}
pub fn in_readme() {}
pub fn in_ui_test() {}
«pub→» fn in_prose() {}
`,
      },
      { verify: false },
    ));

  const published = (api: string): Files => ({
    ...twoCrates(
      `pub fn used() { inner::internal(); api(); inner::Lifted.method() }
${api} fn api() {}
${api} use inner::Lifted;
pub fn lifted() { let _ = Lifted; }
mod inner {
    «pub→pub(crate)» fn internal() {}
    ${api.replace('»', 'pub(crate)»')} struct Lifted;
    impl Lifted { ${api.replace('»', 'pub(crate)»')} fn method(&self) {} }
}
`,
      'fn main() { base::used(); base::lifted() }\n',
    ),
    'base/Cargo.toml': manifest('base').replace('publish = false\n', ''),
  });

  it('keeps the API of a published crate', () => narrow(published('pub'), { verify: false }));

  it('narrows it if the workspace is its only user', () =>
    narrow(published('«pub→»'), { verify: false, workspaceOnly: true }));

  it('changes only the chosen package, and gives a shared file what each of its targets needs', () =>
    narrow(
      {
        ...twoCrates('pub fn a() { b() }\npub fn b() {}\n', '«pub→» fn main() { base::a() }\n'),
        'app/tests/common/mod.rs': '«pub→pub(crate)» fn one() {}\n«pub→pub(crate)» fn two() {}\n',
        'app/tests/one.rs': 'mod common;\n#[test]\nfn test() { common::one() }\n',
        'app/tests/two.rs': 'mod common;\n#[test]\nfn test() { common::two() }\n',
      },
      { verify: false, only: 'app' },
    ));
});
