import { type Attribute, readAttributes } from './attributes';
import { type Context, type PendingMacro, spanOf } from './fragment';
import { BODY_SYNTAX } from './known-macros';
import { Node } from './node';
import { asAnything, asExpressions, asPattern } from './readings';
import { forEachToken, splitTokens, type Token } from './tokens';

/** Parses the body of every macro call and definition that was met, and of those within them. */
export function parseMacroBodies(context: Context, wantsBody?: (body: string) => boolean): void {
  for (const macro of context.macros) {
    const isCall = macro.node.kind === 'macro_invocation';
    if (isCall) macro.node.tokenSpan = spanOf(macro.body.children);
    if (wantsBody?.(context.code.slice(macro.body.start, macro.body.end)) === false) continue;
    if (isCall) macro.node.adopt(readCall({ ...context, metavariables: macro.metavariables }, macro), 'body');
    else macro.node.adopt(readRules(context, macro));
  }
}

/** The last part of a macro call's path. */
export function macroName(invocation: Node): string {
  const path = invocation.child('macro');
  return (path?.child('name') ?? path)?.text ?? '';
}

function readCall(context: Context, { node, body }: PendingMacro): readonly Node[] {
  const tokens = body.children;
  const anything = (): readonly Node[] => asAnything(context, tokens, body.text === '{');
  switch (BODY_SYNTAX.get(macroName(node))) {
    case 'data':
      return [];
    case 'cfg-branches':
      return readCfgBranches(context, tokens);
    case 'select':
      return tokens.some((token) => token.text === '=>') ? readSelect(context, tokens) : anything();
    case 'match-test':
      return readMatchTest(context, tokens) ?? anything();
    default:
      return anything();
  }
}

function readRules(context: Context, { body, metavariables: outer }: PendingMacro): Node[] {
  return splitTokens(body.children, ';').flatMap((tokens) => {
    const [matcher, , transcriber] = tokens;
    if (!matcher || transcriber?.kind !== 'group') return [];
    const metavariables = new Map(outer);
    forEachToken(matcher.children, (token, index, siblings) => {
      const [name, colon, specifier] = token.text === '$' ? siblings.slice(index + 1, index + 4) : [];
      if (name && colon?.text === ':' && specifier) metavariables.set(name.text, specifier.text);
    });
    const rule = new Node('macro_rule', undefined, matcher.start, transcriber.end, context.text);
    rule.tokenSpan = spanOf(tokens);
    return [rule.adopt(asAnything({ ...context, metavariables }, transcriber.children, true), 'body')];
  });
}

/** `if #[cfg(a)] { … } else { … }` and `a => { … } _ => …`: the content of each branch, under its `cfg`. */
function readCfgBranches(context: Context, tokens: readonly Token[]): Node[] {
  const isIfChain = tokens[0]?.text === 'if';
  const branches = isIfChain ? ifBranches(tokens) : arms(tokens);
  return branches.flatMap(({ head, body }) => {
    const written = head.find((token) => token.text === '[')?.children;
    const span = spanOf(head);
    const cfg: Attribute[] = written
      ? readAttributes(written, span)
      : [{ path: 'cfg', arguments: head, conditional: false, ...span }];
    const [first] = body;
    const nodes = asAnything(context, first?.text === '{' && body.length === 1 ? first.children : body, true);
    for (const node of nodes) node.attributes = [...cfg, ...node.attributes];
    return nodes;
  });
}

/** Each `pattern = future, if condition => handler` becomes `if let pattern = future && condition { handler }`. */
function readSelect(context: Context, tokens: readonly Token[]): Node[] {
  return arms(tokens).flatMap(({ head, body }) => {
    const handler = asAnything(context, body, false);
    const equals = head.findIndex((token) => token.text === '=');
    const pattern = equals > 0 ? asPattern(context, head.slice(0, equals)) : undefined;
    if (!pattern) return [...asAnything(context, head, false), ...handler];
    const guard = head.findIndex((token, index) => token.text === 'if' && head[index - 1]?.text === ',');
    const future = asAnything(context, head.slice(equals + 1, guard === -1 ? undefined : guard - 1), false);
    const conditions = guard === -1 ? [] : asAnything(context, head.slice(guard + 1), false);
    const condition = join(context, 'let_chain', [letCondition(context, pattern, future), ...conditions]);
    const consequence =
      handler[0]?.kind === 'block' && handler.length === 1 ? handler[0] : join(context, 'block', handler, body);
    return [
      join(context, 'if_expression', [], [...head, ...body])
        .adopt([condition], 'condition')
        .adopt([consequence], 'consequence'),
    ];
  });
}

/** `value, pattern if guard` becomes `let pattern = value && guard`. */
function readMatchTest(context: Context, tokens: readonly Token[]): Node[] | undefined {
  const [valueTokens, patternTokens, ...rest] = splitTokens(tokens, ',');
  if (!valueTokens || !patternTokens) return undefined;
  const [pattern, guard] = asPattern(context, patternTokens) ?? [];
  const value = pattern && asExpressions(context, valueTokens);
  if (!pattern || !value) return undefined;
  const test = letCondition(context, [pattern], value);
  if (guard) guard.field = undefined;
  return [
    guard ? join(context, 'let_chain', [test, guard]) : test,
    ...rest.flatMap((piece) => asAnything(context, piece, false)),
  ];
}

function letCondition(context: Context, pattern: readonly Node[], value: readonly Node[]): Node {
  const inOrder = [...pattern, ...value].sort((a, b) => a.start - b.start);
  return join(context, 'let_condition', [], inOrder).adopt(pattern, 'pattern').adopt(value, 'value');
}

/** A node that the source does not spell out, reaching over `extent`. */
function join(
  context: Context,
  kind: string,
  children: readonly Node[],
  extent: readonly (Node | Token)[] = children,
): Node {
  const { start, end } = spanOf(extent);
  return new Node(kind, undefined, start, end, context.text).adopt(children);
}

interface Branch {
  head: readonly Token[];
  body: readonly Token[];
}

function ifBranches(tokens: readonly Token[]): Branch[] {
  let start = 0;
  return tokens.flatMap((token, index) => {
    if (token.text !== '{') return [];
    const head = tokens.slice(start, index);
    start = index + 1;
    return [{ head, body: [token] }];
  });
}

/** `head => body` pairs. As in a `match`, a body ends at a comma, or with its block. */
function arms(tokens: readonly Token[]): Branch[] {
  const branches: Branch[] = [];
  let start = 0;
  for (const [index, token] of tokens.entries()) {
    // `biased;` opens some bodies.
    if (token.text === ';' && branches.length === 0) start = index + 1;
    if (token.text !== '=>') continue;
    let end = index + 1;
    if (tokens[end]?.text === '{') end++;
    else end = endOfExpression(tokens, end);
    branches.push({ head: tokens.slice(start, index), body: tokens.slice(index + 1, end) });
    start = tokens[end]?.text === ',' ? end + 1 : end;
  }
  return branches;
}

function endOfExpression(tokens: readonly Token[], start: number): number {
  const endsWithBlock = ['match', 'if', 'loop', 'while', 'for', 'unsafe'].includes(tokens[start]?.text ?? '');
  let generics = 0;
  for (let index = start; index < tokens.length; index++) {
    const text = tokens[index]?.text;
    if (text === '<' && (generics > 0 || tokens[index - 1]?.text === '::')) generics++;
    if (text === '>' && generics > 0) generics--;
    if ((text === ',' && generics === 0) || text === '=>') return index;
    if (text === '{' && endsWithBlock && !['else', '.', '?', '='].includes(tokens[index + 1]?.text ?? ''))
      return index + 1;
  }
  return tokens.length;
}
