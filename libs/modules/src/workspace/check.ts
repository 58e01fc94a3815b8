import type { Draft, Finding } from '@ultrarust/core';
import { isEnabled } from '@ultrarust/policy';
import type { Results, WorkspaceRule } from '../module-rule';
import { UNMATCHED_LAYER } from '../rules/unmatched-layer';
import { UNUSED_PUB } from '../rules/unused-pub';

export const WORKSPACE_RULES: readonly WorkspaceRule[] = [UNMATCHED_LAYER, UNUSED_PUB];

/** Runs the rules that need every crate, on their results alone. Gives new findings, and the candidates that hold. */
export function checkModulesTogether(
  results: Results,
  candidates: Finding[],
): { drafts: Draft[]; confirmed: Finding[] } {
  return {
    drafts: WORKSPACE_RULES.filter(({ meta }) => isEnabled(results.policyOf(), meta)).flatMap(
      (rule) => rule.find?.(results) ?? [],
    ),
    confirmed: WORKSPACE_RULES.flatMap(({ meta, confirms }) => {
      const own = candidates.filter(({ rule }) => rule === meta.name);
      return confirms && own.length > 0 ? own.filter(confirms(results)) : [];
    }),
  };
}
