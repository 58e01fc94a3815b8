import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, renameSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadWorkspace } from '@ultrarust/cargo';
import { CATALOG, InputDigests, openSession, runStages, selectionInputs } from '@ultrarust/pipeline';
import { addPack, describeOrigin, packFile, pinPacks, removePack, rulesOf } from '@ultrarust/policy';
import { type Files, manifest, scratchDir, writeFiles } from '@ultrarust/testing';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { brief, jsonReport, ultrarust } from './cli.support';

const CRATE = { 'Cargo.toml': manifest('app'), 'src/lib.rs': '' };
const HEAD = '[plugin]\nname = "acme"\nversion = "1.0.0"\n';
const REMOTE = 'https://packs.invalid/acme';

const LINTHIS = {
  'linthis-plugin.toml': `${HEAD}min_linthis_version = "0.1.0"\n[config]\npath = "config.toml"
[configs.rust]\nclippy = "rust/clippy.toml"\nrustfmt = "rust/rustfmt.toml"\n[configs.python]\nruff = "ruff.toml"`,
  'rust/clippy.toml': 'array-size-threshold = 64\ntoo-many-arguments-threshold = 6\n',
  'config.toml': `excludes = ["*.generated.rs"]
max_complexity = 15
preset = "google"
[rules]
disable = ["E501", "no_interior_mutability", "old/*"]
[rules.severity]
"clippy::todo" = "info"
"org/ticket" = "error"
[[rules.custom]]
code = "org/ticket"
pattern = 'TODO(?!.*ACME-)'
message = "A TODO names its ticket."
category = "style"
[[rules.custom]]
code = "old/print"
pattern = "print"
message = "No printing."
[rust]
max_complexity = 9
[python]
max_complexity = 3
`,
  'linthis-hook.toml': `[hook.git]
pre-push = { source = { plugin = "self", file = "hooks/gate.sh" } }
pre-commit = { source = { plugin = "self", file = "hooks/gate.sh" } }
commit-msg = { source = { url = "https://packs.invalid/hook.sh" } }
[hook.agent.plugins._default]
"gate" = { source = { plugin = "self", file = "agents/gate" } }`,
  'hooks/gate.sh': '#!/bin/sh\n',
  'agents/gate/memories/TOPLEVEL.md': 'Run the gate.\n',
};

function git(dir: string, ...args: string[]): string {
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
  return execFileSync('git', [...identity, ...args], { cwd: dir, encoding: 'utf8' }).trim();
}

function commit(dir: string, files: Files = {}): string {
  writeFiles(dir, files);
  if (!existsSync(join(dir, '.git'))) git(dir, 'init', '-q', '-b', 'main');
  git(dir, 'add', '-A');
  git(dir, 'commit', '-q', '--allow-empty', '-m', 'state');
  return git(dir, 'rev-parse', 'HEAD');
}

/** A repository that git reaches as `REMOTE`, with no network. */
function remotePack(files: Files): { dir: string; first: string } {
  const dir = scratchDir();
  const first = commit(dir, files);
  vi.stubEnv('GIT_CONFIG_COUNT', '1');
  vi.stubEnv('GIT_CONFIG_KEY_0', `url.${pathToFileURL(dir)}.insteadOf`);
  vi.stubEnv('GIT_CONFIG_VALUE_0', REMOTE);
  return { dir, first };
}

const native = (config: string): Files => ({ 'ultrarust-plugin.toml': HEAD, 'config.toml': config });
const read = (dir: string, file: string): string => readFileSync(join(dir, file), 'utf8');
const add = (root: string, source: object = {}) =>
  addPack(loadWorkspace(root), { name: 'acme', url: REMOTE, ...source }, { catalog: CATALOG });

/** A workspace whose policy lists its folder `pack`. */
function withFolderPack(files: Files, entry = '', policy = ''): string {
  const inPack = Object.entries(files).map(([path, text]) => [`pack/${path}`, text]);
  const listing = `${policy}\nplugins.sources = [{ name = "acme", url = "pack"${entry} }]\n`;
  return scratchDir({ ...CRATE, ...Object.fromEntries(inPack), 'ultrarust.toml': listing });
}

beforeEach(() => {
  vi.stubEnv('ULTRARUST_CACHE_DIR', scratchDir());
  vi.stubEnv('CARGO_NET_OFFLINE', undefined);
});
afterEach(() => void vi.unstubAllEnvs());

it('adds, pins, updates and removes a linthis plugin, and uses it offline', async () => {
  const { dir, first } = remotePack(LINTHIS);
  const own = '# Ours.\n[hook.git]\npre-commit = { source = { plugin = "ours", file = "a.sh" } } # Keep.\n';
  const root = scratchDir({ ...CRATE, 'ultrarust.toml': own, 'src/lost.rs': '' });

  const added = await ultrarust(root, ['plugin', 'add', 'acme', REMOTE, '--ref', 'main']);
  expect(added.stdout).toContain(`Added acme 1.0.0 (${first.slice(0, 12)}) to ultrarust.toml.`);
  expect(added.stderr).toContain('ultrarust.toml already sets `hook.git.pre-commit`');
  expect(added.stderr).toContain('acme:linthis-hook.toml:4: `hook.git.commit-msg` means nothing');
  expect(read(root, 'ultrarust.toml')).toBe(`${own}pre-push = { source = { plugin = "acme", file = "hooks/gate.sh" } }

[plugins]
sources = [
  { name = "acme", url = "${REMOTE}", ref = "main" },
]

[hook.agent.plugins._default]
gate = { source = { plugin = "acme", file = "agents/gate" } }
`);
  const lock = read(root, 'ultrarust.lock');
  expect(lock).toContain(
    `version = 1\n\n[[pack]]\nname = "acme"\nurl = "${REMOTE}"\nref = "main"\ncommit = "${first}"`,
  );

  // The branch moves on. Machines that have never seen the pack still get the pinned commit.
  const second = commit(dir, { 'config.toml': '[rules.severity]\norphan_file = "info"\n' });
  vi.stubEnv('ULTRARUST_CACHE_DIR', scratchDir());
  const [config, before] = await Promise.all([ultrarust(root, ['config']), jsonReport(root, ['-s', 'modules'])]);
  expect(config.stdout).toMatch(/^max-complexity = 9 +# acme:config.toml:19$/m);
  expect(config.stderr).toContain('note: acme:config.toml:5: the rule `E501` means nothing to UltraRust');
  expect(brief(before.findings)).toEqual(['deny orphan_file src/lost.rs:1']);
  expect(read(root, 'ultrarust.lock')).toBe(lock);

  const updated = await ultrarust(root, ['plugin', 'update']);
  expect(updated.stdout).toContain(`Updated acme 1.0.0 (${second.slice(0, 12)}), from ${first.slice(0, 12)}.`);
  renameSync(dir, `${dir}-gone`);
  const [after, listed] = await Promise.all([
    jsonReport(root, ['-s', 'modules', '--offline', '--no-cache']),
    ultrarust(root, ['plugin', 'list']),
  ]);
  expect(brief(after.findings)).toEqual(['warn orphan_file src/lost.rs:1']);
  expect(listed.stdout).toBe(`acme 1.0.0 (${second.slice(0, 12)})\n  ${REMOTE}, ref main`);

  expect((await ultrarust(root, ['plugin', 'clean'])).stdout).toBe('Deleted 2 cached packs.');
  const stopped = await ultrarust(root, ['-s', 'modules', '--offline']);
  expect(stopped.exitCode).toBe(2);
  expect(stopped.stderr).toContain(
    `ultrarust.toml:8: the pack \`acme\` could not be fetched from ${REMOTE}: this run is offline.`,
  );

  removePack(loadWorkspace(root), 'acme');
  expect(read(root, 'ultrarust.toml')).toBe(own);
  expect(existsSync(join(root, 'ultrarust.lock'))).toBe(false);
});

describe('reading a pack', () => {
  it("takes linthis's keys, and gives a notice for each that means nothing here", () => {
    const notices: string[] = [];
    const policy = openSession(withFolderPack(LINTHIS), { notify: (notice) => notices.push(notice) }).policyOf();
    expect(policy.settings).toMatchObject({ exclude: ['**/*.generated.rs'], 'max-complexity': 9, 'max-parameters': 6 });
    expect(policy.settings.clippy).toEqual({ 'array-size-threshold': 64 });
    expect(rulesOf(policy).map(({ name }) => name)).toEqual(['org/ticket', 'old/print']);
    expect(policy.settings.rules).toEqual({
      no_interior_mutability: 'allow',
      'old/print': 'allow',
      'clippy::todo': 'warn',
      'org/ticket': 'deny',
    });
    expect(notices.map((notice) => notice.replace(/ means nothing.*/, ''))).toEqual([
      'acme:linthis-plugin.toml:4: `plugin.min_linthis_version`',
      'acme:linthis-plugin.toml:9: `configs.rust.rustfmt`',
      'acme:config.toml:3: `preset`',
      'acme:config.toml:13: `rules.custom.category`',
      'acme:config.toml:5: the rule `E501`',
    ]);
  });

  it('lays the user, the pack, its preset and the workspace in that order, in any of the three formats', () => {
    const user = 'max-nesting = 1\nmax-parameters = 1\nmax-complexity = 1\nmax-function-lines = 1';
    vi.stubEnv('ULTRARUST_CONFIG_DIR', scratchDir({ 'config.toml': user }));
    const pack = {
      'ultrarust-plugin.toml': `${HEAD}[config]\npath = "main.yaml"\npresets.relaxed = "rules/relaxed.json"`,
      'main.yaml': 'max-parameters: 2\nmax-complexity: 2\nlocked:\n  - orphan_file\n',
      'rules/relaxed.json': '{\n\t"max-complexity": 3,\n\t"max-function-lines": 3,\n\t"locked": ["yanked"]\n}',
    };
    const policy = openSession(withFolderPack(pack, ', preset = "relaxed"', 'max-function-lines = 4')).policyOf();
    const keys = ['max-nesting', 'max-parameters', 'max-complexity', 'max-function-lines', 'locked'];
    expect(keys.map((key) => `${policy.settings[key]} ${policy.origins.get(key)?.map(describeOrigin)}`)).toEqual([
      '1 user:config.toml:1',
      '2 acme:main.yaml:1',
      '3 acme:rules/relaxed.json:2',
      '4 ultrarust.toml:1',
      'orphan_file,yanked acme:main.yaml:4,acme:rules/relaxed.json:4',
    ]);
    expect(policy.locks.flatMap(({ rules }) => rules)).toEqual(['orphan_file', 'yanked']);
  });

  const at = (path: string, more: Files = {}): Files => ({
    'ultrarust-plugin.toml': `${HEAD}[config]\npath = '${path}'`,
    ...more,
  });
  it.each<[Files, string]>([
    [at('../ultrarust.toml'), 'acme:ultrarust-plugin.toml:5: `../ultrarust.toml` leaves the pack.'],
    [at('/config.toml'), '`/config.toml` leaves the pack.'],
    [at('..\\config.toml'), '`..\\config.toml` leaves the pack.'],
    [at('none.toml'), 'acme:ultrarust-plugin.toml:5: the pack has no `none.toml`.'],
    [at('a.yml', { 'a.yml': 'rules:\n  yanked: deny\n  yankd: warn' }), 'acme:a.yml:3: unknown rule `yankd`.'],
    [at('a.yml', { 'a.yml': 'tags: &a [*a]' }), 'acme:a.yml:1:11: invalid YAML'],
    [at('a.json', { 'a.json': '{\n"max-nesting": nine }' }), 'acme:a.json:2:16: invalid JSON'],
    [native('\nmax-complexty = 1'), 'acme:config.toml:2: unknown key `max-complexty`.'],
    [native('rules.disable = ["E501"]'), 'acme:config.toml:1: unknown rule `E501`.'],
    [native('plugins.sources = [{ name = "b", url = "b" }]'), 'acme:config.toml:1: a pack cannot list packs.'],
    [native('supply-chain.advisory-db = "db"'), 'a pack cannot set `supply-chain.advisory-db`'],
    [{ 'ultrarust-plugin.toml': `${HEAD}min_ultrarust_version = "99.1"\nnew = 1` }, 'needs UltraRust 99.1.0 or later'],
    [{ 'ultrarust-plugin.toml': '[plugin]\nname = "a"' }, '`plugin.version` is missing.'],
    [{ 'config.toml': '' }, 'The pack `acme` has no ultrarust-plugin.toml or linthis-plugin.toml'],
  ])('rejects %j', (files, message) => {
    expect(() => openSession(withFolderPack(files))).toThrow(message);
  });

  it('rejects an unknown preset, and packs that a layer other than the workspace lists', () => {
    expect(() => openSession(withFolderPack(native(''), ', preset = "x"'))).toThrow('the pack has no preset `x`.');
    const home = scratchDir({ 'config.toml': 'plugins.sources = [{ name = "b", url = "b" }]' });
    vi.stubEnv('ULTRARUST_CONFIG_DIR', home);
    expect(() => openSession(scratchDir(CRATE))).toThrow(`${join(home, 'config.toml')}:1: only the workspace's policy`);
  });

  it.skipIf(process.platform === 'win32')('follows no link, in a folder or a commit, and runs nothing', () => {
    const outside = scratchDir({ 'config.toml': '' });
    const folder = withFolderPack(at('link/config.toml'));
    symlinkSync(outside, join(folder, 'pack/link'));
    expect(() => openSession(folder)).toThrow('`link` is a symbolic link, which could leave the pack.');

    const { dir } = remotePack({ ...native(''), '.gitattributes': '* filter=mark', 'bundle/a.md': '', 'ok/a.sh': 'a' });
    symlinkSync(outside, join(dir, 'bundle/link'));
    execFileSync('chmod', ['+x', join(dir, 'ok/a.sh')]);
    commit(dir);
    const mark = join(outside, 'ran');
    writeFileSync(join(outside, 'reference-transaction'), `#!/bin/sh\ntouch ${mark}\n`, { mode: 0o755 });
    writeFiles(outside, { gitconfig: `[core]\nhooksPath = ${outside}\n[filter "mark"]\nsmudge = touch ${mark}\n` });
    vi.stubEnv('GIT_CONFIG_GLOBAL', join(outside, 'gitconfig'));
    const short = git(dir, 'rev-parse', '--short', 'HEAD');
    // As in a git hook.
    vi.stubEnv('GIT_OBJECT_DIRECTORY', join(outside, 'none'));
    const root = scratchDir(CRATE);
    add(root, { ref: short });
    const { workspace, policyOf } = openSession(root);
    expect(statSync(join(packFile(workspace, policyOf(), 'acme', 'ok'), 'a.sh')).mode & 0o100).toBe(0o100);
    expect(() => packFile(workspace, policyOf(), 'acme', 'bundle')).toThrow('`bundle/link` is a symbolic link');
    expect(existsSync(mark)).toBe(false);
  });
});

describe('adding a pack', () => {
  it.each([
    [{ url: '--upload-pack=true' }, "The pack's URL looks like an option to git."],
    [{ url: 'ssh://-oOption=1/acme' }, "The pack's URL looks like an option to git."],
    [{ url: 'ext::true' }, "The pack's URL must use one of https://"],
    [{ url: 'https://me:hunter2@packs.invalid/a' }, /^(?!.*hunter2)The pack's URL holds credentials/],
    [{ ref: '--all' }, "The pack's ref looks like an option to git."],
    [{ ref: 'main:other' }, "The pack's ref must be a tag, a branch or a commit."],
    [{ name: '../acme' }, "The pack's alias must be a name of letters, digits, `-` and `_`, not a path."],
  ])('rejects %j', (source, message) => {
    expect(() => add(scratchDir(CRATE), source)).toThrow(message);
  });

  it("edits the manifest's table, and leaves everything as it was on a failure", () => {
    const { dir } = remotePack(native('max-nesting = 2'));
    git(dir, 'tag', '-a', '-m', 'v1', 'v1');
    commit(dir, { 'config.toml': 'max-nesting = "deep"' });
    const text = `${manifest('app')}[workspace.metadata.ultrarust]\nprofile = "strict" # Ours.\n`;
    const root = scratchDir({ ...CRATE, 'Cargo.toml': text });
    expect(() => add(root, { ref: 'v9' })).toThrow('the repository has no tag, branch or commit `v9`.');
    expect(() => add(root)).toThrow('acme:config.toml:1: `max-nesting` must be a whole number.\nNothing was changed.');
    expect([read(root, 'Cargo.toml'), readdirSync(root).sort()]).toEqual([text, ['Cargo.toml', 'src']]);

    add(root, { ref: 'v1' });
    expect(read(root, 'Cargo.toml')).toContain(`${text}\n[workspace.metadata.ultrarust.plugins]\n`);
    expect(openSession(root).policyOf().settings['max-nesting']).toBe(2);
    expect(() => add(root)).toThrow('already has a pack `acme`');
  });
});

it('never passes over a pack that is unpinned, changed, damaged or out of reach', () => {
  const { dir } = remotePack(native('max-nesting = 2'));
  const listing = (rest: string): Files => ({
    'ultrarust.toml': `plugins.sources = [{ name = "acme", url = "${REMOTE}"${rest} }]`,
  });
  const root = scratchDir({ ...CRATE, ...listing('') });
  expect(() => openSession(root)).toThrow('ultrarust.toml:1: the pack `acme` is not pinned in ultrarust.lock. Run');
  expect(existsSync(join(root, 'ultrarust.lock'))).toBe(false);
  pinPacks(loadWorkspace(root), [], { catalog: CATALOG });

  writeFiles(root, listing(', ref = "main"'));
  expect(() => openSession(root)).toThrow('the `ref` of the pack `acme` is not the one in ultrarust.lock.');
  writeFiles(root, listing(''));

  const lock = read(root, 'ultrarust.lock');
  writeFiles(root, { 'ultrarust.lock': lock.replace(/[\da-f]{64}/, '0'.repeat(64)) });
  expect(() => openSession(root)).toThrow('the checksum of the pack `acme` is not that of its commit.');
  writeFiles(root, { 'ultrarust.lock': lock.replace('version = 1', 'version = 2') });
  expect(() => openSession(root)).toThrow('ultrarust.lock:2: a newer UltraRust wrote this file.');
  writeFiles(root, { 'ultrarust.lock': lock });

  const store = join(process.env.ULTRARUST_CACHE_DIR ?? '', 'packs');
  const damage = (): void => writeFileSync(join(store, readdirSync(store)[0] ?? ''), '[]');
  damage();
  const notify = vi.fn();
  expect(openSession(root, { notify }).policyOf().settings['max-nesting']).toBe(2);
  expect(notify.mock.calls).toEqual([[expect.stringContaining('was damaged or edited, so it was fetched again')]]);
  damage();
  renameSync(dir, `${dir}-gone`);
  expect(() => openSession(root)).toThrow(/could not be fetched .* git said: .* Its cached copy is damaged/);
});

it('gives the same digests and findings on any machine, and other digests after an update', async () => {
  const layers = (deny: string): string => `[[modules.layers]]\nfrom = "app::low"\ndeny = ["app::${deny}"]\n`;
  const { dir } = remotePack(native(layers('high')));
  const source = 'pub mod high { pub struct Top; }\npub mod other {}\npub mod low { pub use crate::high::Top; }\n';
  const onNewMachine = async (update?: string) => {
    vi.stubEnv('ULTRARUST_CACHE_DIR', scratchDir());
    vi.stubEnv('ULTRARUST_CONFIG_DIR', scratchDir({ 'config.toml': layers('high::Top') }));
    const root = scratchDir({ ...CRATE, 'src/lib.rs': source });
    add(root);
    if (update) {
      commit(dir, native(update));
      pinPacks(loadWorkspace(root), 'all', { catalog: CATALOG });
    }
    const session = openSession(root);
    const [crate] = session.workspace.members;
    const [result] = await runStages(session, [{ crate, stage: 'modules' }], { offline: true, progress: () => {} });
    return { digest: await new InputDigests(session, true).ofStage(crate, 'modules'), findings: result.findings };
  };
  const one = await onNewMachine();
  expect(await onNewMachine()).toEqual(one);
  expect(JSON.stringify(one.findings)).toMatch(/"file":"(acme|user):config.toml"/);
  expect((await onNewMachine(layers('other'))).digest).not.toBe(one.digest);

  const session = openSession(withFolderPack(native('')));
  const { root, members } = session.workspace;
  const { files, folders } = selectionInputs(session, members[0], root);
  expect([files.includes(join(root, 'ultrarust.lock')), folders]).toEqual([true, [join(root, 'pack')]]);
});
