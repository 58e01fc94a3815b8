import type { PageData, PageFinding } from './data';
import { element, numeral } from './dom';
import { findingRow } from './finding';

/** One page of rows is in the document at a time, however many findings there are. */
const PAGE_SIZE = 50;
/** So few rows all start open. Of more, only the worst does, so that the rest can be skimmed. */
const FEW_ROWS = 3;

export interface List {
  nodes: HTMLElement[];
  show(findings: PageFinding[], isFiltered: boolean): void;
  /** Moves the focus to the next row or the one before, turning the page if need be. */
  step(by: 1 | -1): void;
}

export function list(data: PageData, clearFilter: () => void): List {
  let findings: PageFinding[] = [];
  let start = 0;
  const button = (text: string, act: () => void): HTMLButtonElement => {
    const made = element('button', { type: 'button' }, text);
    made.addEventListener('click', act);
    return made;
  };
  const status = element('p', { role: 'status' });
  const rows = element('ol', { class: 'rows' });
  const empty = element('p', { class: 'empty' });
  const range = element('span');
  const clear = button('Clear filters', clearFilter);
  const previous = button('Previous', () => turn(-1, 0));
  const next = button('Next', () => turn(1, 0));
  const pager = element('nav', { class: 'pager', 'aria-label': 'Pages' }, previous, range, next);
  const key = (name: string): HTMLElement => element('kbd', {}, name);
  const keys = element(
    'p',
    { class: 'keys' },
    key('/'),
    ' search ',
    key('j'),
    key('k'),
    ' move ',
    key('Esc'),
    ' clear',
  );

  const draw = (): void => {
    const shown = findings.slice(start, start + PAGE_SIZE);
    const isOpen = (index: number): boolean => start + index === 0 || findings.length <= FEW_ROWS;
    rows.replaceChildren(...shown.map((finding, index) => findingRow(finding, data, isOpen(index))));
    range.textContent = `${numeral(start + 1)}–${numeral(start + shown.length)} of ${numeral(findings.length)}`;
    previous.disabled = start === 0;
    next.disabled = start + PAGE_SIZE >= findings.length;
    pager.hidden = findings.length <= PAGE_SIZE;
    empty.hidden = findings.length > 0;
  };
  const summaries = (): HTMLElement[] => [...rows.querySelectorAll('summary')];
  const turn = (by: 1 | -1, focusAt: number): void => {
    if ((by === 1 ? next : previous).disabled) return;
    start += by * PAGE_SIZE;
    draw();
    summaries().at(focusAt)?.focus();
  };

  return {
    nodes: [element('div', { class: 'status' }, status, clear, keys), rows, empty, pager],
    show(selected, isFiltered) {
      [findings, start] = [selected, 0];
      const total = `${numeral(data.findings.length)} ${data.findings.length === 1 ? 'finding' : 'findings'}`;
      status.textContent = isFiltered ? `${numeral(selected.length)} of ${total}` : total;
      const none =
        document.body.dataset.outcome === 'incomplete'
          ? 'Nothing was found by the checks that ran.'
          : 'Nothing to mend.';
      empty.textContent = isFiltered ? 'No finding matches these filters.' : none;
      clear.hidden = !isFiltered;
      draw();
    },
    step(by) {
      const all = summaries();
      const at = all.findIndex((summary) => summary.parentElement?.contains(document.activeElement));
      const target = all[at === -1 ? 0 : at + by];
      if (target) target.focus();
      else turn(by, by === 1 ? 0 : -1);
    },
  };
}
