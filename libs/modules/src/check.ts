import type { RuleMeta, StageOutput } from '@ultrarust/core';
import { isEnabled } from '@ultrarust/policy';
import type { ModuleRule, Subject } from './module-rule';
import { NAMING_RULES } from './naming/naming-rules';
import { BARREL_EXPORTS } from './rules/barrel-exports';
import { COMMENT_BANNER } from './rules/comment-banner';
import { CONDITIONAL_VISIBILITY } from './rules/conditional-visibility';
import { GLOB_IMPORT } from './rules/glob-import';
import { LARGE_FILE } from './rules/large-file';
import { LARGE_IMPL } from './rules/large-impl';
import { LAYER_VIOLATION } from './rules/layer-violation';
import { MACRO_HIDDEN_IMPORT } from './rules/macro-hidden-import';
import { MISSING_MODULE_FILE } from './rules/missing-module-file';
import { MODULE_CYCLE } from './rules/module-cycle';
import { NEEDLESS_EXTERN_CRATE } from './rules/needless-extern-crate';
import { ORPHAN_FILE } from './rules/orphan-file';
import { REPEATED_CFG } from './rules/repeated-cfg';
import { SCATTERED_IMPL } from './rules/scattered-impl';
import { UNUSED_DEPENDENCY } from './rules/unused-dependency';
import { WORKSPACE_RULES } from './workspace/check';
import { factsOf } from './workspace/facts';

const RULES: readonly ModuleRule[] = [
  ORPHAN_FILE,
  MISSING_MODULE_FILE,
  LAYER_VIOLATION,
  MODULE_CYCLE,
  UNUSED_DEPENDENCY,
  NEEDLESS_EXTERN_CRATE,
  GLOB_IMPORT,
  MACRO_HIDDEN_IMPORT,
  REPEATED_CFG,
  SCATTERED_IMPL,
  LARGE_FILE,
  LARGE_IMPL,
  COMMENT_BANNER,
  BARREL_EXPORTS,
  CONDITIONAL_VISIBILITY,
  ...NAMING_RULES,
];

export const MODULE_RULES: readonly RuleMeta[] = [...RULES, ...WORKSPACE_RULES].map(({ meta }) => meta);

export function checkModules(
  subject: Subject,
): Required<Pick<StageOutput, 'findings' | 'candidates' | 'notices' | 'facts'>> {
  const isOn = ({ meta }: { meta: RuleMeta }): boolean => isEnabled(subject.policy, meta);
  return {
    findings: RULES.filter(isOn).flatMap((rule) => rule.check(subject)),
    candidates: WORKSPACE_RULES.filter(isOn).flatMap((rule) => rule.candidates?.(subject) ?? []),
    notices: RULES.filter(isOn).flatMap((rule) => rule.notices?.(subject) ?? []),
    facts: factsOf(subject),
  };
}
