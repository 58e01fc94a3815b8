import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, scratchDir } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { ultrarust } from './cli.support';

const item = (text) => `${'/// A line.\n'.repeat(20)}${text}\n`;
const LIB = [
  item('pub struct Car;'),
  item('pub struct Engine(pub Option<Box<Wheel>>);'),
  item('pub struct Wheel(pub Engine);'),
].join('\n');

function open(files = {}) {
  const dir = scratchDir({ 'Cargo.toml': manifest('app'), 'src/lib.rs': LIB, ...files });
  return { dir, read: (path) => readFileSync(join(dir, path), 'utf8') };
}

test('splits into --output, reports the cycle and draws it', async () => {
  const { dir, read } = open();
  const { exitCode, stdout } = await ultrarust(dir, [
    'split',
    '-i',
    'src/lib.rs',
    '-o',
    'src/parts',
    '-m',
    '40',
    '--dot',
    'graph.dot',
  ]);
  expect(stdout).toBe(
    [
      'src/lib.rs (65 lines) becomes 3 files:',
      '     29  src/lib.rs',
      '     25  src/parts/engine.rs',
      '     25  src/parts/wheel.rs',
      '  These modules use each other: src/parts/engine.rs, src/parts/wheel.rs',
      'Wrote 3 files. cargo check has no new error or warning.',
    ].join('\n'),
  );
  expect(exitCode).toBe(0);
  expect(read('src/lib.rs')).toContain('#[path = "parts/engine.rs"]\nmod engine;');
  expect(read('graph.dot')).toContain('"src/parts/wheel.rs" -> "src/parts/engine.rs" [color=red];');
});

test('--dry-run reads .splitrs.toml, says what has no effect, and writes nothing', async () => {
  const { dir, read } = open({
    '.splitrs.toml': [
      '[splitrs]\nmax_lines = 40\n[naming]\ntype_module_suffix = "_type"',
      '[output]\npreserve_comments = false\nmodule_doc_template = "//! {type_name} in {module_name}"',
    ].join('\n'),
  });
  const { exitCode, stdout, stderr } = await ultrarust(dir, ['split', '--input', 'src/lib.rs', '--dry-run']);
  expect(exitCode).toBe(0);
  expect(stdout).toContain('+//! Engine in engine_type\n');
  expect(stderr).toContain(
    'note: .splitrs.toml:6: `output.preserve_comments` has no effect: comments are always kept.',
  );
  expect([read('src/lib.rs'), readdirSync(join(dir, 'src'))]).toEqual([LIB, ['lib.rs']]);
});

test('a split that does not compile is undone', async () => {
  const pinned =
    'impl Engine {\n    pub const HOME: () = assert!(module_path!().len() == 3, "moved");\n}\nconst _: () = Engine::HOME;\n';
  const { dir, read } = open({ 'src/lib.rs': LIB + pinned });
  const { exitCode, stderr } = await ultrarust(dir, ['split', '-i', 'src/lib.rs', '-m', '45']);
  expect(stderr).toMatch(/so it was undone:\s.*error\[E0080\]: .*moved/);
  expect([exitCode, read('src/lib.rs'), existsSync(join(dir, 'src/engine.rs'))]).toEqual([2, LIB + pinned, false]);
});

test('a missing input is an error', async () => {
  const { exitCode, stderr } = await ultrarust(open().dir, ['split', '-i', 'src/nope.rs']);
  expect([exitCode, stderr]).toEqual([2, 'error: src/nope.rs does not exist.']);
});
