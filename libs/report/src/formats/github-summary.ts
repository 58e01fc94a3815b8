import { groupBy, nameOf, plural, STAGES, type Verdict } from '@ultrarust/core';
import { htmlProse, markupText } from '../escape';
import { headline, levelWord, RESULTS, resultOfStage, STAGE_NAMES, stageTally } from '../tally';
import type { Checkout } from './checkout';
import { type Problem, problemsOf } from './problems';

/** GitHub drops the whole of a step's summary that is larger. */
const MOST_BYTES = 1024 * 1024;
/** Kept free for the findings' table's own tags and the line under it. */
const CLOSING_BYTES = 400;
const MOST_RULES = 25;
const LONGEST_TEXT = 600;

/**
 * Markdown to append to a job summary that has `usedBytes` already. The tables are HTML, in which GitHub reads no
 * Markdown, so the checked code's text cannot become an image or a heading.
 */
export function renderJobSummary(verdict: Verdict, checkout: Checkout, usedBytes: number): string {
  const problems = problemsOf(verdict, checkout);
  const stages = STAGES.map((stage) => {
    const own = verdict.stages[stage];
    const { sign, word } = RESULTS[resultOfStage(own)];
    return row([STAGE_NAMES[stage], `${sign} ${word}`, stageTally(own)]);
  });
  const title = `\n## UltraRust: ${RESULTS[verdict.outcome].word}\n\n${headline(verdict)}\n\n`;
  const head = title + table(['Stage', 'Result', 'Findings'], stages) + ruleCounts(problems);

  let room = MOST_BYTES - usedBytes - Buffer.byteLength(head) - CLOSING_BYTES;
  if (room < 0) return usedBytes + Buffer.byteLength(title) <= MOST_BYTES ? title : '';
  const rows: string[] = [];
  for (const problem of problems) {
    const next = findingRow(problem);
    room -= Buffer.byteLength(next);
    if (room < 0) break;
    rows.push(next);
  }
  const left = problems.length - rows.length;
  const closing = left > 0 ? `${plural(left, 'more finding')} did not fit. The step's log has all.\n` : '';
  return head + table(['Level', 'Rule', 'Finding'], rows) + closing;
}

/** Only where there are too many findings to take in at a glance. */
function ruleCounts(problems: Problem[]): string {
  if (problems.length <= MOST_RULES) return '';
  const groups = [...groupBy(problems, ({ rule }) => rule)].sort(([, a], [, b]) => b.length - a.length);
  const rows = groups.slice(0, MOST_RULES).map(([rule, { length }]) => row([code(rule), String(length)]));
  return table(['Commonest rules', 'Findings'], rows);
}

function findingRow(problem: Problem): string {
  const { severity, path, line, message, fix } = problem;
  const prose = (text: string): string =>
    htmlProse(text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text);
  return row([
    `${levelWord(problem)}<br>${severity}`,
    code(nameOf(problem)),
    [code(`${path}:${line}`), prose(message), fix && `<b>Fix:</b> ${prose(fix)}`].filter(Boolean).join('<br>'),
  ]);
}

function table(headings: string[], rows: string[]): string {
  return rows.length > 0 ? `<table>\n${row(headings, 'th')}${rows.join('')}</table>\n\n` : '';
}

function row(cells: string[], tag = 'td'): string {
  return `<tr>${cells.map((cell) => `<${tag}>${cell}</${tag}>`).join('')}</tr>\n`;
}

function code(text: string): string {
  return `<code>${markupText(text)}</code>`;
}
