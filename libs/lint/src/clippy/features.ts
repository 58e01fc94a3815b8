import { type Crate, packageFlag } from '@ultrarust/cargo';
import { choosesOwnFeatures, type Policy } from '@ultrarust/policy';

export interface FeatureChoice {
  /** A crate that chooses its own features is built alone, so that no other member turns more of them on. */
  isAlone: boolean;
  flags: string[];
}

export function featureChoice(policy: Policy): FeatureChoice {
  const { settings } = policy;
  const isAlone = choosesOwnFeatures(policy);
  const flags = [
    ...[...new Set(settings.features)].sort().map((feature) => `--features=${feature}`),
    ...(settings['all-features'] ? ['--all-features'] : []),
    ...(settings['no-default-features'] ? ['--no-default-features'] : []),
  ];
  return { isAlone, flags };
}

/** The arguments that decide the features of `crate`. They never name another requested crate. */
export function featureArgs(crate: Crate, policy: Policy): string[] {
  const { isAlone, flags } = featureChoice(policy);
  return [isAlone ? packageFlag(crate) : '--workspace', ...flags];
}
