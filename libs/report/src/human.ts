import {
  byGravity,
  findingsOf,
  groupBy,
  type JudgedFinding,
  plural,
  SEVERITIES,
  STAGES,
  type Stage,
  type StageVerdict,
  type Verdict,
} from '@ultrarust/core';
import picocolors from 'picocolors';
import type { Colors } from 'picocolors/types';
import { type FrameStyle, hang, nameSome, renderFinding } from './frame';
import { STAGE_NAMES, tally, whoFared } from './tally';
import { printableLine, withoutLogCommands } from './terminal';

export interface HumanOptions {
  color: boolean;
  /** Shows every finding, however many there are. */
  verbose: boolean;
  /** The stages that get a line. */
  stages: readonly Stage[];
  /** Turns a report's path into one that opens from where the reader stands. */
  pathOf: (file: string) => string;
  /** What to do for the findings that were left out, such as "add --verbose". */
  howToSeeAll: string;
  /** Whether any checked crate is under the strict profile. */
  strict: boolean;
}

/** Up to this many findings are all shown. Past it, a sample is more use than a flood. */
const MOST_FRAMES = 20;
const MOST_FRAMES_PER_RULE = 2;
const MOST_WARNING_FRAMES = 5;
const MOST_RULES = 25;
const MOST_NOTICES = 5;

/** The findings come first and the verdict last, which is where a terminal and a CI log leave the reader. */
export function renderHuman(verdict: Verdict, options: HumanOptions): string {
  const colors = picocolors.createColors(options.color);
  const style: FrameStyle = { colors, pathOf: options.pathOf };
  const findings = findingsOf(verdict).sort(byGravity);
  const shown = options.verbose || findings.length <= MOST_FRAMES ? findings : sample(findings);
  const hidden = findings.length - shown.length;
  const sections = [
    ...shown.map((finding) => renderFinding(finding, style)),
    findings.length > MOST_FRAMES ? ruleCounts(findings, options.verbose, colors) : '',
    notices(verdict, options.verbose, colors),
    renderStageLines(verdict, options.color, options.stages),
    nextSteps(verdict, findings, hidden, options)
      .map((step) => `${colors.dim('→')} ${step}`)
      .join('\n'),
  ];
  return `${sections.filter((section) => section !== '').join('\n\n')}\n`;
}

/** A line per stage, with the cause of any that is incomplete, then the verdict. */
export function renderStageLines(verdict: Verdict, color: boolean, stages: readonly Stage[] = STAGES): string {
  const colors = picocolors.createColors(color);
  const lines = stages.flatMap((stage) => {
    const result = verdict.stages[stage];
    const causes = result.errors.map(({ message, crates }) => `    ${nameSome(crates)}: ${hang(message, '      ')}`);
    return [`  ${STAGE_NAMES[stage].padEnd(14)}${stageSummary(result, colors)}`, ...causes];
  });
  return withoutLogCommands([...lines, '', verdictLine(verdict, colors)].join('\n'));
}

function sample(findings: JudgedFinding[]): JudgedFinding[] {
  const byRule = groupBy(findings, ({ rule }) => rule);
  const chosen = new Set([...byRule.values()].flatMap((group) => group.slice(0, MOST_FRAMES_PER_RULE)));
  // What fails the check is never crowded out by a warning.
  const denied = findings.filter(({ level }) => level === 'deny');
  if (denied.length <= MOST_FRAMES) for (const finding of denied) chosen.add(finding);
  const ofLevel = (level: JudgedFinding['level']): JudgedFinding[] =>
    findings.filter((finding) => finding.level === level && chosen.has(finding));
  return [...ofLevel('deny'), ...ofLevel('warn').slice(0, MOST_WARNING_FRAMES)].slice(0, MOST_FRAMES);
}

function ruleCounts(findings: JudgedFinding[], verbose: boolean, colors: Colors): string {
  const groups = [...groupBy(findings, ({ rule, level }) => `${level} ${rule}`).values()];
  // Below high severity, what matters most about a rule is how often it fires.
  const rank = ([{ level, severity }]: [JudgedFinding, ...JudgedFinding[]]): number =>
    (level === 'deny' ? 0 : 3) + Math.min(SEVERITIES.indexOf(severity), 2);
  groups.sort((a, b) => rank(a) - rank(b) || b.length - a.length);
  const listed = verbose ? groups : groups.slice(0, MOST_RULES);
  const rows = listed.map((group) => {
    const [{ level, severity, rule }] = group;
    const tint = level === 'deny' ? colors.red : colors.yellow;
    return `${group.length.toLocaleString('en-US').padStart(8)}  ${tint(level)}  ${severity.padEnd(8)}  ${printableLine(rule)}`;
  });
  const rest = groups.slice(listed.length);
  if (rest.length > 0)
    rows.push(`${rest.flat().length.toLocaleString('en-US').padStart(8)}  under ${plural(rest.length, 'more rule')}`);
  return [colors.bold('Findings by rule'), ...rows].join('\n');
}

function notices({ stages }: Verdict, verbose: boolean, colors: Colors): string {
  const all = STAGES.flatMap((stage) => stages[stage].notices);
  const shown = verbose ? all : all.slice(0, MOST_NOTICES);
  const more = all.length > shown.length ? [`and ${all.length - shown.length} more.`] : [];
  return [...shown, ...more].map((notice) => `${colors.cyan('note')}: ${hang(notice, '  ')}`).join('\n');
}

function stageSummary({ status, pass, findings, baselined }: StageVerdict, colors: Colors): string {
  if (status === 'skipped') return colors.dim('skipped');
  const counts = [tally(findings), baselined > 0 && colors.dim(`${baselined.toLocaleString('en-US')} in the baseline`)];
  const word =
    status === 'incomplete' ? colors.magenta('INCOMPLETE') : pass ? colors.green('pass') : colors.red('FAIL');
  return [word, counts.filter(Boolean).join(', ')].join('  ').trimEnd();
}

function verdictLine(verdict: Verdict, colors: Colors): string {
  const { outcome, stages } = verdict;
  const { all: names, hit, isWholeHit } = whoFared(verdict);
  const [only] = names;
  const whole = 'the workspace as a whole';
  const all = only && names.length === 1 ? printableLine(only) : plural(names.length, 'crate');
  const crates = names.length === 1 ? all : `${hit.length} of ${all} (${nameSome(hit)})`;
  const some = !isWholeHit ? crates : hit.length > 0 ? `${crates} and ${whole}` : whole;
  const ranNothing = STAGES.every((stage) => stages[stage].status === 'skipped');
  const passed = only ? all : ranNothing ? 'nothing to check' : whole;
  if (outcome === 'pass') return `${colors.bold(colors.green('PASS'))}  ${passed}`;
  if (outcome === 'fail') return `${colors.bold(colors.red('FAIL'))}  ${some}`;
  return `${colors.bold(colors.magenta('INCOMPLETE'))}  ${some} could not be checked in full`;
}

function nextSteps({ outcome }: Verdict, findings: JudgedFinding[], hidden: number, options: HumanOptions): string[] {
  const relaxable = findings.filter(({ level, compiler }) => level === 'deny' && compiler?.level !== 'error');
  const [commonest] = [...groupBy(relaxable, ({ rule }) => rule).values()].sort((a, b) => b.length - a.length);
  const steps: string[] = [];
  if (outcome === 'incomplete')
    steps.push('Mend the causes under INCOMPLETE first: those checks did not run, and may have more to say.');
  if (hidden > 0) steps.push(`${plural(hidden, 'finding')} not shown. To see all, ${options.howToSeeAll}.`);
  if (relaxable.length <= MOST_FRAMES || !commonest) return steps;
  if (options.strict)
    steps.push(
      'The strict profile is meant for new code. For an existing workspace, start with `profile = "recommended"` in ultrarust.toml.',
    );
  steps.push('To accept what is there today, so that only new findings fail, run `ultrarust baseline`.');
  steps.push(
    `To adopt a rule gradually, lower it under [rules] in ultrarust.toml: \`"${printableLine(commonest[0].rule)}" = "warn"\`.`,
  );
  return steps;
}
