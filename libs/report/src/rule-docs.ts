import { type Example, filesOfExample, type Level, PROFILES, type RuleMeta, STAGES, type Stage } from '@ultrarust/core';
import { jsonText } from './escape';
import { printable, printableLine } from './terminal';

/** A rule, and its level in the workspace at hand, if there is one. */
export interface ListedRule {
  rule: RuleMeta;
  level?: Level;
}

const STAGE_TITLES: Record<Stage, string> = {
  'supply-chain': 'Supply chain',
  lint: 'Lint',
  security: 'Security',
  modules: 'Modules',
};
const WIDTH = 100;

/** What `explain` prints. `more` are further facts, each a label and its text. */
export function renderExplanation({ rule, level }: ListedRule, more: [string, string][] = []): string {
  const facts: [string, string][] = [
    ['Stage', rule.stage],
    ['Severity', rule.cwe === undefined ? rule.severity : `${rule.severity}, CWE-${rule.cwe}`],
    ['Level', `${level ? `${level} here; ` : ''}${levelsOf(rule)}`],
    ...more,
  ];
  const width = Math.max(...facts.map(([label]) => label.length)) + 2;
  const table = facts.map(([label, text]) => `  ${label.padEnd(width)}${indented(text, width + 2).trimStart()}`);
  const parts = [wrapped(`${rule.name}: ${rule.summary}`), table.join('\n')];
  if (rule.docs) {
    const { why, instead, bad, good, policy } = rule.docs;
    const shown = (example: Example): string[] => listingsOf(example).map(({ text }) => indented(text, 4));
    parts.push(wrapped(why), 'Reported:', ...shown(withPolicy(bad, policy)), wrapped(`Instead: ${instead}`));
    parts.push(...shown(good));
  }
  return printable(`${parts.join('\n\n')}\n`);
}

export function renderRuleTable(listed: ListedRule[]): string {
  const hasLevels = listed.some(({ level }) => level !== undefined);
  const header = ['rule', 'stage', 'severity', ...PROFILES, ...(hasLevels ? ['here'] : [])];
  const rows = [
    header.map((title) => title.toUpperCase()),
    ...listed.map(({ rule: { name, stage, severity, levels }, level }) => [
      ...[name, stage, severity, ...PROFILES.map((profile) => levels[profile])],
      level ?? '',
    ]),
  ];
  const widths = header.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  '));
  return `${lines.map((line) => printableLine(line.trimEnd())).join('\n')}\n`;
}

export function renderRulesJson(listed: ListedRule[]): string {
  const rules = listed.map(({ rule: { name, stage, source, severity, cwe, levels, summary }, level }) => {
    return { name, stage, source, severity, cwe, levels, level, summary };
  });
  return `${jsonText({ schema_version: 1, rules }, 2)}\n`;
}

/** The rule reference, in Markdown: an index for each stage, and then its rules. */
export function renderRuleReference(rules: readonly RuleMeta[]): string {
  const sections = STAGES.flatMap((stage) => {
    const own = rules.filter((rule) => rule.stage === stage);
    const rows = own.map(({ name, summary, levels }) => [
      `[\`${name}\`](#${name})`,
      summary.replaceAll('|', '\\|'),
      ...PROFILES.map((profile) => levels[profile]),
    ]);
    const header = ['Rule', 'Finds', ...PROFILES];
    const index = [header, header.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
    return [`## ${STAGE_TITLES[stage]}`, index, ...own.flatMap(referenceEntry)];
  });
  return `${sections.join('\n\n')}\n`;
}

function referenceEntry(rule: RuleMeta): string[] {
  const { name, summary, severity, cwe, docs } = rule;
  const weakness = cwe === undefined ? '' : ` [CWE-${cwe}](https://cwe.mitre.org/data/definitions/${cwe}.html).`;
  const facts = `Severity ${severity}; ${levelsOf(rule)}.${weakness}`;
  if (!docs) return [`### ${name}`, summary, facts];
  const fenced = (example: Example): string[] =>
    listingsOf(example).map(({ language, text }) => `\`\`\`${language}\n${text}\n\`\`\``);
  return [
    `### ${name}`,
    `${summary} ${docs.why}`,
    facts,
    '**Reported:**',
    ...fenced(withPolicy(docs.bad, docs.policy)),
    `**Instead:** ${docs.instead}`,
    ...fenced(docs.good),
  ];
}

function levelsOf({ levels }: RuleMeta): string {
  return PROFILES.map((profile) => `${levels[profile]} under ${profile}`).join(', ');
}

function withPolicy(example: Example, policy: string | undefined): Example {
  return policy === undefined ? example : { 'ultrarust.toml': policy, ...filesOfExample(example) };
}

/** Each file under a comment with its path, which a lone `src/lib.rs` does without. */
function listingsOf(example: Example): { language: string; text: string }[] {
  return Object.entries(filesOfExample(example)).map(([path, content]) => {
    const [language, comment] = path.endsWith('.rs') ? ['rust', '//'] : ['toml', '#'];
    return { language, text: `${typeof example === 'string' ? '' : `${comment} ${path}\n`}${content.trimEnd()}` };
  });
}

function indented(text: string, depth: number): string {
  return text.replace(/^(?=.)/gm, ' '.repeat(depth));
}

function wrapped(text: string): string {
  return text.replace(new RegExp(`(?=.{${WIDTH + 1}})(.{1,${WIDTH}}) `, 'g'), '$1\n');
}
