import { didYouMean, type Stage, UserError } from '@ultrarust/core';
import type { CargoCommand } from '@ultrarust/pipeline';

export type TargetNames = Record<Stage | 'gate', string>;
export type CargoTargetNames = [command: CargoCommand, target: string][];

/** As nx.json lists it. */
export const PLUGIN = 'ultrarust/plugin';

const DEFAULTS = {
  targetName: 'ultrarust',
  supplyChainTargetName: 'ultrarust-supply-chain',
  lintTargetName: 'ultrarust-lint',
  securityTargetName: 'ultrarust-security',
  modulesTargetName: 'ultrarust-modules',
};

/** These have no default: naming the target turns it on. */
const CARGO_OPTIONS: Record<string, CargoCommand> = {
  buildTargetName: 'build',
  testTargetName: 'test',
  fmtTargetName: 'fmt',
};

/** Reads the plugin's `options` in nx.json. */
export function targetNames(options: unknown): TargetNames {
  const chosen = { ...DEFAULTS, ...checked(options) };
  const names = [...Object.values(chosen), ...cargoTargetNames(options).map(([, name]) => selectorName(name))];
  if (new Set(names).size < names.length)
    throw new UserError('nx.json: two targets of ultrarust/plugin have the same name.');
  return {
    gate: chosen.targetName,
    'supply-chain': chosen.supplyChainTargetName,
    lint: chosen.lintTargetName,
    security: chosen.securityTargetName,
    modules: chosen.modulesTargetName,
  };
}

export function cargoTargetNames(options: unknown): CargoTargetNames {
  const chosen = checked(options);
  return Object.entries(CARGO_OPTIONS).flatMap(([key, command]) => (chosen[key] ? [[command, chosen[key]]] : []));
}

/** The empty target through which `nx affected` selects a cargo target. */
export function selectorName(target: string): string {
  return `${target}-inputs`;
}

function checked(options: unknown): Record<string, string> {
  const known = Object.keys({ ...DEFAULTS, ...CARGO_OPTIONS });
  for (const [key, value] of Object.entries(options ?? {})) {
    if (!known.includes(key))
      throw new UserError(`nx.json: ultrarust/plugin has no option \`${key}\`.${didYouMean(key, known)}`);
    if (typeof value !== 'string' || value === '')
      throw new UserError(`nx.json: the option \`${key}\` must be a target's name.`);
  }
  return (options ?? {}) as Record<string, string>;
}
