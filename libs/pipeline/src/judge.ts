import {
  byGravity,
  byPlace,
  compareText,
  type Finding,
  groupBy,
  type JudgedFinding,
  type Level,
  nameOf,
  type RuleMeta,
  STAGES,
  type Stage,
  type StageResult,
  type StageVerdict,
  type Verdict,
  WHOLE_WORKSPACE,
} from '@ultrarust/core';
import { levelOf, levelOfCompilerFinding, type Policy, rulesOf } from '@ultrarust/policy';
import type { Baseline } from './baseline/baseline';
import { RULES } from './catalog';
import { LOCKED_POLICY } from './silencing/rules';

const RULES_BY_NAME = new Map(RULES.map((rule) => [rule.name, rule]));

/** The gate: gives each finding the level of its own crate's policy, takes out what the baseline accepts, and merges the crates' results. */
export function judge(results: StageResult[], policyOf: (crate: string) => Policy, baseline?: Baseline): Verdict {
  const judged = results
    .toSorted((a, b) => STAGES.indexOf(a.stage) - STAGES.indexOf(b.stage) || compareText(a.crate, b.crate))
    .map((result): JudgedResult => {
      const reported = result.findings.flatMap((finding): JudgedFinding[] => {
        const level = levelFor(finding, policyOf(finding.crate));
        const { severity } = customRuleOf(finding, policyOf(finding.crate)) ?? finding;
        return level === 'allow' ? [] : [{ ...finding, severity, level, crates: [finding.crate] }];
      });
      const accepted = new Set(
        [...groupBy(reported, ({ crate }) => crate).values()].flatMap((own) => [
          ...(baseline?.match(own).keys() ?? []),
        ]),
      );
      return { ...result, findings: reported.filter((finding) => !accepted.has(finding)), accepted: [...accepted] };
    });

  const listed = new Set<string>();
  const verdictOf = (stage: Stage): [Stage, StageVerdict] => [
    stage,
    stageVerdict(
      judged.filter((result) => result.stage === stage),
      listed,
    ),
  ];
  const crates = [...groupBy(judged, ({ crate }) => crate)]
    .map(([name, own]) => ({ name, outcome: outcomeOf(own) }))
    .filter(({ name, outcome }) => name !== WHOLE_WORKSPACE || outcome !== 'pass');
  return {
    outcome: outcomeOf(judged),
    crates: crates.sort((a, b) => compareText(a.name, b.name)),
    stages: Object.fromEntries(STAGES.map(verdictOf)) as Verdict['stages'],
  };
}

type JudgedResult = Omit<StageResult, 'findings'> & { findings: JudgedFinding[]; accepted: Finding[] };

export function levelFor(finding: Finding, policy: Policy): Level {
  // No policy sets this one's level, or the first thing to relax would be it.
  if (finding.rule === LOCKED_POLICY.name) return finding.toolLevel ?? 'deny';
  if (finding.compiler) return levelOfCompilerFinding(policy, finding.rule, finding.compiler);
  if (finding.toolLevel) return policy.settings.rules[finding.rule] ?? finding.toolLevel;
  const rule = RULES_BY_NAME.get(finding.rule) ?? customRuleOf(finding, policy);
  return rule ? levelOf(policy, rule) : 'deny';
}

/** A custom rule's severity sets its level too, so it is the gate's to apply. */
function customRuleOf({ source, rule }: Finding, policy: Policy): RuleMeta | undefined {
  return source === 'custom' ? rulesOf(policy).find(({ name }) => name === rule) : undefined;
}

function outcomeOf(results: JudgedResult[]): Verdict['outcome'] {
  if (results.some(({ status }) => status === 'incomplete')) return 'incomplete';
  return results.some(({ findings }) => findings.some(({ level }) => level === 'deny')) ? 'fail' : 'pass';
}

/** `listed` holds what earlier stages have reported, since each source stage reports unparsed code. */
function stageVerdict(results: JudgedResult[], listed: Set<string>): StageVerdict {
  const same = groupBy(
    results.flatMap(({ findings }) => findings),
    identityOf,
  );
  const findings = [...same]
    .filter(([identity]) => !listed.has(identity))
    .map(([, group]) => ({ ...group.reduce(plainest), crates: [...new Set(group.map(({ crate }) => crate))] }));
  for (const identity of same.keys()) listed.add(identity);
  const accepted = [...new Set(results.flatMap((result) => result.accepted.map(identityOf)))].filter(
    (each) => !listed.has(each) && !listed.has(`accepted ${each}`),
  );
  for (const identity of accepted) listed.add(`accepted ${identity}`);

  const causes = groupBy(
    results.flatMap(({ crate, errors }) => errors.map((message) => ({ crate, message }))),
    ({ message }) => message,
  );
  const has = (status: StageResult['status']): boolean => results.some((result) => result.status === status);
  return {
    status: has('incomplete') ? 'incomplete' : has('complete') ? 'complete' : 'skipped',
    pass: outcomeOf(results) === 'pass',
    findings: findings.sort((a, b) => byGravity(a, b) || byPlace(a, b)),
    baselined: accepted.length,
    errors: [...causes].map(([message, group]) => ({ message, crates: group.map(({ crate }) => crate) })),
    notices: [...new Set(results.flatMap(({ notices }) => notices))],
  };
}

function identityOf(finding: Finding): string {
  const { subject, source, file, line, col, endLine, endCol } = finding;
  // Flows from several crates may end at one sink, and each message names its own source.
  const message = source === 'security' ? '' : finding.message;
  return JSON.stringify([nameOf(finding), subject ?? [file, line, col, endLine, endCol, message]]);
}

/** Of several crates' reports of one problem, shows the worst, and of those the one nearest to it. */
function plainest(a: JudgedFinding, b: JudgedFinding): JudgedFinding {
  return (byGravity(a, b) || (a.trace?.length ?? 0) - (b.trace?.length ?? 0)) <= 0 ? a : b;
}
