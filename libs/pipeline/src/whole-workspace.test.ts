import { manifest, scratchDir, workspaceManifest } from '@ultrarust/testing';
import { expect, test, vi } from 'vitest';
import { checkWholeWorkspace, judge, openSession, runStages } from '.';

/** Runs the modules stage, then the rules about the workspace in a new session that may read no source. */
async function findings(files, rule) {
  const root = scratchDir({ 'Cargo.toml': workspaceManifest(['app', 'base']), ...files });
  const first = openSession(root);
  const jobs = first.workspace.members.map((crate) => ({ crate, stage: 'modules' }));
  const stored = JSON.stringify(await runStages(first, jobs, { offline: true, progress: () => {} }));
  const second = openSession(root);
  const read = vi.spyOn(second.sources, 'file');
  const verdict = judge(checkWholeWorkspace(second, JSON.parse(stored)), second.policyNamed);
  expect(read).not.toHaveBeenCalled();
  return verdict.stages.modules.findings.filter((finding) => finding.rule === rule);
}

const crates = (base, app, policy = 'rules.unused_pub = "warn"') => ({
  'ultrarust.toml': policy,
  'base/Cargo.toml': manifest('base'),
  'base/src/lib.rs': base,
  'app/Cargo.toml': manifest('app', '[dependencies]\nbase = { path = "../base" }'),
  'app/src/main.rs': app,
});
const unused = async (files) =>
  (await findings(files, 'unused_pub')).map(({ message }) => /`(\w+)`/.exec(message)[1]).sort();

test('unused_pub spares what another crate names, and all that this exposes', async () => {
  const base = `
    mod inner { pub struct Lifted; pub struct NotLifted; pub trait ByGlob {} }
    pub use inner::Lifted as Renamed;
    pub mod prelude { pub use crate::inner::ByGlob; }
    pub fn make() -> Made { InBody; }
    pub struct Made { pub shown: Shown, hidden: Hidden }
    pub struct Shown(pub InTuple, InPrivateTuple);
    pub enum InTuple { A(InVariant) }
    mod apart { impl crate::Made { pub fn get(&self) -> crate::Returned {} fn own(&self) -> crate::InPrivateMethod {} } }
    impl Iterator for Returned { type Item = Yielded; }
    #[macro_export] macro_rules! m { () => { $crate::for_macro() } }
    /// \`\`\`
    /// base::in_doc_test();
    /// \`\`\`
    pub fn in_doc_test() {}
    ///     base::in_indented_doc_test();
    pub fn in_indented_doc_test() {}
    pub trait InBound {} impl<T> Made where T: InBound {}
    pub fn for_macro() {} pub fn for_own_test() {} pub fn lonely(_: OnlyInLonely) {}
    #[no_mangle] pub fn exported() {}
    pub(crate) fn narrow() {}
    ${'InBody Hidden InPrivateTuple InVariant Returned InPrivateMethod Yielded OnlyInLonely'.replace(/\w+/g, 'pub struct $&;')}`;
  const files = {
    ...crates(base, 'use base::prelude::*; fn main() { base::make(); base::Renamed; }'),
    'base/tests/it.rs': '#[test] fn t() { base::for_own_test() }',
  };
  expect(await unused(files)).toEqual(
    'Hidden InBody InPrivateMethod InPrivateTuple NotLifted OnlyInLonely lonely'.split(' '),
  );
});

test('unused_pub passes over a published crate, and one whose user is not checked', async () => {
  const files = crates('pub fn f() {}', '');
  expect(await unused(files)).toEqual(['f']);
  expect(await unused({ ...files, 'base/Cargo.toml': manifest('base').replace('publish = false', '') })).toEqual([]);
  const off = `${files['app/Cargo.toml']}[package.metadata.ultrarust]\nmodule-checks = false`;
  expect(await unused({ ...files, 'app/Cargo.toml': off })).toEqual([]);
});

test('a crate can turn unused_pub on for itself alone, at its own level', async () => {
  const files = {
    ...crates('pub fn used() {} pub fn f() {}', 'fn main() { base::used() }', ''),
    'base/Cargo.toml': manifest('base', 'metadata.ultrarust.rules.unused_pub = "deny"'),
  };
  expect(await findings(files, 'unused_pub')).toMatchObject([{ crate: 'base', level: 'deny', col: 18 }]);
});

test('a selector that names nothing is reported, unless it may name a crate from outside', async () => {
  const layers = [
    ['base::db', 'tokio', 'std::fs', 'base::db::open', 'base::Pool::new', 'crate::db', 'sqlx-*::x'],
    ['base::bd', 'base::db::opne', 'tag:infra'],
    ['bsae'],
  ].map(([from, ...deny]) => `[[modules.layers]]\nfrom = "${from}"\ndeny = ${JSON.stringify(deny)}\n`);
  const files = crates('mod db { pub fn open() {} pub struct Pool; } pub use db::Pool;', '', layers.join(''));
  expect(
    (await findings(files, 'unmatched_layer')).map(({ line, message }) => `${line} ${message.split(' ')[0]}`),
  ).toEqual(['5 `base::bd`', '6 `base::db::opne`', '6 `tag:infra`', '8 `bsae`']);
});

test('the layers of a crate whose stage is off are not called unmatched', async () => {
  const own = 'module-checks = false\nmodules.layers = [{ from = "app", deny = ["base::db"] }]';
  const files = {
    ...crates('pub mod db {}', '', ''),
    'app/Cargo.toml': manifest('app', `[package.metadata.ultrarust]\n${own}`),
  };
  expect(await findings(files, 'unmatched_layer')).toEqual([]);
});
