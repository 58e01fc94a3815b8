import { STAGES, WHOLE_WORKSPACE } from '@ultrarust/core';
import { expect, test } from 'vitest';
import { renderHuman } from '.';
import { headline } from './tally';

const finding = (details = {}) => ({
  rule: 'some_rule',
  level: 'deny',
  severity: 'low',
  confidence: 'high',
  crates: ['app'],
  file: 'src/lib.rs',
  line: 12,
  col: 1,
  endLine: 12,
  endCol: 2,
  message: 'It is wrong.',
  fix: 'Mend it.',
  snippet: 'x',
  snippetCol: 1,
  ...details,
});

function render(findings, options = {}, crates = [{ name: 'app', outcome: 'fail' }]) {
  const clean = { status: 'complete', pass: true, findings: [], errors: [], notices: [] };
  const stages = {
    ...Object.fromEntries(STAGES.map((stage) => [stage, clean])),
    lint: { ...clean, pass: false, findings },
  };
  const verdict = { outcome: 'fail', crates, stages };
  return renderHuman(verdict, {
    color: false,
    verbose: false,
    stages: STAGES,
    pathOf: (file) => file,
    howToSeeAll: 'ask',
    strict: true,
    ...options,
  });
}

test('a finding has a frame whose marks stand under the code, past tabs and wide characters', () => {
  expect(
    render([finding({ snippet: '\tlet 名 = call();', col: 10, endCol: 16, confidence: 'medium' })]),
  ).toBe(`error[some_rule]: It is wrong.
  --> src/lib.rs:12:10 (low, medium confidence)
12 |     let 名 = call();
   |              ^^^^^^
   = fix: Mend it.

  supply chain  pass
  lint          FAIL  1 error
  security      pass
  modules       pass

FAIL  app
`);
});

test('thousands of findings fit on a few screens: the worst first, counts per rule, and what to do next', () => {
  const many = Array.from({ length: 5000 }, (_, index) => finding({ rule: `rule_${index % 50}`, line: index + 1 }));
  const text = render([...many, finding({ rule: 'the_worst', severity: 'critical' })]);
  expect(text.split('\n').length).toBeLessThan(170);
  expect(text).toMatch(/^error\[the_worst\]/);
  expect(text).toMatch(/Findings by rule\n +1 {2}deny {2}critical {2}the_worst\n +100 {2}deny {2}low/);
  expect(text).toContain('4,981 findings not shown. To see all, ask.');
  expect(text).toContain('profile = "recommended"');
  expect(render(many, { verbose: true }).match(/^error\[/gm)).toHaveLength(5000);
});

test('warnings never crowd out an error', () => {
  const warnings = Array.from({ length: 100 }, (_, index) =>
    finding({ rule: `rule_${index}`, level: 'warn', severity: 'critical' }),
  );
  expect(
    render([
      ...warnings,
      ...Array(7)
        .fill(0)
        .map(() => finding()),
    ]).match(/^error\[/gm),
  ).toHaveLength(7);
});

test('text from the checked code cannot steer the terminal or forge a line', () => {
  const text = render([finding({ message: 'a\x1b[2J\nPASS  app', snippet: 'b\u202e\r\x9b', file: 'c\nPASS.rs' })]);
  expect(text).not.toMatch(/[^\P{Cc}\n]|\u202e|^PASS/mu);
});

test.each([
  ['pass', 'FAIL  the workspace as a whole\n', 'The workspace as a whole failed.'],
  [
    'fail',
    'FAIL  1 of 2 crates (app) and the workspace as a whole\n',
    '1 of 2 crates and the workspace as a whole failed.',
  ],
])('the workspace is not counted as a crate, beside a crate that has the outcome %s', (outcome, line, sentence) => {
  const crates = [
    { name: WHOLE_WORKSPACE, outcome: 'fail' },
    { name: 'app', outcome },
    { name: 'base', outcome: 'pass' },
  ];
  expect(render([finding()], {}, crates)).toContain(line);
  expect(headline({ outcome: 'fail', crates })).toBe(sentence);
});
