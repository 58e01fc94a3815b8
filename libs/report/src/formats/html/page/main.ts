import type { PageData } from './data';
import { element } from './dom';
import { type Filter, filterFrom, hashOf, selector } from './filter';
import { scrollToWorstCrate } from './graph';
import { list } from './list';
import { wireToggles } from './toggles';
import { toolbar } from './toolbar';

const data: PageData = JSON.parse(document.getElementById('data')?.textContent ?? '');
const section = document.getElementById('findings');
const select = selector(data);
let filter = filterFrom(location.hash);

const controls = toolbar(data, change);
const rows = list(data, () => {
  change(filterFrom(''));
  // The button that was pressed is gone now.
  section?.focus();
});
const showToggles = wireToggles(data, (facet, value) => change({ [facet]: filter[facet] === value ? '' : value }));
section?.replaceChildren(element('div', { class: 'panel' }, controls.node, ...rows.nodes));
show();
scrollToWorstCrate();

document.querySelector('.skip')?.addEventListener('click', (event) => {
  // Following the link would replace the filter in the address.
  event.preventDefault();
  section?.focus();
});

window.addEventListener('hashchange', () => {
  filter = filterFrom(location.hash);
  show();
});

document.addEventListener('keydown', (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const isTyping = event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement;
  if (event.key === 'Escape') change(event.target === controls.search ? { text: '' } : filterFrom(''));
  else if (event.key === 'Enter' && event.target === controls.search) rows.step(1);
  else if (isTyping) return;
  else if (event.key === '/') controls.search.select();
  else if (event.key === 'j' || event.key === 'k') rows.step(event.key === 'j' ? 1 : -1);
  else return;
  event.preventDefault();
});

function change(part: Partial<Filter>): void {
  const changed = { ...filter, ...part };
  if (hashOf(changed) === hashOf(filter)) return;
  filter = changed;
  show();
  history.replaceState(null, '', hashOf(filter));
}

function show(): void {
  const { findings, counts } = select(filter);
  controls.show(filter, counts);
  rows.show(findings, Object.values(filter).some(Boolean));
  showToggles(filter);
}
