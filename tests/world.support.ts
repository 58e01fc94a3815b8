import { existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { loadWorkspace } from '@ultrarust/cargo';
import { CATALOG } from '@ultrarust/pipeline';
import { pinPacks } from '@ultrarust/policy';
import { manifest, scratchDir, workspaceManifest, writeFiles } from '@ultrarust/testing';
import { onTestFinished, vi } from 'vitest';
import { startRegistry } from '../libs/supply-chain/src/registry.support';
import { advisory } from '../libs/supply-chain/src/stage.support';
import { commitAll, must, UNWRAP } from './cli.support';
import { nxRepo } from './nx.support';

/**
 * A repository with one switch for each kind of input, and the tasks that flipping it must re-run.
 * `*` stands for every crate. Each switch that re-runs a stage changes what that stage finds in some crate.
 */
export const SWITCHES = {
  ownSource: 'other:lint other:security other:modules',
  dependencySource: 'base:lint base:security base:modules app:lint app:security app:modules',
  dependencyReexport: 'base:lint base:security base:modules app:lint app:security app:modules',
  dependencyTest: 'base:lint base:security base:modules',
  pathModule: 'other:lint other:security other:modules',
  include: 'other:lint other:security other:modules',
  targetPath: 'other:lint other:security other:modules',
  ignoredSource: 'other:lint other:security other:modules',
  orphan: 'app:lint app:security app:modules',
  lentFile: 'other:lint other:security other:modules data:modules',
  includeStr: 'data:lint data:modules',
  includedReadme: 'data:lint data:modules',
  readme: '',
  buildScriptInput: 'gen:lint',
  buildScriptAsset: 'gen:lint',
  buildScriptVariable: 'gen:lint',
  linkedFolder: 'gen:lint',
  nestedProject: 'gen:lint',
  outsideDependency: 'app:lint app:security app:modules app:supply-chain',
  lockBump: 'other:lint other:supply-chain',
  feature: 'base:lint app:lint app:modules app:supply-chain',
  manifestLines: 'other:modules other:supply-chain',
  license: 'base:lint base:supply-chain app:lint app:supply-chain',
  lintTable: '*:lint',
  level: '',
  namingMode: '',
  modumList: 'app:modules',
  namingVariable: '*:modules',
  ruleOff: '*:security',
  threshold: 'app:lint',
  customRule: 'gen:lint',
  customSeverity: '',
  exclude: 'app:lint app:security app:modules',
  clippyToml: '*:lint',
  cargoConfig: '*:lint',
  includedConfig: '*:lint',
  rustflags: '*:lint',
  envMacro: 'data:lint',
  advisory: 'other:supply-chain',
  yank: 'other:supply-chain data:supply-chain',
  oldDatabase: 'other:supply-chain data:supply-chain',
  extraDatabase: 'other:supply-chain',
  affectedFunction: 'other:lint other:security other:modules other:supply-chain',
  expiry: 'other:supply-chain',
  auditToml: 'other:supply-chain',
  denyToml: '*:supply-chain',
  layer: 'app:modules',
  tag: 'app:modules',
  layerSelector: '*:modules',
  pubUser: 'app:lint app:security app:modules',
  folderPack: '*:modules',
  pinnedPack: '*:modules',
  baseline: '',
  suppression: 'other:lint other:security other:modules',
  lockedRule: '*:security',
  lockedLint: '*:lint',
  builtFeature: 'data:supply-chain',
  userLayer: '*:security',
};

export const CRATES = ['app', 'base', 'data', 'gen', 'other'];
export const UNSEEN_BY_GIT = [
  'ignoredSource',
  'buildScriptVariable',
  'rustflags',
  'envMacro',
  'namingVariable',
  'advisory',
  'yank',
  'oldDatabase',
  'userLayer',
];

/** It accepts the orphan in `data`. */
const BASELINE = `{"ultrarust_baseline":1}\n{"file":"crates/data/src/lent.rs","rule":"orphan_file","code":"4d3ecbfe724bb478","count":1}\n`;

const PACK_MANIFEST = '[plugin]\nname = "pack"\nversion = "1.0.0"\n';

function filesOf(on, packRepository) {
  const when = (name, text, otherwise = '') => (on.has(name) ? text : otherwise);
  const spin = (name) => when(name, 'pub fn spin() {\n    loop {}\n}\n');
  const constant = (expression) => `const _: () = assert!(${expression});\n`;
  const ownAdvisory = advisory(
    'leaf',
    'OWN-1',
    `patched = [${when('extraDatabase', '', '">= 1"')}]`,
    '[affected.functions]\n"leaf::hazard" = ["*"]',
  );
  return {
    '.gitignore': 'target\nnode_modules\n.nx\n.ultrarust\nlocal.rs\n',
    'shared/util.rs': spin('pathModule'),
    'shared/items.in': spin('include').replace('spin', 'whirl'),
    'shared/main.rs': `fn main() {\n    ${when('targetPath', 'dbg!();')}\n}\n`,
    'shared/banner.txt': when('includeStr', 'long'),
    'shared/schema.txt': when('buildScriptInput', 'from_input'),
    'ext/Cargo.toml': manifest('ext', 'license = "MIT"\n[workspace]'),
    'ext/src/lib.rs': `${when('outsideDependency', '#[deprecated]\n')}pub fn far() {}\n`,

    'rust/Cargo.toml': workspaceManifest(
      ['crates/*'],
      `[workspace.lints.clippy]\nmust_use_candidate = "${when('lintTable', 'warn', 'allow')}"`,
    ),
    'rust/ultrarust-baseline.jsonl': when('baseline', BASELINE, null),
    'rust/ultrarust.toml': `locked = [${when('lockedRule', '"sql_injection",')}${when('lockedLint', '"clippy::dbg_macro"')}]\n[rules]\n"clippy::unwrap_used" = "${when('level', 'warn', 'deny')}"\n${when('ruleOff', 'command_injection = "allow"')}
      unused_exception = "warn"\nexpired_exception = "warn"\n[supply-chain]\nextra-advisory-dbs = ["../own-db"]
      ignore = [{ crate = "leaf", rule = "yanked", reason = "Reviewed", expires = ${when('expiry', '2999', '2000')}-01-01 }]
      [plugins]\nsources = [{ name = "near", url = "../pack" }, { name = "far", url = ${JSON.stringify(packRepository)} }]`,
    'pack/ultrarust-plugin.toml': PACK_MANIFEST,
    'pack/config.toml': when('folderPack', 'rules.orphan_file = "allow"'),
    'rust/deny.toml': `graph.all-features = ${on.has('builtFeature')}\n${when('denyToml', 'bans.wildcards = "allow"')}`,
    'rust/.cargo/audit.toml': when('auditToml', 'advisories.ignore = ["RUSTSEC-2000-0001"]'),
    ...Object.fromEntries(Object.entries(ownAdvisory).map(([path, text]) => [`own-db/${path}`, text])),
    'rust/clippy.toml': when('clippyToml', 'disallowed-names = ["value"]'),
    'rust/.cargo/config.toml': `include = ["more.toml"]\n${when('cargoConfig', '[env]\nFROM_CONFIG = "1"')}`,
    'rust/.cargo/more.toml': when('includedConfig', '[env]\nFROM_INCLUDED = "1"'),

    'rust/crates/base/Cargo.toml': manifest(
      'base',
      `[features]\nextra = []\n[lints]\nworkspace = true
      [package.metadata.ultrarust]\nrules.unused_pub = "deny"\ntags = [${when('tag', '"low"')}]`,
    ).replace('publish = false', when('license', 'license = "GPL-3.0"', 'license = "MIT"')),
    'rust/crates/base/README.md': when('readme', 'Words.'),
    'rust/crates/base/tests/it.rs': spin('dependencyTest'),
    'rust/crates/base/src/lib.rs': `${when('dependencySource', '#[deprecated]\n')}pub fn one() -> u8 {\n    let value = 1;\n    value\n}
      ${when('dependencyReexport', 'pub use std::process::Command as Runner;', 'pub struct Runner;\nimpl Runner { pub fn new(_: &str) {} }')}
      #[cfg(feature = "extra")]\npub fn extra() { dbg!(); }\n#[cfg(flagged)]\npub fn flagged() { dbg!(); }\npub fn spare() {}\n`,

    'rust/crates/app/Cargo.toml': manifest(
      'app',
      `[dependencies]\nbase = { path = "../base"${when('feature', ', features = ["extra"]')} }\next = { path = "../../../ext", version = "0.1" }
       [package.metadata.ultrarust]\n${when('threshold', 'max-generic-depth = 1')}\n${when('exclude', 'exclude = ["src/run.rs"]')}
       modules.layers = [{ from = "app", deny = ["tag:low"${when('layer', ', "ext"')}${when('layerSelector', ', "base::one"')}] }]
       modules.mode = "${when('namingMode', 'deny', 'warn')}"\n[package.metadata.modum]\ncatch_all_modules = [${when('modumList', '', '"run"')}]`,
    ),
    'rust/crates/app/src/lib.rs': `pub mod run;\npub fn two<A, B>(_: A, _: B) -> u8 {\n    ext::far();\n    base::one()\n}
      #[cfg(any())]\nuse base::{extra, flagged, Runner${when('pubUser', '', ', spare')}};\n`,
    'rust/crates/app/src/run.rs': 'pub fn run(program: &str) {\n    base::Runner::new(program);\n    dbg!();\n}\n',
    'rust/crates/app/src/lost.rs': when('orphan', '', null),

    'rust/crates/other/Cargo.toml':
      when('manifestLines', '# A comment.\n') +
      manifest('other', '[[bin]]\nname = "tool"\npath = "../../../shared/main.rs"\n[dependencies]\nleaf = "*"'),
    'rust/crates/other/src/local.rs': spin('ignoredSource'),
    'rust/crates/other/src/lib.rs': `#[path = "../../../../shared/util.rs"]\npub mod util;\npub mod local;\ninclude!("../../../../shared/items.in");
      pub fn leafy() { leaf::call(); ${when('affectedFunction', 'leaf::hazard();')} }\n${when('lentFile', '#[path = "../../data/src/lent.rs"]\nmod lent;\n')}${when('suppression', '// ultrarust: allow(clippy::unwrap_used) -- Never empty.\n')}${UNWRAP.replace('first', when('ownSource', 'First', 'first'))}`,

    'rust/crates/data/Cargo.toml': manifest('data', '[dependencies]\ntwig = { version = "1", optional = true }'),
    'rust/crates/data/README.md': when('includedReadme', 'long'),
    'rust/crates/data/src/lent.rs': '',
    'rust/crates/data/src/lib.rs': [
      'include_str!("../../../../shared/banner.txt").is_empty()',
      'include_bytes!("../README.md").is_empty()',
      'option_env!("WORLD_TAG").is_none()',
      'option_env!("FROM_CONFIG").is_none()',
      'option_env!("FROM_INCLUDED").is_none()',
    ]
      .map(constant)
      .join(''),

    'rust/crates/gen/Cargo.toml': manifest(
      'gen',
      `[package.metadata.ultrarust]\ntags = ["low"]\ninputs = ["../../../shared/schema.txt"]
      [[package.metadata.ultrarust.rules.custom]]\ncode = "team/flag"\nmessage = "A flag."
      pattern = "fn ${when('customRule', 'from_input', 'from_asset')}"\nseverity = "${when('customSeverity', 'error', 'info')}"`,
    ),
    'rust/crates/gen/assets/flags.txt': when('buildScriptAsset', 'from_asset'),
    'rust/crates/gen/web/project.json': '{ "name": "web" }',
    'rust/crates/gen/web/flags.txt': when('nestedProject', 'from_project'),
    'linked/flags.txt': when('linkedFolder', 'from_link'),
    // It tells Cargo of none of what it reads, so Cargo alone would never run it again.
    'rust/crates/gen/build.rs': `fn main() {
      println!("cargo:rerun-if-changed=build.rs");
      let read = |path| std::fs::read_to_string(path).unwrap_or_default();
      for flag in [read("../../../shared/schema.txt"), read("assets/flags.txt"), read("web/flags.txt"), read("link/flags.txt"), std::env::var("WORLD_FLAG").unwrap_or_default()] {
        if !flag.is_empty() { println!("cargo:rustc-cfg={flag}"); }
      }\n}\n`,
    'rust/crates/gen/src/lib.rs': ['from_input', 'from_asset', 'from_project', 'from_link', 'from_variable']
      .map((flag) => `#[cfg(${flag})]\npub fn ${flag}() { dbg!(); }\n`)
      .join(''),
  };
}

export async function createWorld() {
  const leaf = (version, attribute) => ({
    spec: `leaf@${version}`,
    files: { 'src/lib.rs': `${attribute} pub fn call() {} pub fn hazard() {}` },
  });
  const registry = await startRegistry([
    leaf('1.0.0', ''),
    leaf('1.0.1', '#[deprecated]'),
    { spec: 'twig@1.0.0', licensing: 'license = "GPL-3.0"' },
  ]);
  onTestFinished(registry.close);
  const home = scratchDir({
    'config.toml': `[source.crates-io]\nreplace-with = "test"\n[source.test]\nregistry = "${registry.url}"\n`,
  });
  const packRepository = scratchDir({ 'ultrarust-plugin.toml': PACK_MANIFEST });
  const on = new Set<string>();
  const dir = await nxRepo(
    { '.gitignore': filesOf(on, packRepository)['.gitignore'] },
    { plugins: [{ plugin: 'ultrarust/plugin', exclude: ['ext/**'] }] },
  );

  async function apply(flipped?: string) {
    for (const [path, text] of Object.entries(filesOf(on, packRepository))) {
      if (text === null) rmSync(join(dir, path), { force: true });
      else if (!existsSync(join(dir, path)) || readFileSync(join(dir, path), 'utf8') !== text)
        writeFiles(dir, { [path]: text });
    }
    vi.stubEnv('CARGO_HOME', home);
    vi.stubEnv('RUSTFLAGS', on.has('rustflags') ? '--cfg flagged' : undefined);
    vi.stubEnv('MODUM', on.has('namingVariable') ? 'off' : undefined);
    vi.stubEnv('WORLD_TAG', on.has('envMacro') ? 'set' : undefined);
    vi.stubEnv('WORLD_FLAG', on.has('buildScriptVariable') ? 'from_variable' : undefined);
    const advisories = {
      ...advisory('unrelated', 'RUSTSEC-2000-0000', undefined, on.has('oldDatabase') ? 'date = "2000-01-01"' : ''),
      ...(on.has('advisory') && advisory('leaf', 'RUSTSEC-2000-0001')),
    };
    vi.stubEnv('ULTRARUST_ADVISORY_DB', scratchDir(advisories));
    if (flipped === undefined || flipped === 'lockBump') {
      for (const release of registry.releases) release.yanked = false;
      await must(join(dir, 'rust'), 'cargo', ['update', 'leaf', '--precise', on.has('lockBump') ? '1.0.1' : '1.0.0']);
    }
    for (const release of registry.releases) release.yanked = on.has('yank');
    // Yanks are looked up once a day. An empty cache stands for the next day.
    if (flipped === undefined || flipped === 'yank') vi.stubEnv('ULTRARUST_CACHE_DIR', scratchDir());
    const ofUser = { 'config.toml': `security-checks = ${!on.has('userLayer')}` };
    vi.stubEnv('ULTRARUST_CONFIG_DIR', scratchDir(ofUser));
    if (flipped === undefined || flipped === 'pinnedPack') {
      writeFiles(packRepository, { 'config.toml': on.has('pinnedPack') ? 'modules.style = "barrel"' : '' });
      await commitAll(packRepository);
      pinPacks(loadWorkspace(join(dir, 'rust')), 'all', { catalog: CATALOG });
    }
  }

  await apply();
  symlinkSync('../../../linked', join(dir, 'rust/crates/gen/link'));
  await commitAll(dir);
  return {
    dir,
    root: join(dir, 'rust'),
    flip(name: string) {
      if (!on.delete(name)) on.add(name);
      return apply(name);
    },
  };
}
