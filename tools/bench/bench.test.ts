import { loadWorkspace } from '@ultrarust/cargo';
import { scratchDir } from '@ultrarust/testing';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { check, SOURCE_STAGES } from './check';
import { compare } from './compare';
import { generateWorkspace } from './generate';

test('a generated workspace is layered, and a check of it proves its work until a stage is incomplete', async () => {
  const root = scratchDir(generateWorkspace(30));
  const counts = loadWorkspace(root).members.map(({ dependencies }) => dependencies.length);
  expect(counts.slice(0, 3)).toEqual([0, 0, 0]);
  expect(new Set(counts.slice(3))).toEqual(new Set([3, 4, 5]));

  const {
    command: [program = '', ...args],
    prove,
  } = check(root, SOURCE_STAGES, ['--no-cache']);
  const output = await execa(program, args, { cwd: root });
  expect(prove(output)).toBe('2 of 2 stages complete, 0 findings');
  expect(() => prove({ ...output, stdout: output.stdout.replace('"complete"', '"incomplete"') })).toThrow(
    'not complete',
  );
});

test('each target is judged by its own figure', () => {
  const ours = { wall: 2, cpu: 3, memory: 700, proof: '' };
  const theirs = { wall: 1, cpu: 2, memory: 70, proof: '' };
  expect(compare(['ours', ours], ['theirs', theirs], { atMost: 3, megabytes: 600 }).at(-1)).toBe(
    '=> 2.00x the time (target at most 3x: met), 1.50x the CPU, 10.0x the memory (target under 600 MB: MISSED)',
  );
  expect(compare(['theirs', theirs], ['ours', ours], { timesFaster: 25, memoryAtMost: 12 }).at(-1)).toBe(
    '=> 2.00x as fast (target at least 25x: MISSED), 0.67x the CPU, 0.10x the memory (target at most 12x: met)',
  );
});
