import { getOrSet, groupBy } from '@ultrarust/core';
import { type Attribute, macroName, type Node, type SourceFile, type Token, walk } from '@ultrarust/syntax';
import { type Cfg, type CfgOptions, combine, holds, not, parseCfg } from './cfg';

const BRANCHING_MACROS = ['cfg_if', 'cfg_select'];
const HOLDS_ITEMS = ['source_file', 'mod_item', 'declaration_list', 'macro_invocation', 'expression_statement'];
const TEST_ATTRIBUTE = /(^|::)(test|bench)$/;

export interface MacroDefinition {
  file: SourceFile;
  node: Node;
}

/** Says under which `cfg` the code of one target is compiled, and whether that is met. */
export class Conditions {
  private readonly macros: Map<string, MacroDefinition[]>;
  private readonly added = new Map<Node, Cfg[]>();

  constructor(
    files: SourceFile[],
    readonly options: CfgOptions,
  ) {
    const definitions: MacroDefinition[] = [];
    for (const file of new Set(files)) {
      walk(file.tree.root, (node) => {
        if (node.kind === 'macro_definition') definitions.push({ file, node });
        return HOLDS_ITEMS.includes(node.kind) && this.allHold(cfgsIn(node.attributes));
      });
    }
    this.macros = groupBy(
      definitions.filter(({ node }) => this.allHold(cfgsIn(node.attributes))),
      ({ node }) => node.child('name')?.text ?? '',
    );
  }

  /** Whether `node` is compiled, given that its parent is. */
  isCompiled(node: Node): boolean {
    if (node.attributes.length === 0 && node.parent?.kind !== 'macro_invocation') return true;
    return this.allHold(this.of(node)) && (this.options.has('test') || !this.testAttributeOf(node));
  }

  /** What the node's attributes demand, and what the macro call around it adds. */
  of(node: Node): Cfg[] {
    const call = node.field === 'body' && node.parent?.kind === 'macro_invocation' ? node.parent : undefined;
    if (!call) return cfgsIn(node.attributes);
    if (!BRANCHING_MACROS.includes(macroName(call))) {
      const added = getOrSet(this.added, call, () => this.addedBy(macroName(call), call.tokens, []));
      return [...added, ...cfgsIn(node.attributes)];
    }
    // The parser gives a branch's head to its nodes as their first attribute, without the heads before it.
    return [...branchConditions(call.tokens, node), ...cfgsIn(node.attributes.slice(1))];
  }

  allHold(cfgs: Cfg[]): boolean {
    return cfgs.every((cfg) => holds(cfg, this.options));
  }

  /** The attributes that are in effect: those in a `cfg_attr` only if it holds. */
  attributesOf(node: Node): Attribute[] {
    return node.attributes.filter(({ conditions = [] }) => this.allHold(conditions.map(parseCfg)));
  }

  testAttributeOf(node: Node): string | undefined {
    if (node.kind !== 'function_item') return undefined;
    return this.attributesOf(node).find(({ path }) => TEST_ATTRIBUTE.test(path))?.path;
  }

  definitionsOf(macro: string): MacroDefinition[] {
    return this.macros.get(macro) ?? [];
  }

  /** The `cfg` that one of the crate's own macros puts on the items that it is given. */
  private addedBy(macro: string, input: readonly Token[], trail: string[]): Cfg[] {
    if (trail.includes(macro)) return [];
    const rules = this.definitionsOf(macro).flatMap(({ node }) => node.children);
    const ways = rules.flatMap(({ tokens: [matcher, , transcriber] }) => {
      const variable = itemVariableIn(matcher?.children ?? []);
      return variable && transcriber ? this.waysTo(variable, transcriber.children, input, [...trail, macro]) : [];
    });
    if (ways.length <= 1) return ways[0] ?? [];
    if (ways.some((way) => way.length === 0)) return [];
    return [{ operator: 'any', operands: ways.map((way) => combine('all', way)) }];
  }

  /** For each place where `tokens` emit `$variable`, the conditions on the way there. */
  private waysTo(variable: string, tokens: readonly Token[], input: readonly Token[], trail: string[]): Cfg[][] {
    const ways: Cfg[][] = [];
    let above: Cfg[] = [];
    for (const [index, token] of tokens.entries()) {
      const [before, previous] = [tokens[index - 2], tokens[index - 1]];
      if (previous?.text === '#' && token.text === '[') {
        const [name, predicate] = token.children;
        if (name?.text === 'cfg' && predicate) above = [...above, ...substituted(predicate.children, input)];
        continue;
      }
      const found = previous?.text === '$' && token.text === variable ? [[]] : [];
      const inner = token.kind === 'group' ? this.waysTo(variable, token.children, input, trail) : [];
      const added = inner.length > 0 && previous?.text === '!' ? this.addedBy(before?.text ?? '', [], trail) : [];
      ways.push(...[...found, ...inner].map((way) => [...above, ...added, ...way]));
      if (found.length + inner.length > 0 || token.text === ';' || token.text === '{') above = [];
    }
    return ways;
  }
}

function cfgsIn(attributes: readonly Attribute[]): Cfg[] {
  return attributes
    .filter(({ path, arguments: [first] }) => path === 'cfg' && !['else', '_', '$'].includes(first?.text ?? ''))
    .map(({ arguments: predicate, conditions = [] }) =>
      combine('any', [...conditions.map((condition) => not(parseCfg(condition))), parseCfg(predicate)]),
    );
}

/** `cfg($meta)` is understood where the call opens with `#![…]` or `#[…]`, as in `feature! { #![unix] … }`. */
function substituted(predicate: readonly Token[], input: readonly Token[]): Cfg[] {
  if (!hasVariable(predicate)) return [parseCfg(predicate)];
  const given = input[0]?.text === '#' ? input.slice(1, 3).find(({ text }) => text === '[')?.children : undefined;
  return predicate.length === 2 && given ? [parseCfg(given)] : [];
}

function hasVariable(tokens: readonly Token[]): boolean {
  return tokens.some(({ text, children }) => text === '$' || hasVariable(children));
}

/** The name in `$name:item`, or in a matcher that is all `$($name:tt)*`. */
function itemVariableIn(
  matcher: readonly Token[],
  kinds = matcher.length === 3 ? ['item', 'tt'] : ['item'],
): string | undefined {
  for (const [index, token] of matcher.entries()) {
    const isKind = kinds.includes(token.text) && matcher[index - 1]?.text === ':';
    const name = isKind ? matcher[index - 2]?.text : itemVariableIn(token.children, kinds);
    if (name) return name;
  }
  return undefined;
}

/** A branch of `cfg_if!` or `cfg_select!` is taken if its head holds and no earlier one does. */
function branchConditions(tokens: readonly Token[], node: Node): Cfg[] {
  const isIfChain = tokens[0]?.text === 'if';
  const heads: (Cfg | undefined)[] = [];
  let start = 0;
  for (const [index, token] of tokens.entries()) {
    if (token.start > node.start) break;
    const head = tokens.slice(start, index);
    if (token.text === (isIfChain ? '{' : '=>')) {
      const predicate = isIfChain ? head.find(({ text }) => text === '[')?.children[1]?.children : head;
      heads.push(predicate && predicate[0]?.text !== '_' ? parseCfg(predicate) : undefined);
    }
    if (token.text === '{' || token.text === ',') start = index + 1;
  }
  return heads.flatMap((head, index) => (!head ? [] : index === heads.length - 1 ? [head] : [not(head)]));
}
