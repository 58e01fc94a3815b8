import type { Confidence, Draft, Level, RuleMeta, Stage } from '@ultrarust/core';
import { lockOn } from './locks/lock';
import { isLower } from './locks/relaxing';
import type { Policy } from './policy';

export function levelOf({ settings }: Policy, rule: RuleMeta): Level {
  return settings.rules[rule.name] ?? rule.levels[settings.profile];
}

/** All that a stage may ask about a level. Telling `warn` from `deny` is the gate's job. */
export function isEnabled(policy: Policy, rule: RuleMeta): boolean {
  return levelOf(policy, rule) !== 'allow';
}

/** The level of a finding of rustc or Clippy: by its own name, else by a group, else by the profile. A lock may raise it. */
export function levelOfCompilerFinding(policy: Policy, rule: string, compiler: NonNullable<Draft['compiler']>): Level {
  if (compiler.level === 'error') return 'deny';
  const names = [rule, ...compiler.groups];
  const levelIn = ({ settings }: Policy): Level =>
    names.map((name) => settings.rules[name]).find((found) => found !== undefined) ??
    (settings.profile === 'recommended' && compiler.level === 'warn' ? 'warn' : 'deny');
  const floor = lockOn(policy, names)?.floor;
  return floor && isLower(levelIn(policy), levelIn(floor)) ? levelIn(floor) : levelIn(policy);
}

export function reportsConfidence({ settings }: Policy, confidence: Confidence): boolean {
  return confidence === 'high' || settings.profile === 'strict';
}

export function runsStage({ settings }: Policy, stage: Stage): boolean {
  const switches: Record<Stage, boolean> = {
    'supply-chain': settings['supply-chain-checks'],
    lint: true,
    security: settings['security-checks'],
    modules: settings['module-checks'],
  };
  return switches[stage];
}
