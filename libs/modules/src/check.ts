import type { RuleMeta, StageOutput } from '@ultrarust/core';
import { isEnabled } from '@ultrarust/policy';
import type { ModuleRule, Subject } from './module-rule';
import { MISSING_MODULE_FILE } from './rules/missing-module-file';
import { ORPHAN_FILE } from './rules/orphan-file';

const RULES: readonly ModuleRule[] = [ORPHAN_FILE, MISSING_MODULE_FILE];

export const MODULE_RULES: readonly RuleMeta[] = RULES.map(({ meta }) => meta);

export function checkModules(subject: Subject): Pick<StageOutput, 'findings' | 'notices'> {
  return {
    findings: RULES.filter(({ meta }) => isEnabled(subject.policy, meta)).flatMap((rule) => rule.check(subject)),
    notices: [],
  };
}
