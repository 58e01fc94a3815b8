import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execa } from 'execa';
import { type Bench, Skipped } from './bench';

export interface Timing {
  /** In seconds, as is `cpu`. */
  wall: number;
  cpu: number;
  /** The peak of the largest process, in MB. */
  memory: number;
  /** What the run's output shows that it did. */
  proof: string;
}

export interface Output {
  stdout: string;
  stderr: string;
  exitCode?: number;
}

export interface Run {
  command: string[];
  cwd: string;
  env?: Record<string, string>;
  /** Says what the run did, or throws if it did not do its work. */
  prove: (output: Output) => string;
}

/** Node cannot tell a child's CPU time or memory, so this takes GNU's or BSD's `time`. */
export async function time({ scratch }: Bench, { command, cwd, env, prove }: Run): Promise<Timing> {
  const record = join(scratch, 'time.txt');
  const flags = process.platform === 'darwin' ? ['-l'] : ['-f', '%U user %S sys %M KB'];
  const started = performance.now();
  const output = await execa('time', [...flags, '-o', record, ...command], {
    cwd,
    env: { NO_COLOR: '1', ULTRARUST_CACHE_DIR: join(scratch, 'cache'), ...env },
    stdin: 'ignore',
    reject: false,
    maxBuffer: 1e9,
  });
  const wall = (performance.now() - started) / 1000;
  if (output.code === 'ENOENT') throw new Skipped('the program `time` is not on PATH.');
  const used = readFileSync(record, 'utf8');
  const figure = (unit: string): number => Number(new RegExp(`([\\d.]+) +${unit}`).exec(used)?.[1] ?? 0);
  const memory = figure('KB') / 2 ** 10 + figure('maximum resident') / 2 ** 20;
  try {
    return { wall, cpu: figure('user') + figure('sys'), memory, proof: prove(output) };
  } catch (error) {
    if (error instanceof Skipped) throw error;
    const end = (output.stderr || output.stdout).slice(-1500);
    throw new Error(`\`${command.map((word) => basename(word)).join(' ')}\`: ${(error as Error).message}\n${end}`);
  }
}

/** The medians of several rounds. The sides take turns, so that a change in load falls on all. */
export async function inTurns<const Sides extends ((round: number) => Promise<Timing>)[]>(
  rounds: number,
  sides: Sides,
): Promise<{ [Side in keyof Sides]: Timing }> {
  const timings = sides.map((): Timing[] => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, side] of sides.entries()) timings[index]?.push(await side(round));
  return timings.map(median) as { [Side in keyof Sides]: Timing };
}

function median(timings: Timing[]): Timing {
  const middle = (key: 'wall' | 'cpu' | 'memory'): number =>
    timings.map((timing) => timing[key]).sort((a, b) => a - b)[timings.length >> 1] ?? Number.NaN;
  return { wall: middle('wall'), cpu: middle('cpu'), memory: middle('memory'), proof: timings.at(-1)?.proof ?? '' };
}

export function printed(pattern: RegExp, proof: string): Run['prove'] {
  return ({ stdout, stderr }) => {
    if (!pattern.test(stdout + stderr)) throw new Error(`its output does not match ${pattern}.`);
    return proof;
  };
}
