import { nameOf, STAGES, type Stage, type Verdict } from '@ultrarust/core';
import { markupText } from '../escape';
import type { Checkout } from './checkout';
import { fullText, INCOMPLETE, type Problem, problemsOf } from './problems';

interface TestCase {
  outcome: 'failure' | 'error' | 'skipped' | 'pass';
  xml: string;
}

/** A suite per stage and a case per finding. A warning is a case that passes, and an incomplete stage an error. */
export function renderJunit(verdict: Verdict, checkout: Checkout): string {
  const problems = problemsOf(verdict, checkout);
  const suites = STAGES.map((stage) => {
    const own = problems.filter((problem) => problem.stage === stage);
    const names = new Map<string, number>();
    const cases = own.map((problem) => {
      const name = `${nameOf(problem)} at ${problem.path}:${problem.line}:${problem.col}`;
      // Viewers show cases of one name once.
      const count = (names.get(name) ?? 0) + 1;
      names.set(name, count);
      return problemCase(problem, count > 1 ? `${name} (${count})` : name, checkout);
    });
    const isExplained = cases.some(({ outcome }) => outcome !== 'pass');
    return { stage, cases: isExplained ? cases : [stageCase(stage, verdict), ...cases] };
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name: 'ultrarust', ...counts(suites.flatMap(({ cases }) => cases)) })}>`,
    ...suites.flatMap(({ stage, cases }) => [
      `  <testsuite${attributes({ name: stage, ...counts(cases) })}>`,
      ...cases.map(({ xml }) => `    ${xml}`),
      '  </testsuite>',
    ]),
    '</testsuites>\n',
  ].join('\n');
}

function problemCase(problem: Problem, name: string, checkout: Checkout): TestCase {
  const { stage, crate, path, line, message, snippet, rule, level } = problem;
  const outcome = rule === INCOMPLETE ? 'error' : level === 'deny' ? 'failure' : 'pass';
  const text = markupText(fullText(problem, checkout) + (snippet ? `\n\n${line} | ${snippet}` : ''));
  const body =
    outcome === 'pass'
      ? `<system-out>warning: ${text}</system-out>`
      : `<${outcome}${attributes({ type: nameOf(problem), message })}>${text}</${outcome}>`;
  const head = attributes({ name, classname: `${stage}.${crate}`, file: path, line });
  return { outcome, xml: `<testcase${head}>${body}</testcase>` };
}

/** For a stage with no failing case. It can fail all the same, by a finding that is listed under an earlier stage. */
function stageCase(stage: Stage, { stages }: Verdict): TestCase {
  const { status, pass } = stages[stage];
  const outcome = status === 'skipped' ? 'skipped' : pass ? 'pass' : 'failure';
  const body = {
    skipped: '<skipped/>',
    pass: '',
    failure: '<failure message="Its findings are listed under an earlier stage."/>',
  }[outcome];
  return { outcome, xml: `<testcase${attributes({ name: stage, classname: stage })}>${body}</testcase>` };
}

function counts(cases: TestCase[]): Record<string, number> {
  const count = (wanted: TestCase['outcome']): number => cases.filter(({ outcome }) => outcome === wanted).length;
  return { tests: cases.length, failures: count('failure'), errors: count('error'), skipped: count('skipped') };
}

function attributes(values: Record<string, string | number>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${markupText(String(value))}"`)
    .join('');
}
