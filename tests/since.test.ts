import { readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { affectedBy, changesSince, openSession } from '@ultrarust/pipeline';
import { manifest, scratchDir, writeFiles } from '@ultrarust/testing';
import { afterEach, expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { brief, CHECKOUT, commitAll, jsonReport, must, run, THREE_CRATES } from './cli.support';

const ALL = ['app', 'base', 'other'];
const git = (dir, ...args) => must(dir, 'git', args);
/** A finding in `base` that no other crate's source bears on. */
const OLD_FINDING = { 'crates/base/Cargo.toml': manifest('base', '[dependencies]\nother = { path = "../other" }') };
afterEach(() => vi.unstubAllEnvs());

/** The workspace is in a folder whose name would be a glob. */
async function repository(files = {}) {
  const top = scratchDir();
  const root = join(top, 'rust [1]');
  writeFiles(root, { ...THREE_CRATES, ...files });
  await commitAll(top);
  return { top, root };
}

async function affected(root, ref = 'main', configFile = undefined) {
  const { crates } = affectedBy(openSession(root), await changesSince(root, ref), configFile);
  return crates.map(({ name }) => name).sort();
}

test('a change selects the crates that read it, and their dependents', async () => {
  const { top, root } = await repository({
    'crates/base/notes.txt': 'to be moved',
    'crates/other/src/lib.rs': 'pub const A: &str = include_str!("../../../shared/a.txt");\n',
    'crates/app/Cargo.toml': `${THREE_CRATES['crates/app/Cargo.toml']}[package.metadata.ultrarust]\ninputs = ["../../../proto/**"]\n`,
    'shared/a.txt': 'a',
  });
  const cases = [
    [{}, []],
    [{ 'README.md': '', '../elsewhere/Cargo.toml': '', 'crates/app/target/ignored': '' }, []],
    [{ 'crates/base/src/lib.rs': '' }, ['app', 'base']],
    [{ 'crates/app/é "odd"\n-name': '' }, ['app']],
    [{ 'shared/a.txt': 'b' }, ['other']],
    [{ '../proto/line\nbreak/a.proto': '' }, ['app']],
    [{ '../rust-toolchain.toml': '' }, ALL],
    [{ 'ultrarust.toml': '' }, ALL],
    [{ 'ultrarust-baseline.jsonl': '' }, ALL],
    [{ 'ultrarust.lock': 'version = 1' }, ALL],
    [{ 'crates/other/Cargo.toml': `${THREE_CRATES['crates/other/Cargo.toml']}[features]` }, ALL],
  ];
  const session = openSession(root);
  const selected = async (configFile?: string) =>
    affectedBy(session, await changesSince(root, 'main'), configFile)
      .crates.map(({ name }) => name)
      .sort();
  const undo = async () => {
    await git(top, 'reset', '-q', '--hard');
    await git(top, 'clean', '-qfd');
  };
  for (const [files, expected] of cases) {
    writeFiles(root, files);
    expect(await selected(), JSON.stringify(files)).toEqual(expected);
    await undo();
  }

  rmSync(join(root, 'shared/a.txt'));
  expect(await affected(root)).toEqual(['other']);
  await undo();
  writeFiles(top, { 'ci.toml': '' });
  expect([await selected(), await selected(join(top, 'ci.toml'))]).toEqual([[], ALL]);
  await git(root, 'update-index', '--assume-unchanged', 'crates/app/src/lib.rs');
  writeFiles(root, { 'crates/app/src/lib.rs': '' });
  expect(await selected()).toEqual(['app']);
});

test("it starts at the merge base, counts both ends of a rename, and ignores a hook's variables", async () => {
  const { top, root } = await repository({ 'crates/other/notes.txt': 'to be moved' });
  await git(top, 'branch', 'change');
  writeFiles(root, { 'crates/base/src/lib.rs': '' });
  await commitAll(top);
  await git(top, 'switch', '-q', 'change');
  renameSync(join(root, 'crates/other/notes.txt'), join(root, 'crates/app/notes.txt'));
  await commitAll(top);
  vi.stubEnv('GIT_DIR', '.git');
  vi.stubEnv('GIT_INDEX_FILE', '.git/index');
  expect(await affected(root)).toEqual(['app', 'other']);
});

test('what keeps it from knowing the changes is an error', async () => {
  const { top, root } = await repository();
  await expect(changesSince(root, 'mian')).rejects.toThrow('has no commit `mian`. Check its spelling');
  await expect(changesSince(root, '--output=x')).rejects.toThrow('needs a branch, a tag or a commit');
  await expect(changesSince(scratchDir(), 'main')).rejects.toThrow('is in no git working tree');

  await git(top, 'switch', '-qc', 'change');
  await commitAll(top);
  const shallow = scratchDir();
  await git(shallow, 'clone', '-q', '--depth=1', '--no-single-branch', `file://${top}`, '.');
  await expect(changesSince(shallow, 'origin/main')).rejects.toThrow('no commit in common. The clone is shallow');
  vi.stubEnv('PATH', scratchDir());
  await expect(changesSince(root, 'main')).rejects.toThrow('git was not found');
});

test('the rules about the whole workspace see an unchanged crate, whose own findings stay out', async () => {
  const { root } = await repository({
    'ultrarust.toml': 'rules.unused_pub = "deny"\n',
    ...OLD_FINDING,
  });
  writeFiles(root, { 'crates/app/src/lib.rs': '' });
  const { exitCode, findings } = await jsonReport(root, ['--since=main', '-s', 'modules']);
  expect([exitCode, brief(findings)]).toEqual([
    1,
    [
      'deny unused_pub crates/base/src/lib.rs:1',
      'deny unused_pub crates/other/src/lib.rs:1',
      'warn unused_dependency crates/app/Cargo.toml:7',
    ],
  ]);

  const narrow = await jsonReport(root, ['--since=main', '-p', 'other']);
  expect([narrow.exitCode, narrow.report.crates, narrow.report.stages.supply_chain.notices]).toEqual([
    0,
    [],
    ['Nothing that changed since main affects the packages asked for.'],
  ]);
});

test('the GitHub Action checks what a pull request changed, and its inputs stay text', async () => {
  const { runs } = parse(readFileSync(join(CHECKOUT, 'action.yml'), 'utf8'));
  expect(runs.steps.filter((step) => step.run?.includes('${{'))).toEqual([]);
  const { top, root } = await repository(OLD_FINDING);
  writeFiles(root, { 'crates/app/src/new.rs': '' });
  const step = runs.steps.at(-1);
  const act = (inputs) =>
    run(top, 'bash', ['-eo', 'pipefail', '-c', step.run.replace('rustup component add clippy', 'true')], {
      GITHUB_ACTION_PATH: CHECKOUT,
      ...Object.fromEntries(
        Object.entries(step.env).map(([name, value]) => [name, inputs[/inputs\.(\w+)/.exec(value)[1]]]),
      ),
    });
  const { exitCode, stdout } = await act({ path: 'rust [1]', since: 'main', args: '--stage\nmodules\n' });
  expect([exitCode, stdout.match(/^::\w+ file=[^,]+/gm)]).toEqual([1, ['::error file=rust [1]/crates/app/src/new.rs']]);
  expect((await act({ path: 'rust [1]', since: '$(echo main)', args: '' })).stderr).toContain(
    'no commit `$(echo main)`',
  );
});
