import { type Attribute, lex, macroName, type Node, type Span, splitTokens, type Token } from '@ultrarust/syntax';

/**
 * The conditions that must all hold for some code to be compiled. Each is a `cfg` predicate, the name of a macro
 * that wraps items in one (`cfg_net!`), or `UNKNOWN`.
 */
export type Gate = readonly string[];

export const UNKNOWN = '?!';
const MOST_OPTIONS = 10;
const BRANCHING_MACROS = ['cfg_if', 'cfg_select', 'cfg_match', 'feature'];

export function isPredicate(condition: string): boolean {
  return !condition.endsWith('!');
}

export function isTestAttribute({ path, conditional }: Attribute): boolean {
  return !conditional && /(^|::)(test|bench|rstest|test_case)$/.test(path);
}

/** What a node's own attributes ask for. */
export function gateOf(node: Node, text: string): Gate {
  const conditions = node.attributes.flatMap((attribute) => {
    if (isTestAttribute(attribute)) return ['test'];
    if (attribute.path !== 'cfg') return [];
    if (attribute.conditional || isBranching(node.parent)) return [UNKNOWN];
    const { arguments: tokens } = attribute;
    return [text.slice(tokens[0]?.start ?? 0, tokens.at(-1)?.end ?? 0).replace(/\s+/g, ' ')];
  });
  return [...new Set(conditions)];
}

/** What a macro call adds for the code in it. */
export function gateWithin(node: Node): Gate {
  if (isBranching(node)) return [UNKNOWN];
  return node.kind === 'macro_invocation' && macroName(node).startsWith('cfg_')
    ? [`${node.child('macro')?.text}!`]
    : [];
}

function isBranching(node: Node | undefined): boolean {
  return node?.kind === 'macro_invocation' && BRANCHING_MACROS.includes(macroName(node));
}

/** A node with its outer attributes. */
export function extentOf(node: Node): Span {
  return { start: Math.min(node.start, ...node.attributes.map(({ start }) => start)), end: node.end };
}

/** The gate that is open when any of `gates` is, for code that is under `given` already. */
export function anyOf(gates: Gate[], given: Gate): Gate {
  const distinct = new Map(gates.map((gate) => [gate.join(), [...new Set(without(gate, given))]]));
  const weakest: Gate[] = [];
  for (const gate of [...distinct.values()].sort((a, b) => a.length - b.length))
    if (!weakest.some((other) => without(other, gate).length === 0)) weakest.push(gate);
  const common = sharedBy(weakest);
  if (weakest.length < 2) return common;
  const rests = weakest.map((gate) => without(gate, common));
  if (!rests.flat().every(isPredicate)) return [...common, UNKNOWN];
  const predicates = rests.map(allOf);
  const any = `any(${predicates.join(', ')})`;
  return isAlwaysTrue(any) ? common : [...common, any];
}

/** As `any(unix, windows, not(any(unix, windows)))` is. */
function isAlwaysTrue(predicate: string): boolean {
  const { tokens } = lex(predicate);
  const options: string[] = [];
  const holds = (run: readonly Token[], chosen: number): boolean => {
    const [name, group] = run;
    if (group?.kind === 'group') {
      const answers = splitTokens(group.children, ',').map((part) => holds(part, chosen));
      return name?.text === 'not'
        ? !answers[0]
        : name?.text === 'any'
          ? answers.includes(true)
          : !answers.includes(false);
    }
    const option = run.map(({ text }) => text).join('');
    if (!options.includes(option)) options.push(option);
    return ((chosen >> options.indexOf(option)) & 1) === 1;
  };
  for (let chosen = 0; chosen < 2 ** options.length; chosen++)
    if (!holds(tokens, chosen) || options.length > MOST_OPTIONS) return false;
  return true;
}

export function sharedBy([first = [], ...others]: Gate[]): Gate {
  return first.filter((condition) => others.every((gate) => gate.includes(condition)));
}

export function without(gate: Gate, given: Gate): Gate {
  return gate.filter((condition) => !given.includes(condition));
}

/** Puts an item under a gate. Where that cannot be written, an import may go unused. */
export function gated(item: string, gate: Gate): string {
  const predicates = [...new Set(gate.filter(isPredicate))];
  const cfg = predicates.length > 0 ? `#[cfg(${allOf(predicates)})]\n` : '';
  let text = `${cfg}${gate.includes(UNKNOWN) ? '#[allow(unused_imports)]\n' : ''}${item}`;
  for (const wrapper of new Set(gate))
    if (!isPredicate(wrapper) && wrapper !== UNKNOWN) text = `${wrapper} {\n${text.replace(/^/gm, '    ')}\n}`;
  return text;
}

function allOf(predicates: Gate): string {
  return predicates.length > 1 ? `all(${predicates.join(', ')})` : predicates.join();
}
