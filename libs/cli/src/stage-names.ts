import { dashed, STAGES, type Stage } from '@ultrarust/core';

const ALIASES = new Map<string, readonly Stage[]>([
  ...STAGES.map((stage): [string, Stage[]] => [stage, [stage]]),
  ['sc', ['supply-chain']],
  ['compile', ['lint']],
  ['compile-lint', ['lint']],
  ['sec', ['security']],
  ['all', STAGES],
]);

export function parseStages(name: string): readonly Stage[] | undefined {
  return ALIASES.get(dashed(name.toLowerCase()));
}
