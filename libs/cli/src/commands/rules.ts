import { STAGES } from '@ultrarust/core';
import { runsStage } from '@ultrarust/policy';
import { renderRulesJson, renderRuleTable } from '@ultrarust/report';
import { type RuleScopeOptions, ruleScopeOf, rulesIn } from '../rule-scope';

export function rules(path: string | undefined, options: RuleScopeOptions & { json?: boolean }): void {
  const scope = ruleScopeOf(path, options);
  const listed = STAGES.flatMap((stage) => rulesIn(scope).filter(({ rule }) => rule.stage === stage));
  if (options.json) {
    process.stdout.write(renderRulesJson(listed));
    return;
  }
  const off = STAGES.filter((stage) => scope && !runsStage(scope.session.policyOf(scope.crate), stage));
  const whose = scope?.crate ? `in ${scope.crate.name}` : "in the workspace's policy. Add --package NAME for a crate's";
  const notes = [
    ...(scope ? [`HERE is the level ${whose}.`] : []),
    ...off.map((stage) => `The ${stage} stage is off here, so its rules do not run.`),
    "`ultrarust explain RULE` describes any of these, and Clippy's and rustc's lints too.",
  ];
  process.stdout.write(`${renderRuleTable(listed)}\n${notes.join('\n')}\n`);
}
