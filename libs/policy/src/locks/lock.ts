import type { Stage } from '@ultrarust/core';
import type { Origin } from '../layer';
import type { Policy } from '../policy';

/** The rules that one layer locks. They are checked under `floor`, whatever later layers say. */
export interface Lock {
  /** Of the layer's `locked`. */
  origin: Origin;
  /** The position of its layer, which is the same for every crate. */
  layer: number;
  /** UltraRust's own rules and custom ones. */
  rules: string[];
  /** Lints and lint groups of rustc and Clippy. */
  lints: string[];
  /** The stages of `rules`, less those that the layer itself turns off. */
  stages: Stage[];
  /** The policy as far as that layer, with UltraRust's other rules off. */
  floor: Policy;
  /** What later layers set that could bear on the rules' findings. Without any, the crate's policy finds them all. */
  overrides: { key: string; origin: Origin }[];
}

/** A setting that was refused, as it would relax the locked rule or key `name`. */
export interface Refusal {
  name: string;
  stage: Stage;
  origin: Origin;
  lock: Pick<Lock, 'origin'>;
}

/** The first lock on a rule, given as its name and then those of its groups. */
export function lockOn({ locks }: Policy, names: readonly string[]): Lock | undefined {
  return locks.find(({ rules, lints, floor }) => {
    const level = names.map((name) => floor.settings.rules[name]).find((found) => found !== undefined);
    return level !== 'allow' && names.some((name) => rules.includes(name) || lints.includes(name));
  });
}

/** The stage that reads a setting; lint for those that all read. */
export function stageOfKey(key: string): Stage {
  if (/^(supply-chain|geiger)/.test(key)) return 'supply-chain';
  return key.startsWith('security') ? 'security' : key.startsWith('module') ? 'modules' : 'lint';
}
