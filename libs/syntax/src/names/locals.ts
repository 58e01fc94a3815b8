import { groupBy } from '@ultrarust/core';
import { plainName } from '../parse/literals';
import { type Node, topOfChain, walk } from '../parse/node';

/** The names that a pattern binds. One that starts with a capital is taken for a constant or a variant. */
function bindingsIn(pattern: Node | undefined): Node[] {
  const bindings: Node[] = [];
  if (!pattern) return bindings;
  walk(pattern, (node) => {
    if (node.field === 'type' || node.field === 'condition' || /^(scoped_|range_|macro_|const_)/.test(node.kind))
      return false;
    const isName = node.kind === 'identifier' || node.kind === 'shorthand_field_identifier' || node.kind === 'self';
    if (isName && !/^\p{Lu}/u.test(node.text)) bindings.push(node);
    return true;
  });
  return bindings;
}

/** The declaration of the variable that `name` means at `use`. */
export function findBinding(use: Node, name: string): Node | undefined {
  for (let inner = topOfChain(use); inner.parent; inner = topOfChain(inner.parent)) {
    const outer = inner.parent;
    const found = declaredFor(outer, inner, name);
    if (found || outer.kind === 'function_item') return found;
  }
  return undefined;
}

/** The generic parameter that `name` means at `use`. */
export function findGeneric(use: Node, name: string): Node | undefined {
  for (let outer = use.parent; outer && outer.kind !== 'mod_item'; outer = topOfChain(outer).parent) {
    const parameters = outer.kind.endsWith('_item') ? outer.child('type_parameters')?.children : undefined;
    const found = parameters?.find((parameter) => parameter.child('name')?.text === name);
    if (found) return found;
  }
  return undefined;
}

/** The binding of `name` that `outer` makes for its child `inner`. */
function declaredFor(outer: Node, inner: Node, name: string): Node | undefined {
  const among = (bindings: Node[]): Node | undefined =>
    bindings.findLast((binding) => plainName(binding.text) === name);
  const inBody = inner.field === 'body' || inner.field === 'consequence';
  switch (outer.kind) {
    case 'block':
    case 'macro_invocation':
    case 'macro_rule':
      return letsOf(outer)
        .get(name)
        ?.findLast(({ visibleFrom }) => visibleFrom <= inner.start)?.binding;
    case 'function_item':
    case 'closure_expression':
      return inBody ? among(bindingsIn(outer.child('parameters'))) : undefined;
    case 'for_expression':
      return inBody ? among(bindingsIn(outer.child('pattern'))) : undefined;
    case 'if_expression':
    case 'while_expression':
      return inBody ? among(conditionBindings(outer.child('condition'))) : undefined;
    case 'let_chain':
      return among(outer.children.slice(0, outer.children.indexOf(inner)).flatMap(conditionBindings));
    case 'match_pattern':
      return inner.field === 'condition' ? among(bindingsIn(outer)) : undefined;
    case 'match_arm': {
      const pattern = inner.field === 'value' ? outer.child('pattern') : undefined;
      return among([...bindingsIn(pattern), ...conditionBindings(pattern?.child('condition'))]);
    }
    default:
      return undefined;
  }
}

function conditionBindings(condition: Node | undefined): Node[] {
  if (condition?.kind === 'let_chain') return condition.children.flatMap(conditionBindings);
  return condition?.kind === 'let_condition' ? bindingsIn(condition.child('pattern')) : [];
}

type Lets = Map<string, { binding: Node; visibleFrom: number }[]>;
const letsByBlock = new WeakMap<Node, Lets>();

function letsOf(block: Node): Lets {
  const known = letsByBlock.get(block);
  if (known) return known;
  const bound = block.children
    .filter((statement) => statement.kind === 'let_declaration')
    .flatMap((statement) =>
      bindingsIn(statement.child('pattern')).map((binding) => ({ binding, visibleFrom: statement.end })),
    );
  const lets = groupBy(bound, ({ binding }) => plainName(binding.text));
  letsByBlock.set(block, lets);
  return lets;
}
