import type { PageData } from './data';
import type { Facet, Filter } from './filter';

/** Makes each stage's card and each crate in the graph turn its filter on and off. Gives a way to show which are on. */
export function wireToggles(
  { nodes }: PageData,
  toggle: (facet: Facet, value: string) => void,
): (filter: Filter) => void {
  const toggles: { node: Element; facet: Facet; value: string }[] = [];
  for (const node of document.querySelectorAll<HTMLElement>('[data-stage]'))
    toggles.push({ node, facet: 'stage', value: node.dataset.stage ?? '' });

  // Graphviz gives each part its id as a title, which a browser would show as a tooltip.
  for (const title of document.querySelectorAll('#graph :not(.node) > title')) title.remove();
  for (const node of document.querySelectorAll<SVGElement>('#graph .node')) {
    const title = node.querySelector('title');
    const drawn = nodes[Number(title?.textContent)];
    if (!title || !drawn) continue;
    title.textContent = drawn.label;
    node.classList.add(drawn.result);
    node.setAttribute('role', 'button');
    node.setAttribute('tabindex', '0');
    node.addEventListener('keydown', (event) => {
      if (event.key !== 'Enter' && event.key !== ' ') return;
      event.preventDefault();
      toggle('crate', drawn.crate);
    });
    toggles.push({ node, facet: 'crate', value: drawn.crate });
  }

  for (const { node, facet, value } of toggles) node.addEventListener('click', () => toggle(facet, value));
  return (filter) => {
    for (const { node, facet, value } of toggles) node.setAttribute('aria-pressed', String(filter[facet] === value));
  };
}
