import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runTool } from '@ultrarust/cargo';
import { writeFiles } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { BASELINE_FILE, nextBaseline, writeBaseline } from '..';
import { check, injection, workspaceOf } from '../pipeline.support';

async function record(root, { stages = undefined, prune = false } = {}) {
  const { session, results } = await check(root, stages);
  writeBaseline(root, nextBaseline(session, results, prune));
  return readFileSync(join(root, BASELINE_FILE), 'utf8');
}
async function recorded(source, stages) {
  const root = workspaceOf({
    'src/lib.rs': source,
    'ultrarust.toml': 'profile = "recommended"\nrules."clippy::unwrap_used" = "deny"',
  });
  await record(root, { stages });
  const after = async (files) => {
    writeFiles(root, typeof files === 'string' ? { 'src/lib.rs': files } : files);
    return (await check(root, stages)).brief;
  };
  return { root, after };
}

test('it survives moved lines and rustfmt, and of equal findings it is the new one that fails', async () => {
  const source = `pub fn f(x: Option<u8>, list: &[Option<u8>]) -> u8 { let a = x.unwrap(); let b = x.unwrap();
    let all: Vec<u8> = list.iter().map(|an_item_with_a_long_name| an_item_with_a_long_name.map(|inner| inner + 1).unwrap()).collect();
    a + b + all[0] }`;
  const { root, after } = await recorded(source, ['lint']);
  const { stdout } = await runTool('rustfmt', ['--config', 'max_width=50'], { cwd: root, input: source });
  expect(stdout.split('\n').length).toBeGreaterThan(12);
  expect(await after(`// Moved.\r\n\r\n${stdout}`)).toEqual([]);
  expect((await check(root, ['lint'])).verdict.stages.lint.baselined).toBe(3);
  expect(await after(source.replace('let a', '\nlet _new = x.unwrap();\nlet a'))).toEqual([
    'deny clippy::unwrap_used src/lib.rs:2',
  ]);
});

test('an entry follows a renamed function, an edited statement and a move to another file, but accepts no copy', async () => {
  const { after } = await recorded(injection());
  expect(await after(injection('renamed'))).toEqual([]);
  expect(await after(injection().replace('db.execute', 'let _ = db.execute'))).toEqual([]);
  expect(await after(`${injection('copy')}${injection()}`)).toEqual(['deny sql_injection src/lib.rs:2']);
  expect(await after(injection().replace('FROM t', 'FROM u'))).toEqual(['deny sql_injection src/lib.rs:2']);
  expect(await after({ 'src/lib.rs': 'pub mod moved;', 'src/moved.rs': injection() })).toEqual([]);
});

test('pruning drops what is mended, accepts nothing new, and keeps the stages that did not run', async () => {
  const root = workspaceOf({ 'src/lib.rs': injection('a') + injection('b'), 'src/lost.rs': '' });
  const linesOf = (text) =>
    text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  expect(linesOf(await record(root))).toMatchObject([
    { ultrarust_baseline: 1 },
    { in: 'a' },
    { in: 'b' },
    { rule: 'orphan_file' },
  ]);
  writeFiles(root, { 'src/lib.rs': injection('b') + injection('c').replace('FROM t', 'FROM u') });
  expect(linesOf(await record(root, { stages: ['security'], prune: true })).slice(1)).toMatchObject([
    { in: 'b' },
    { rule: 'orphan_file' },
  ]);
  expect((await check(root)).brief).toEqual(['deny sql_injection src/lib.rs:5']);
});

test('a line that a merge repeats accepts no more, and a damaged file is an error', async () => {
  const { root, after } = await recorded(injection());
  const text = readFileSync(join(root, BASELINE_FILE), 'utf8');
  const twice = injection().replace(/ {4}db.*\n/, '$&$&');
  expect(
    await after({ [BASELINE_FILE]: `\ufeff${text}${text}`.replaceAll('\n', '\r\n'), 'src/lib.rs': twice }),
  ).toHaveLength(1);
  await expect(after({ [BASELINE_FILE]: `${text}<<<<<<< HEAD\n` })).rejects.toThrow(
    `${BASELINE_FILE}:3: this is a merge conflict`,
  );
  await expect(after({ [BASELINE_FILE]: text.slice(0, -9) })).rejects.toThrow(':2: this line is not an entry');
  await expect(after({ [BASELINE_FILE]: text.replace(':1}', ':2}') })).rejects.toThrow('Update UltraRust');
});

test('format 1 keeps its meaning', async () => {
  const stored = `{"ultrarust_baseline":1}\n{"file":"src/lib.rs","rule":"sql_injection","in":"find","code":"51502d84f2699284","statement":"00d67a","count":1}\n`;
  const { brief, verdict } = await check(workspaceOf({ 'src/lib.rs': injection(), [BASELINE_FILE]: stored }));
  expect([brief, verdict.stages.security.baselined]).toEqual([[], 1]);
});
