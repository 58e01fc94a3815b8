import { groupBy, type RuleMeta, type StageOutput } from '@ultrarust/core';
import { isEnabled } from '@ultrarust/policy';
import type { ModuleRule, Subject } from './module-rule';
import { MISSING_MODULE_FILE } from './rules/missing-module-file';
import { ORPHAN_FILE } from './rules/orphan-file';

const RULES: readonly ModuleRule[] = [ORPHAN_FILE, MISSING_MODULE_FILE];

export const MODULE_RULES: readonly RuleMeta[] = RULES.map(({ meta }) => meta);

export function checkModules(subject: Subject): Pick<StageOutput, 'findings' | 'notices'> {
  const mounts = subject.source.trees.flatMap((tree) => tree.mounts);
  const assumed = [...groupBy(mounts, ({ file }) => file.name)].filter(([, same]) =>
    same.every(({ assumedFrom }) => assumedFrom),
  );
  return {
    findings: RULES.filter(({ meta }) => isEnabled(subject.policy, meta)).flatMap((rule) => rule.check(subject)),
    notices: assumed.map(
      ([name, [{ assumedFrom }]]) => `${name} is taken to be a module, because a call of \`${assumedFrom}\` names it.`,
    ),
  };
}
