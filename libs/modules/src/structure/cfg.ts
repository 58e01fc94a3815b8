import { type Node, splitTokens, type Token } from '@ultrarust/syntax';

type Predicate = readonly Token[];

/** The predicates of a node's own `#[cfg(…)]` attributes. */
export function cfgsOf({ attributes }: Node): Predicate[] {
  return attributes.filter(({ path, conditional }) => path === 'cfg' && !conditional).map((cfg) => cfg.arguments);
}

/** All that must hold for the node to be compiled, with each `all(…)` taken apart. */
export function conditionsOf(node: Node): Predicate[] {
  return cfgsOf(node).flatMap(partsOf);
}

/** The predicate itself, or the operands of an `all(…)`, at any depth. */
export function partsOf(predicate: Predicate): Predicate[] {
  return operandsOf(predicate, 'all')?.flatMap(partsOf) ?? [predicate];
}

/** Whether it is `any(test, doc)`, in any order. */
export function isTestOrDoc(predicate: Predicate): boolean {
  const names = operandsOf(predicate, 'any')?.map(textOf) ?? [];
  return (
    ['test', 'doc'].every((name) => names.includes(name)) && names.every((name) => /^(test|doc|doctest)$/.test(name))
  );
}

/** As rustfmt would write it on one line. */
export function textOf(predicate: Predicate): string {
  const spell = ({ kind, text, children }: Token): string => {
    if (kind === 'group') return `(${splitTokens(children, ',').map(textOf).join(', ')})`;
    return text === '=' ? ' = ' : text;
  };
  return predicate.map(spell).join('');
}

function operandsOf([name, group]: Predicate, operator: string): Predicate[] | undefined {
  return name?.text === operator && group ? splitTokens(group.children, ',') : undefined;
}
