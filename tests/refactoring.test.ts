import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, scratchDir, writeFiles } from '@ultrarust/testing';
import { expect, test, vi } from 'vitest';
import { snapshot } from '../libs/refactor/src/refactor.support';
import { brief, commitAll, jsonReport, must, ultrarust } from './cli.support';

const crate = (lib, files = {}) =>
  scratchDir({
    'Cargo.toml': manifest('app'),
    'ultrarust.toml': 'profile = "recommended"',
    'src/lib.rs': lib,
    ...files,
  });
const read = (dir, path = 'src/lib.rs') => readFileSync(join(dir, path), 'utf8');
const FIX = ['--fix', '-s', 'lint', '-s', 'modules'];
const FIXABLE = '// é😀\npub fn f(v: &[u8]) -> bool {\n    let é = "😀";\n    return v.len() == 0 && é.len() > 9;\n}\n';

test('--fix settles over several passes, and the report is about what is left', async () => {
  const dir = crate(`${FIXABLE}\npub fn spin() {\n    loop {\n        f(&[]);\n    }\n}\n`.replaceAll('\n', '\r\n'));
  const { exitCode, findings } = await jsonReport(dir, FIX);
  expect(read(dir)).toContain('\r\n    v.is_empty() && é.len() > 9\r\n}');
  expect([exitCode, brief(findings)]).toEqual([1, ['deny no_infinite_loops src/lib.rs:8']]);
  expect((await ultrarust(dir, FIX)).stderr).toContain('No finding was fixed.');
});

test('--fix --dry-run prints a diff that git applies, and changes nothing', async () => {
  const dir = crate(FIXABLE, { '.gitignore': 'target\nCargo.lock' });
  await commitAll(dir);
  const { stdout, stderr } = await ultrarust(dir, [...FIX, '--dry-run']);
  expect([read(dir), stderr]).toEqual([FIXABLE, expect.stringContaining('The first pass would fix 1 finding')]);
  writeFiles(dir, { 'fix.diff': `${stdout}\n` });
  await must(dir, 'git', ['apply', 'fix.diff']);
  expect(read(dir)).not.toContain('return');
});

test('a fix that breaks another build is dropped, and the others are kept', async () => {
  const lib = `use std::fmt;\n\n${FIXABLE}\n#[cfg(feature = "show")]\npub fn show(_: &dyn fmt::Debug) {}\n`;
  const dir = crate(lib, { 'Cargo.toml': manifest('app', '[features]\nshow = []') });
  const { stderr } = await ultrarust(dir, FIX);
  expect(stderr).toContain('Left unused_imports in src/lib.rs unfixed');
  expect(read(dir)).toMatch(/^use std::fmt;[\s\S]*is_empty/);
});

/** Its build script stalls once the source has been changed, and tells which process started cargo. */
const STALLING = {
  'build.rs': `fn main() {
    let is_changed = !std::fs::read_to_string("src/lib.rs").unwrap().contains("return");
    if is_changed && std::path::Path::new("target/stall").exists() {
        std::fs::write("target/stalled", "").unwrap();
        while std::path::Path::new("target/stall").exists() {
            std::thread::sleep(std::time::Duration::from_millis(50));
        }
    }
}\n`,
  'target/stall': '',
};

async function stopHalfWay(signal) {
  const dir = crate(FIXABLE, STALLING);
  await must(dir, 'cargo', ['generate-lockfile']);
  const before = snapshot(dir);
  const running = ultrarust(dir, FIX);
  await vi.waitUntil(() => existsSync(join(dir, 'target/stalled')), { timeout: 100_000 });
  expect(snapshot(dir)['src/lib.rs']).not.toEqual(before['src/lib.rs']);
  running.kill(signal);
  await new Promise((resolve) => running.once('exit', resolve));
  rmSync(join(dir, 'target/stall'));
  return { dir, before, result: await running };
}

test('Ctrl-C restores every byte', async () => {
  const { dir, before, result } = await stopHalfWay('SIGINT');
  expect([result.exitCode, result.stderr]).toEqual([130, expect.stringContaining('Interrupted. Restored 1 file.')]);
  expect(snapshot(dir)).toEqual(before);
});

test('after a kill, check warns and the next refactoring restores every byte', async () => {
  const { dir, before } = await stopHalfWay('SIGKILL');
  expect((await ultrarust(dir, ['-s', 'modules'])).stderr).toContain('was killed');
  expect(read(dir)).not.toBe(FIXABLE);
  expect((await ultrarust(dir, [...FIX, '--dry-run'])).stderr).toContain('was cut short. Restored 1 file.');
  expect(snapshot(dir)).toEqual(before);
});
