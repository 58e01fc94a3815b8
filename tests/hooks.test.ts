import { chmodSync, existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import {
  answerAgent,
  applyHookPlan,
  diffOfHookPlan,
  frameworkRevision,
  planInstall,
  planUninstall,
  pushedRevisions,
} from '@ultrarust/hooks';
import { affectedBy, judge, openSession, runStages } from '@ultrarust/pipeline';
import { manifest, scratchDir, writeFiles } from '@ultrarust/testing';
import { execa } from 'execa';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { commitAll, must, run, THREE_CRATES, UNWRAP, ultrarust } from './cli.support';

const git = async (dir, ...args) => (await must(dir, 'git', args)).stdout;
const commit = (dir, ...args) => run(dir, 'git', ['commit', '-q', '--no-gpg-sign', '-m', 'change', ...args]);
const read = (dir, file) => readFileSync(join(dir, file), 'utf8');
const uninstall = async (dir) => applyHookPlan(await planUninstall(dir, {}));
afterEach(() => vi.unstubAllEnvs());

async function install(dir, choice = {}) {
  const plan = await planInstall(openSession(dir), choice);
  applyHookPlan(plan);
  return plan;
}

async function repository(files = {}) {
  const dir = scratchDir({ ...THREE_CRATES, ...files });
  await commitAll(dir);
  return dir;
}

function writeScripts(dir, files) {
  writeFiles(dir, files);
  for (const file of Object.keys(files)) chmodSync(join(dir, file), 0o755);
}

/** A stand-in for the CLI, for tests of the scripts around it. */
const logs = (name) => `#!/bin/sh\necho "${name} $* <$(cat)>" >>log\n`;

/** Every file and folder with its mode and bytes, but for git's own records. */
function snapshot(dir) {
  return readdirSync(dir, { recursive: true })
    .filter((name) => !/^\.git\/(?!hooks|ultrarust)/.test(name))
    .sort()
    .map((name) => {
      const stats = lstatSync(join(dir, name));
      return [name, stats.mode, stats.isFile() ? readFileSync(join(dir, name), 'latin1') : ''];
    });
}

test('in a green repository, one unwrap fails a real commit with exactly that finding, and a real push', async () => {
  const dir = scratchDir(THREE_CRATES);
  await must(dir, 'cargo', ['generate-lockfile', '--offline']);
  await git(dir, 'init', '-q', '-b', 'main');
  expect((await ultrarust(dir, ['hook', 'install', '--git'])).stdout).toContain('+++ b/.git/hooks/pre-commit');
  await git(dir, 'add', '-A');
  const green = await commit(dir);
  expect([green.exitCode, green.all]).toEqual([0, expect.stringContaining('PASS  3 crates')]);
  const remote = scratchDir();
  await git(remote, 'init', '-q', '--bare');
  await git(dir, 'remote', 'add', 'origin', remote);
  await git(dir, 'push', '-q', '--no-verify', 'origin', 'main');

  const expectUnwrap = ({ exitCode, all }) =>
    expect([exitCode, all.match(/^(error|warning)\[.*?\]|crates\/\S+:\d+|^FAIL.*/gm)], all).toEqual([
      1,
      ['error[clippy::unwrap_used]', 'crates/other/src/lib.rs:3:5', 'FAIL  other'],
    ]);
  const file = 'crates/other/src/lib.rs';
  writeFiles(dir, { [file]: UNWRAP });
  expectUnwrap(await commit(dir, '-a'));

  // A fix that is not staged does not count, and is not lost.
  await git(dir, 'add', file);
  writeFiles(dir, { [file]: THREE_CRATES[file] });
  expectUnwrap(await commit(dir));
  expect([read(dir, file), await git(dir, 'status', '--short')]).toEqual([THREE_CRATES[file], `MM ${file}`]);

  await commit(dir, '--no-verify');
  expectUnwrap(await run(dir, 'git', ['push', '-q', 'origin', 'HEAD:refs/heads/new']));
});

test("in a worktree, the hook checks what is staged, and git's variables do not reach cargo", async () => {
  const dir = scratchDir({
    '.gitignore': 'target\nCargo.lock\n',
    'ultrarust.toml': 'profile = "recommended"\nsupply-chain-checks = false\n',
    'Cargo.toml': manifest('app'),
    'build.rs': 'fn main() {\n    assert!(option_env!("GIT_DIR").or(option_env!("GIT_INDEX_FILE")).is_none());\n}\n',
    'src/lib.rs': '',
  });
  await commitAll(dir);
  await ultrarust(dir, ['hook', 'install', '--git']);
  const tree = scratchDir();
  await git(dir, 'worktree', 'add', '-q', tree);
  writeFiles(tree, { 'src/lib.rs': '//! Fine.\n', 'Cargo.toml': 'half an edit' });
  const { exitCode, all } = await commit(tree, 'src/lib.rs');
  expect([exitCode, all]).toEqual([0, expect.stringContaining('PASS  app')]);
});

test('a push is compared with what the remote has', async () => {
  const dir = await repository();
  const first = await git(dir, 'rev-parse', 'HEAD');
  writeFiles(dir, { 'a.txt': '' });
  await commitAll(dir);
  const second = await git(dir, 'rev-parse', 'HEAD');
  await git(dir, 'update-ref', 'refs/remotes/origin/main', first);
  const [none, unknown] = ['0', '1'].map((digit) => digit.repeat(40));
  const changed = async (local, remote, name = 'origin') =>
    (await pushedRevisions(dir, `HEAD@{1 day ago} ${local} refs/heads/b ${remote}\n`, name)).map(
      (each) => each.changed,
    );
  expect(await changed(second, first)).toEqual([['a.txt']]);
  expect(await changed(second, none)).toEqual([['a.txt']]);
  expect(await changed(second, unknown)).toEqual([['a.txt']]);
  expect(await changed(first, none)).toEqual([[]]);
  expect(await changed(second, none, 'empty')).toEqual([undefined]);
  expect(await changed(none, first)).toEqual([]);
  await expect(pushedRevisions(dir, 'nonsense', 'origin')).rejects.toThrow("expects git's list of refs");

  expect(await frameworkRevision(dir, undefined)).toBeUndefined();
  vi.stubEnv('PRE_COMMIT_FROM_REF', first);
  vi.stubEnv('PRE_COMMIT_TO_REF', second);
  expect(await frameworkRevision(dir, undefined)).toMatchObject({ id: second, changed: ['a.txt'] });
});

describe('install', () => {
  const SETTINGS = '{\r\n\t"model":"x", "hooks": {"Stop": [{"hooks": [{"type": "command", "command": "mine"}]}]}}';

  test('keeps hooks and settings working, is idle the second time, and is undone to the byte', async () => {
    const dir = await repository({ '.claude/settings.json': SETTINGS, '.gemini/other': '' });
    writeScripts(dir, {
      'node_modules/.bin/ultrarust': logs('gate'),
      '.git/hooks/pre-push': `${logs('mine')}exit 0`,
      '.git/hooks/pre-commit': "#!/usr/bin/env node\nrequire('fs').appendFileSync('log', 'node\\n');",
    });
    const before = snapshot(dir);
    await install(dir);
    const installed = snapshot(dir);
    expect(diffOfHookPlan(await install(dir))).toBe('');
    expect(snapshot(dir)).toEqual(installed);
    expect(JSON.stringify(installed)).not.toContain(dir);
    expect(JSON.parse(read(dir, '.claude/settings.json'))).toMatchObject({
      model: 'x',
      hooks: { Stop: [{ hooks: [{ command: 'mine' }] }, { hooks: [{ timeout: 600 }] }], SessionStart: [{}] },
    });

    await commit(dir, '--allow-empty');
    await execa(join(dir, '.git/hooks/pre-push'), ['origin'], { cwd: dir, input: 'a $HOME `b`\n' });
    const [{ command }] = JSON.parse(read(dir, '.gemini/settings.json')).hooks.AfterAgent[0].hooks;
    await execa('sh', ['-c', command], { cwd: join(dir, 'crates'), env: { GEMINI_PROJECT_DIR: dir }, input: '{}' });
    expect(read(dir, 'log').split('\n')).toEqual([
      'gate hook run pre-commit <>',
      'node',
      'gate hook run pre-push --remote=origin <a $HOME `b`>',
      'mine origin <a $HOME `b`>',
      'gate hook run agent <{}>',
      '',
    ]);
    rmSync(join(dir, 'log'));
    await uninstall(dir);
    expect(snapshot(dir)).toEqual(before);
  });

  test('uninstall keeps later edits', async () => {
    const dir = await repository();
    await install(dir);
    const settings = { ...JSON.parse(read(dir, '.claude/settings.json')), model: 'x' };
    writeFiles(dir, {
      '.claude/settings.json': JSON.stringify(settings),
      '.git/hooks/pre-commit': `${read(dir, '.git/hooks/pre-commit')}mine\n`,
    });
    await install(dir);
    await uninstall(dir);
    expect([JSON.parse(read(dir, '.claude/settings.json')), read(dir, '.git/hooks/pre-commit')]).toEqual([
      { model: 'x' },
      '#!/bin/sh\nmine\n',
    ]);
  });

  test("goes into husky's scripts, for a workspace in a folder, and fails loudly without the CLI", async () => {
    const dir = scratchDir({ '.husky/pre-commit': 'echo mine >>log\n' });
    writeFiles(join(dir, "it's"), THREE_CRATES);
    writeScripts(dir, { '.husky/_/pre-commit': '#!/bin/sh\nsh -e .husky/pre-commit "$@"\n' });
    await commitAll(dir);
    await git(dir, 'config', 'core.hooksPath', '.husky/_');
    await install(join(dir, "it's"), { git: true });
    vi.stubEnv(
      'PATH',
      process.env.PATH.split(':')
        .filter((each) => !existsSync(join(each, 'ultrarust')))
        .join(':'),
    );
    const lost = await commit(dir, '--allow-empty');
    expect([lost.exitCode, lost.all]).toEqual([1, expect.stringContaining('so nothing was checked')]);
    writeScripts(dir, { '.nx/installation/node_modules/.bin/ultrarust': logs('gate') });
    await commit(dir, '--allow-empty');
    expect(read(dir, 'log')).toBe("gate hook run pre-commit ./it's <>\nmine\n");
  });

  test('writes nothing outside the repository, nor into settings that it cannot read', async () => {
    const dir = await repository({ '.gemini/settings.json': '{\n"a" 1}' });
    const outside = scratchDir();
    symlinkSync(outside, join(dir, '.claude'));
    await git(dir, 'config', 'core.hooksPath', outside);
    await expect(install(dir, { git: true })).rejects.toThrow('outside it');
    await expect(install(dir, { agent: ['claude'] })).rejects.toThrow('leads by a link');
    await expect(install(dir, { agent: ['gemini'] })).rejects.toThrow('.gemini/settings.json:2: invalid JSON');
    expect(readdirSync(outside)).toEqual([]);
  });

  test("installs a pack's bundles only with consent, and never over the user's files", async () => {
    const source = (file) => `{ source = { plugin = "acme", file = "${file}" } }`;
    const dir = await repository({
      'ultrarust.toml': `plugins.sources = [{ name = "acme", url = "pack" }]
        hook.git.commit-msg = ${source('message.sh')}
        hook.agent.plugins._default.gate = ${source('general')}
        hook.agent.plugins.claude.gate = ${source('gate')}`,
      'pack/ultrarust-plugin.toml': '[plugin]\nname = "acme"\nversion = "1.0.0"\n',
      'pack/message.sh': logs('pack'),
      'pack/general/commands/general.md': '',
      'pack/gate/skills/lint/SKILL.md': 'skill',
      'pack/gate/commands/taken.md': 'theirs',
      'pack/gate/memories/TOPLEVEL.md': 'Run the gate.',
      'pack/gate/hooks/hooks.json': '{"hooks": {"PostToolUse": [{"matcher": "Edit", "hooks": []}]}}',
      '.claude/commands/taken.md': 'mine',
      'CLAUDE.md': Buffer.from('caf\xe9', 'latin1'),
    });
    const before = snapshot(dir);
    const { exitCode, stdout, stderr } = await ultrarust(dir, ['hook', 'install']);
    expect([exitCode, stdout, stderr, snapshot(dir)]).toEqual([
      2,
      expect.stringContaining('+Run the gate.'),
      expect.stringMatching(/taken.md is yours.*Add --yes/s),
      before,
    ]);

    await install(dir);
    expect(diffOfHookPlan(await install(dir))).toBe('');
    expect(readdirSync(join(dir, '.claude/commands'))).toEqual(['taken.md']);
    expect(['skills/lint/SKILL.md', 'commands/taken.md'].map((file) => read(dir, `.claude/${file}`))).toEqual([
      'skill',
      'mine',
    ]);
    expect(Object.keys(JSON.parse(read(dir, '.claude/settings.json')).hooks)).toEqual([
      'SessionStart',
      'Stop',
      'PostToolUse',
    ]);
    await must(dir, join(dir, '.git/hooks/commit-msg'), ['file']);
    expect(read(dir, 'log')).toBe('pack file <>\n');
    rmSync(join(dir, 'log'));

    rmSync(join(dir, 'pack/gate/skills/lint'), { recursive: true });
    await install(dir);
    expect(existsSync(join(dir, '.claude/skills'))).toBe(false);
    mkdirSync(join(dir, 'pack/gate/skills/lint'));
    writeFiles(dir, { 'pack/gate/skills/lint/SKILL.md': 'skill' });
    await uninstall(dir);
    expect(snapshot(dir)).toEqual(before);
  });
});

describe("an agent's stop hook", () => {
  /** The modules stage needs no cargo. */
  async function checkModules(dir, changes) {
    const session = openSession(dir);
    const crates = changes ? affectedBy(session, changes).crates : session.workspace.members;
    const jobs = crates.map((crate) => ({ crate, stage: 'modules' }));
    return {
      session,
      verdict: judge(await runStages(session, jobs, { offline: true, progress() {} }), session.policyNamed),
    };
  }

  async function session(files = {}) {
    const dir = await repository(files);
    const send = (event) =>
      answerAgent(JSON.stringify({ session_id: '../1', cwd: dir, ...event }), dir, '.', checkModules);
    const start = () => send({ hook_event_name: 'SessionStart' });
    await start();
    return { dir, start, stop: (active = false) => send({ hook_event_name: 'Stop', stop_hook_active: active }) };
  }

  test('blocks on what the session changed, committed or not, and gives up aloud', async () => {
    const { dir, start, stop } = await session({
      'ultrarust.toml': 'rules.unused_dependency = "deny"',
      'crates/other/Cargo.toml': manifest('other', '[dependencies]\nbase = { path = "../base" }'),
    });
    expect(await stop()).toEqual({});
    writeFiles(dir, Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`crates/app/src/new${n}.rs`, ''])));
    await commitAll(dir);
    await start();
    const { decision, reason } = await stop();
    expect([decision, reason.match(/^- crates\/app/gm).length]).toEqual(['block', 15]);
    expect(reason).toMatch(/^UltraRust denies 40 findings.*- and 25 more/s);
    const givenUp = { systemMessage: expect.stringContaining('the gate does not pass') };
    expect(await stop(true)).toEqual(givenUp);

    const answers = [];
    for (const n of [0, 1, 2]) {
      rmSync(join(dir, `crates/app/src/new${n}.rs`));
      answers.push((await stop(true)).decision);
    }
    expect([...answers, (await stop()).decision]).toEqual(['block', 'block', undefined, 'block']);
  });

  test('tells the agent once, and the user each time, of what can hide a finding', async () => {
    const old = '#[allow(dead_code)]\nfn old() {}\n';
    const { dir, stop } = await session({ 'crates/app/src/lib.rs': old });
    writeFiles(dir, { 'ultrarust.toml': 'module-checks = false\n', 'ultrarust-baseline.jsonl': '' });
    await commitAll(dir);
    writeFiles(dir, {
      'crates/app/src/lib.rs': `// ultrarust: allow(sql_injection) -- fine\n#[expect(unused)]\nfn new() {}\n${old}`,
      'crates/base/Cargo.toml': manifest('base', 'metadata.ultrarust.security-checks = false'),
      'crates/other/Cargo.toml': manifest('other', 'description = "no policy"'),
    });
    const { decision, reason, systemMessage } = await stop();
    const lines = [
      '- crates/base/Cargo.toml: `package.metadata.ultrarust` changed',
      '- ultrarust-baseline.jsonl: the baseline changed',
      '- ultrarust.toml: the policy changed',
      '- crates/app/src/lib.rs:1: added `ultrarust: allow(sql_injection)`',
      '- crates/app/src/lib.rs:2: added `expect(unused)`',
    ];
    expect([decision, reason.split('\n').slice(1), systemMessage.split('\n').slice(1)]).toEqual([
      'block',
      lines,
      lines,
    ]);
    expect([await stop(true), await stop()]).toEqual([{ systemMessage }, { systemMessage }]);
  });

  test('the installed command reports a check that cannot run, and never exits with 2', async () => {
    const dir = await repository();
    await ultrarust(dir, ['hook', 'install', '--agent=claude']);
    await commitAll(dir);
    writeFiles(dir, { 'crates/app/Cargo.toml': '[package' });
    const [{ command }] = JSON.parse(read(dir, '.claude/settings.json')).hooks.Stop[0].hooks;
    const send = (input) =>
      execa('sh', ['-c', command], { cwd: dir, env: { CLAUDE_PROJECT_DIR: dir }, input, reject: false });
    const { exitCode, stdout } = await send('{"session_id": "1", "hook_event_name": "Stop"}');
    expect([exitCode, JSON.parse(stdout)]).toEqual([
      0,
      { decision: 'block', reason: expect.stringMatching(/INCOMPLETE.*crates\/app\/Cargo.toml:1/s) },
    ]);
    expect(await send('oops')).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('expects an event') });
  });
});
