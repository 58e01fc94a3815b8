import type { Timing } from './timing';

type Side = [name: string, timing: Timing];

/** Ratios are of wall time, but for `memoryAtMost`. */
export interface Target {
  atMost?: number;
  timesFaster?: number;
  memoryAtMost?: number;
  megabytes?: number;
}

export function compare(ours: Side, theirs: Side, target: Target = {}): string[] {
  const ratio = (key: 'wall' | 'cpu' | 'memory'): number => ours[1][key] / theirs[1][key];
  const { atMost, timesFaster, memoryAtMost, megabytes } = target;
  const goal = (text: string, isMet: boolean): string => ` (target ${text}: ${isMet ? 'met' : 'MISSED'})`;
  const wall = timesFaster
    ? `${times(1 / ratio('wall'))} as fast${goal(`at least ${timesFaster}x`, ratio('wall') <= 1 / timesFaster)}`
    : `${times(ratio('wall'))} the time${atMost ? goal(`at most ${atMost}x`, ratio('wall') <= atMost) : ''}`;
  const memory = [
    `${times(ratio('memory'))} the memory`,
    memoryAtMost ? goal(`at most ${memoryAtMost}x`, ratio('memory') <= memoryAtMost) : '',
    megabytes ? goal(`under ${megabytes} MB`, ours[1].memory < megabytes) : '',
  ].join('');
  return [describe(ours), describe(theirs), `=> ${wall}, ${times(ratio('cpu'))} the CPU, ${memory}`];
}

export function describe([name, { wall, cpu, memory, proof }]: Side): string {
  const seconds = (value: number): string => value.toFixed(value < 1 ? 3 : 2).padStart(8);
  return `${name.padEnd(30)}${seconds(wall)} s${seconds(cpu)} s CPU${memory.toFixed(0).padStart(6)} MB  ${proof}`;
}

function times(ratio: number): string {
  // `time` counts in hundredths of a second.
  if (!Number.isFinite(ratio)) return 'many times';
  return `${ratio.toFixed(ratio < 10 ? 2 : 1)}x`;
}
