import { CONTEXT_LINES, type PageData, type PageFinding, type PagePlace, type PageRule } from './data';
import { element, prose } from './dom';

const MOST_CRATES_NAMED = 8;

/** A row that opens. What it holds is made when it first does. */
export function findingRow(finding: PageFinding, data: PageData, open: boolean): HTMLElement {
  const { level, severity, message, crates } = finding;
  const reach = crates.length > 1 ? `${crates.length} crates` : crates[0];
  const summary = element(
    'summary',
    {},
    element('span', { class: 'grade' }, element('b', {}, level === 'deny' ? 'Error' : 'Warning'), ' ', severity),
    element('span', { class: 'message' }, ...prose(message)),
    element(
      'span',
      { class: 'about' },
      element('span', { class: 'rule' }, data.rules[finding.rule]?.name),
      element('span', {}, placeText(finding, data)),
      element('span', {}, reach),
    ),
  );
  const row = element('details', { class: `finding ${level === 'deny' ? 'fail' : 'warn'}` }, summary);
  const fill = (): void => {
    if (row.childElementCount === 1) row.append(body(finding, data));
  };
  row.addEventListener('toggle', fill);
  row.open = open;
  if (open) fill();
  return element('li', {}, row);
}

function body(finding: PageFinding, data: PageData): HTMLElement {
  const { fix, trace = [], crates, confidence, cwe } = finding;
  const entry = (title: string, ...content: (Node | string)[]): Node[] =>
    content.length > 0 ? [element('dt', {}, title), element('dd', {}, ...content)] : [];
  const steps = trace.map((step) =>
    element(
      'li',
      {},
      ...prose(step.message),
      ' ',
      element('span', { class: 'place' }, placeText(step, data)),
      frame(step, data, 0),
    ),
  );
  const more = crates.length > MOST_CRATES_NAMED ? ` and ${crates.length - MOST_CRATES_NAMED} more` : '';
  const grade = [confidence !== 'high' && `${confidence} confidence`, cwe && `CWE-${cwe}`].filter(Boolean).join(', ');
  const entries = [
    ...entry('Trace', ...(steps.length > 0 ? [element('ol', { class: 'trace' }, ...steps)] : [])),
    ...entry('Fix', ...(fix ? prose(fix) : [])),
    ...entry('Reaches', ...(crates.length > 1 ? [crates.slice(0, MOST_CRATES_NAMED).join(', ') + more] : [])),
    ...entry('Grade', ...(grade ? [grade] : [])),
    ...entry('Rule', ...help(data.rules[finding.rule])),
  ];
  const code = frame(finding, data, CONTEXT_LINES, finding.snippet);
  return element('div', { class: 'body' }, code, element('dl', {}, ...entries));
}

function help(rule: PageRule | undefined): (Node | string)[] {
  if (!rule) return [];
  const link = rule.url ? [' ', element('a', { href: rule.url, rel: 'noreferrer' }, 'Read more')] : [];
  const text = [rule.summary, rule.why, rule.instead].filter(Boolean).join(' ');
  return [...prose(text), ...link];
}

/** Undefined for a place that is a whole file, or in none. */
function frame(
  place: PagePlace,
  { files }: PageData,
  context: number,
  snippet?: PageFinding['snippet'],
): Node | undefined {
  const { line, col, endLine, endCol } = place;
  const lines = files[place.file]?.lines ?? {};
  const numbers = Array.from({ length: 2 * context + 1 }, (_, index) => line - context + index);
  const known = numbers.filter((number) => lines[number] !== undefined || (number === line && snippet));
  if (!known.includes(line) || (endLine === 1 && endCol === 1)) return undefined;

  // What all the lines are indented by would only push the code out of sight.
  const indents = known.map((number) => (lines[number] ?? '').search(/\S/)).filter((indent) => indent >= 0);
  const indent = snippet ? 0 : Math.min(col - 1, ...indents);
  const rows = numbers
    .filter((number) => number >= Math.min(...known) && number <= Math.max(...known))
    .map((number) => {
      const { text, col: first } = number === line && snippet ? snippet : { text: lines[number] ?? '', col: 1 };
      const characters = [...text];
      const from = number === line ? col - first : Math.max(0, text.search(/\S/));
      const to = number === endLine ? Math.max(from, endCol - first) : characters.length;
      const part = (start: number, end?: number): string => characters.slice(start, end).join('');
      const isMarked = number >= line && number <= endLine;
      return element(
        'span',
        { class: number === line ? 'line hit' : 'line', 'data-line': String(number) },
        first > 1 && '…',
        ...(isMarked ? [part(indent, from), element('mark', {}, part(from, to)), part(to)] : [part(indent)]),
      );
    });
  return element('pre', {}, element('code', {}, ...rows));
}

function placeText({ file, line, col }: PagePlace, { files }: PageData): string {
  return `${files[file]?.path}:${line}:${col}`;
}
