import type { PageData } from './data';
import { element, numeral } from './dom';
import { FACETS, type Facet, type Filter, type Selection } from './filter';

export interface Toolbar {
  node: HTMLElement;
  search: HTMLInputElement;
  show(filter: Filter, counts: Selection['counts']): void;
}

const TITLES: Record<Facet, string> = { crate: 'Crate', stage: 'Stage', severity: 'Severity', rule: 'Rule' };

export function toolbar(data: PageData, change: (part: Partial<Filter>) => void): Toolbar {
  const named = (values: readonly string[]): PageData['stages'] => values.map((id) => ({ id, name: id }));
  const choices: Record<Facet, PageData['stages']> = {
    crate: named(data.crates),
    stage: data.stages,
    severity: named(data.severities),
    rule: named(data.rules.map(({ name }) => name).sort()),
  };
  const search = element('input', { type: 'search', id: 'text', placeholder: 'Message, rule or file' });
  search.addEventListener('input', () => change({ text: search.value }));
  const menus = FACETS.map((facet) => {
    const options = choices[facet].map(({ id, name }) => ({ name, option: element('option', { value: id }) }));
    const all = element('option', { value: '' }, 'All');
    const select = element('select', { id: facet }, all, ...options.map(({ option }) => option));
    select.addEventListener('change', () => change({ [facet]: select.value }));
    return { facet, select, options };
  });
  const field = (title: string, control: HTMLElement): HTMLElement =>
    element('div', {}, element('label', { for: control.id }, title), control);
  const fields = menus.map(({ facet, select }) => field(TITLES[facet], select));
  return {
    node: element('div', { class: 'toolbar', role: 'search' }, field('Search', search), ...fields),
    search,
    show(filter, counts) {
      if (search.value !== filter.text) search.value = filter.text;
      for (const { facet, select, options } of menus) {
        for (const { name, option } of options) {
          const text = `${name} (${numeral(counts[facet].get(option.value) ?? 0)})`;
          if (option.textContent !== text) option.textContent = text;
        }
        select.value = filter[facet];
        select.classList.toggle('chosen', filter[facet] !== '');
      }
    },
  };
}
