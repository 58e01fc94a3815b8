import type { RuleMeta, Stage } from '@ultrarust/core';
import { COMPILER_LINTS, SOURCE_LINT_RULES } from '@ultrarust/lint';
import { MODULE_RULES } from '@ultrarust/modules';
import type { RuleCatalog } from '@ultrarust/policy';
import { SECURITY_RULES } from '@ultrarust/security';
import { SUPPLY_CHAIN_RULES } from '@ultrarust/supply-chain';
import { UNPARSED_CODE } from '@ultrarust/syntax';
import { SILENCING_RULES } from './silencing/rules';

/** UltraRust's own rules, in the order of the stages. */
export const RULES: readonly RuleMeta[] = [
  ...SUPPLY_CHAIN_RULES,
  ...SOURCE_LINT_RULES,
  UNPARSED_CODE,
  ...SILENCING_RULES,
  ...SECURITY_RULES,
  ...MODULE_RULES,
];

export const CATALOG: RuleCatalog = { rules: RULES, compilerLints: COMPILER_LINTS };

export function stagesOf(rule: RuleMeta): Stage[] {
  return rule.inEverySourceStage ? ['lint', 'security', 'modules'] : [rule.stage];
}
