import { compileRegex, type Draft, draftOf, getOrSet, type RuleMeta, type StageOutput } from '@ultrarust/core';
import { type CustomRule, coversFile, customRulesOf, isEnabled, type Policy, reachOf } from '@ultrarust/policy';
import { type CrateSource, compileQuery, parseForQueries, type SourceFile, type Sources } from '@ultrarust/syntax';
import { type Search, searchByQuery, searchLines } from './search';

/** A search that ran away is not tried again in the same run, where it would cost its limit in every crate. */
const runaways = new WeakMap<Sources, Map<string, string>>();

export function checkCustomRules(
  sources: Sources,
  crate: CrateSource,
  policy: Policy,
): Pick<StageOutput, 'findings' | 'errors' | 'notices'> {
  const enabled = enabledRules(policy);
  const rules = enabled.filter(({ definition }) => reachOf(definition).rust);
  const notices = enabled.flatMap(({ definition }) => noticeOnReach(definition));
  const stopped = getOrSet(runaways, sources, () => new Map<string, string>());

  const findings: Draft[] = [];
  const errors = new Set<string>();
  const files = new Set(crate.files.map(({ file }) => file).filter(({ name }) => coversFile(policy, name)));
  for (const file of rules.length > 0 ? files : []) {
    const search = searcherOf(file, notices);
    for (const { definition, meta } of rules) {
      const key = JSON.stringify([definition.code, definition.pattern, definition.query]);
      const found = stopped.has(key) ? undefined : search(definition);
      if (found && 'spans' in found) {
        for (const span of found.spans) findings.push(draftOf(meta, file.locate(span), detailsOf(definition)));
        continue;
      }
      const error = getOrSet(stopped, key, () => describeRunaway(definition, file, found?.stoppedAt));
      errors.add(error);
    }
  }
  return { findings, errors: [...errors], notices };
}

/** All of the custom rules that a stage's result depends on. */
export function customRuleInputs(policy: Policy): unknown {
  return enabledRules(policy).map(({ definition }) => ({ ...definition, severity: undefined, enabled: undefined }));
}

function enabledRules(policy: Policy): { definition: CustomRule; meta: RuleMeta }[] {
  return customRulesOf(policy).filter(({ meta }) => isEnabled(policy, meta));
}

function searcherOf({ name, tree: { text } }: SourceFile, notices: string[]): (rule: CustomRule) => Search {
  let target: ReturnType<typeof parseForQueries> | undefined;
  return ({ pattern = '', query }) => {
    if (query === undefined) return searchLines(compileRegex(pattern, 'g'), text);
    if (!target) {
      target = parseForQueries(text);
      if (target.hasErrors)
        notices.push(
          `tree-sitter's grammar does not understand all of ${name}, so custom queries may miss code in it.`,
        );
    }
    return searchByQuery(compileQuery(query), target, text);
  };
}

function detailsOf({ message, suggestion }: CustomRule): Pick<Draft, 'message' | 'fix' | 'severity'> {
  // The gate sets the severity along with the level, so that changing it re-runs no stage.
  return { message, fix: suggestion ?? 'Change the code so that the rule no longer matches it.', severity: 'medium' };
}

function noticeOnReach(rule: CustomRule): string[] {
  const { rust, others } = reachOf(rule);
  if (others.length === 0) return [];
  const outcome = rust ? 'ran on Rust source only' : 'did not run, as only Rust source is checked';
  return [`The custom rule \`${rule.code}\` ${outcome}. It lists ${others.join(', ')}.`];
}

function describeRunaway({ code, query }: CustomRule, file: SourceFile, offset: number | undefined): string {
  const place = offset === undefined ? file.name : `${file.name}:${file.locate({ start: offset, end: offset }).line}`;
  const advice =
    offset === undefined
      ? 'Make its query narrower, with fewer wildcards and repetitions.'
      : `Rewrite ${query === undefined ? 'its regex' : 'the regex in its query'} so that no repetition holds another, as \`(a+)+\` does.`;
  return `The custom rule \`${code}\` ran away at ${place} and was stopped, so its check is not complete. ${advice}`;
}
