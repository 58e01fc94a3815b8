import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, scratchDir, writeFiles } from '@ultrarust/testing';
import { execa } from 'execa';
import { describe, expect, test, vi } from 'vitest';
import { injection } from '../libs/pipeline/src/pipeline.support';
import { advisory } from '../libs/supply-chain/src/stage.support';
import { CHECKOUT, commitAll, must, THREE_CRATES, UNWRAP, ultrarust } from './cli.support';

/** Long enough for its parse to be cached. */
const source = (name) => `${injection(name)}${'// Words to fill the file.\n'.repeat(50)}`;
const parts = Array.from({ length: 12 }, (_, index) => `part${index}`);
const WORKSPACE = {
  ...THREE_CRATES,
  'crates/base/src/lib.rs': `pub fn one() -> u8 {\n    1\n}\n${UNWRAP}${parts.map((name) => `#[cfg(windows)]\nmod ${name};\n`).join('')}`,
  ...Object.fromEntries(parts.map((name) => [`crates/base/src/${name}.rs`, source(name)])),
};
const filesIn = (dir) =>
  readdirSync(dir, { recursive: true, encoding: 'utf8' })
    .map((name) => join(dir, name))
    .filter((path) => statSync(path).isFile());
const environment = () => ({
  ULTRARUST_CACHE_DIR: scratchDir(),
  ULTRARUST_ADVISORY_DB: scratchDir(advisory('unrelated', 'RUSTSEC-2000-0000')),
});

test('two runs at once agree, and so does each run after its caches are damaged', async () => {
  const [dir, env] = [scratchDir(WORKSPACE), environment()];
  await must(dir, 'cargo', ['generate-lockfile', '--offline']);
  const check = async () => {
    const { exitCode, stdout } = await ultrarust(dir, ['--json', '--offline'], env);
    return { exitCode, stdout };
  };
  const [first, second] = await Promise.all([check(), check()]);
  expect([first.exitCode, second]).toEqual([1, first]);

  const damages = [
    (bytes) => bytes.subarray(0, bytes.length >> 1),
    (bytes) => bytes.map((byte, at) => (at === bytes.length - 2 ? byte ^ 1 : byte)),
    () => '',
  ];
  for (const round of [0, 1]) {
    // An empty file is a stamp, of which only the time is read.
    const cached = filesIn(env.ULTRARUST_CACHE_DIR).filter((path) => statSync(path).size > 0);
    expect(cached.length).toBeGreaterThan(parts.length);
    const inTarget = round === 0 ? filesIn(join(dir, 'target/ultrarust')) : [];
    const damaged = [...cached, ...inTarget].map((path, index) => {
      const bytes = Buffer.from(damages[(index + round) % damages.length](readFileSync(path)));
      writeFileSync(path, bytes);
      return { path, bytes };
    });
    expect(await check()).toEqual(first);
    const left = damaged.filter(({ path, bytes }) => cached.includes(path) && readFileSync(path).equals(bytes));
    expect(left.map(({ path }) => path)).toEqual([]);
  }
});

test('the report is the same with any number of workers, cold, warm, or with a cache that cannot be written', async () => {
  const dir = scratchDir(WORKSPACE);
  const check = async (workers, cache) => {
    const env = { ULTRARUST_WORKERS: workers, ULTRARUST_CACHE_DIR: cache };
    return (await ultrarust(dir, ['--json', '-s', 'security', '-s', 'modules'], env)).stdout;
  };
  const caches = [scratchDir(), scratchDir(), scratchDir()];
  const cold = await Promise.all(['0', '1', '3'].map((workers, index) => check(workers, caches[index])));
  const warm = await Promise.all(['3', '0', '1'].map((workers, index) => check(workers, caches[index])));
  const unwritable = await check('1', join(dir, 'Cargo.toml', 'cache'));
  expect(JSON.parse(unwritable).stages.security.findings).toHaveLength(parts.length);
  expect([...cold, ...warm]).toEqual(Array(6).fill(unwritable));
});

test('a run that ends while threads are still parsing exits as usual', async () => {
  // A workspace's graph comes from its manifests, so nothing waits for these parses.
  const body = 'fn f() { m!(a + b); }\n'.repeat(3000);
  const names = Array.from({ length: 30 }, (_, index) => `unread${index}`);
  const dir = scratchDir({
    ...THREE_CRATES,
    'crates/base/src/lib.rs': names.map((name) => `mod ${name};\n`).join(''),
    ...Object.fromEntries(names.map((name) => [`crates/base/src/${name}.rs`, `// ${name}\n${body}`])),
  });
  // The timer keeps the process until its threads have started.
  const NODE_OPTIONS = '--import=data:text/javascript,setTimeout(()=>{},1000)';
  for (let run = 0; run < 4; run++) {
    const env = { NODE_OPTIONS, ULTRARUST_WORKERS: '6', ULTRARUST_CACHE_DIR: scratchDir() };
    const { exitCode, stderr } = await ultrarust(dir, ['modules', 'graph'], env);
    expect([exitCode, stderr]).toEqual([0, '']);
  }
});

test("a hook's copy of the repository is made anew if it is damaged", async () => {
  const [dir, env] = [scratchDir(THREE_CRATES), environment()];
  await commitAll(dir);
  writeFiles(dir, { 'crates/other/src/lib.rs': injection() });
  await must(dir, 'git', ['add', '-A']);
  writeFiles(dir, { 'crates/other/src/lib.rs': '' });
  const first = await ultrarust(dir, ['hook', 'run', 'pre-commit'], env);
  for (const path of filesIn(join(env.ULTRARUST_CACHE_DIR, 'checkouts'))) writeFileSync(path, 'damaged');
  const second = await ultrarust(dir, ['hook', 'run', 'pre-commit'], env);
  expect([first.exitCode, second.exitCode, second.stdout]).toEqual([1, 1, first.stdout]);
});

describe.skipIf(process.platform === 'win32')('an interrupted check', () => {
  /** It notes its own id and cargo's, and waits for as long as there is a file `hold`. */
  const BUILD_SCRIPT = `fn main() {
    let ids = format!("{} {}\\n", std::process::id(), std::os::unix::process::parent_id());
    let _ = std::fs::write("target/ids", ids);
    while std::path::Path::new("hold").exists() {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
}\n`;

  function isRunning(pid) {
    try {
      process.kill(pid, 0);
      // In a container, nothing may be there to collect a process that has ended.
      return process.platform !== 'linux' || !/^State:\s*Z/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'));
    } catch {
      return false;
    }
  }

  test('leaves no process and no scratch folder, and the next one is right', async ({ onTestFinished }) => {
    const dir = scratchDir({ 'Cargo.toml': manifest('app'), 'build.rs': BUILD_SCRIPT, 'src/lib.rs': UNWRAP, hold: '' });
    onTestFinished(() => rmSync(join(dir, 'hold'), { force: true }));
    const env = { ...environment(), TMPDIR: scratchDir() };
    const idsFile = join(dir, 'target/ids');
    const patience = { timeout: 200_000, interval: 50 };
    // A terminal sends Ctrl-C to the whole group. A CI runner may end only the process that it started.
    for (const [signal, sign, flags] of [
      ['SIGINT', -1, []],
      ['SIGTERM', 1, ['--no-cache']],
    ] as const) {
      rmSync(idsFile, { force: true });
      const options = { cwd: dir, env, detached: true, reject: false };
      const cli = execa(
        process.execPath,
        [join(CHECKOUT, 'dist/cli.js'), '-s', 'lint', '--offline', ...flags],
        options,
      );
      await vi.waitUntil(() => existsSync(idsFile) && readFileSync(idsFile, 'utf8').endsWith('\n'), patience);
      const ids = readFileSync(idsFile, 'utf8').split(' ').map(Number);
      expect(ids.map(isRunning)).toEqual([true, true]);
      process.kill(sign * Number(cli.pid), signal);
      expect(await cli).toMatchObject({ signal, stdout: '' });
      await vi.waitUntil(() => !ids.some(isRunning), { ...patience, timeout: 30_000 });
      expect(readdirSync(env.TMPDIR)).toEqual([]);
    }
    rmSync(join(dir, 'hold'));
    const { exitCode, stdout } = await ultrarust(dir, ['-s', 'lint', '--offline'], env);
    expect([exitCode, stdout.includes('clippy::unwrap_used')]).toEqual([1, true]);
  });
});
