import { basename } from 'node:path';
import { execa } from 'execa';

/** In seconds. */
export interface Timing {
  wall: number;
  cpu: number;
}

/** Node cannot tell a child's CPU time, so this takes the shell's `time`. A run without `proof` in its output is void. */
export async function time(
  command: string[],
  proof: RegExp,
  { cwd, env }: { cwd: string; env: Record<string, string> },
): Promise<Timing> {
  const options = { cwd, env: { ...env, LC_ALL: 'C' }, reject: false, maxBuffer: 1e9 };
  const { stdout, stderr } = await execa('bash', ['-c', 'time -p "$@"', 'bash', ...command], options);
  const [, wall, user, system] = /real (\S+)\nuser (\S+)\nsys (\S+)$/.exec(stderr) ?? [];
  if (!wall || !proof.test(stdout + stderr)) throw new Error(`${command.join(' ')} failed:\n${stderr.slice(-2000)}`);
  console.error(`${basename(command[1] ?? '')}: ${wall} s, of which ${user} user and ${system} system`);
  return { wall: Number(wall), cpu: Number(user) + Number(system) };
}

export function median(timings: Timing[]): Timing {
  const middle = (key: keyof Timing): number =>
    timings.map((timing) => timing[key]).sort((a, b) => a - b)[timings.length >> 1] ?? Number.NaN;
  return { wall: middle('wall'), cpu: middle('cpu') };
}

export function ratio(theirs: Timing, ours: Timing): string {
  return `${(theirs.wall / ours.wall).toFixed(1)} by wall time, ${(theirs.cpu / ours.cpu).toFixed(1)} by CPU time`;
}
