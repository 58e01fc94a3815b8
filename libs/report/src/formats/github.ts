import { nameOf, type Verdict } from '@ultrarust/core';
import { renderStageLines } from '../human';
import { levelWord } from '../tally';
import { withoutControls } from '../terminal';
import type { Checkout } from './checkout';
import { fullText, type Problem, problemsOf } from './problems';

/** A workflow command per finding, then the verdict. GitHub shows only a step's first few, so the worst lead. */
export function renderGithub(verdict: Verdict, checkout: Checkout): string {
  const annotations = problemsOf(verdict, checkout).map((problem) => annotationOf(problem, checkout));
  return `${[...annotations, renderStageLines(verdict, false)].join('\n')}\n`;
}

function annotationOf(problem: Problem, checkout: Checkout): string {
  const { path, line, col, endLine, endCol } = problem;
  // GitHub takes columns only within one line.
  const columns = line === endLine ? { col, endColumn: endCol } : {};
  const properties = Object.entries({ file: path, line, endLine, ...columns, title: nameOf(problem) }).map(
    ([name, value]) => `${name}=${encoded(String(value)).replace(/[:,]/g, encodeURIComponent)}`,
  );
  return `::${levelWord(problem)} ${properties.join(',')}::${encoded(fullText(problem, checkout))}`;
}

function encoded(text: string): string {
  return withoutControls(text.replace(/[%\r\n]/g, encodeURIComponent));
}
