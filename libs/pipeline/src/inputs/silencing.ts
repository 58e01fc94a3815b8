import { getOrSet, type Stage } from '@ultrarust/core';
import { describeOrigin, type Origin, type Policy, rulesOf } from '@ultrarust/policy';
import type { Baseline } from '../baseline/baseline';
import { RULES, stagesOf } from '../catalog';
import type { Session } from '../session';
import { refusedSettings } from '../silencing/attempts';
import { digestOf } from './digest-of';

const baselineDigests = new WeakMap<Baseline, string>();

/** What a stage reads to apply suppression comments and locks, and to report on them. */
export function silencingInputs(policy: Policy, stage: Stage): unknown {
  const all = [...RULES, ...rulesOf(policy)];
  const own = all.filter((rule) => stagesOf(rule).includes(stage)).map(({ name }) => name);
  const locks = policy.locks.flatMap(({ origin, rules, lints, overrides }) => {
    const held = [...rules.filter((name) => own.includes(name)), ...(stage === 'lint' ? lints : [])];
    return held.length > 0
      ? [[held, describeOrigin(origin), overrides.map((each) => [each.key, shown(each.origin)])]]
      : [];
  });
  // A lower level for a lint of a locked group is reported where it is written.
  const levels =
    stage === 'lint' &&
    policy.locks.some(({ lints }) => lints.length > 0) &&
    [policy, ...policy.locks.map(({ floor }) => floor)].map(({ settings, origins }) =>
      Object.entries(settings.rules)
        .filter(([name]) => !all.some((rule) => rule.name === name))
        .map(([name, level]) => [name, level, origins.get(`rules.${name}`)?.map(shown)]),
    );
  const refused = refusedSettings(policy, stage);
  return [
    stage !== 'supply-chain' && rulesOf(policy).map(({ name }) => name),
    locks,
    levels,
    refused,
    refused.findings.length > 0 && policy.refused.map(({ origin }) => shown(origin)),
  ];
}

/** What the gate gives a finding its level by. */
export function levelInputs(policy: Policy): unknown {
  const { profile, rules } = policy.settings;
  return [profile, rules, rulesOf(policy), policy.locks.map(({ lints, floor }) => [lints, levelInputs(floor)])];
}

export function baselineDigest(session: Session): string {
  const baseline = session.baseline();
  // Which crate owns a file decides whether an entry follows its code to another.
  return getOrSet(baselineDigests, baseline, () =>
    digestOf(baseline.entries.map((entry) => [entry, baseline.ownerOf(entry.file)])),
  );
}

/** A setting's place, and the line that a report shows of it. */
function shown(origin: Origin): unknown {
  if (!('file' in origin)) return origin.flag;
  const place = origin.file.locate(origin.keyPath);
  return [place, origin.file.text.split('\n')[place.line - 1]];
}
