import type { Attribute } from '../parse/attributes';
import { BODY_SYNTAX } from '../parse/known-macros';
import { plainName, stringValue } from '../parse/literals';
import { macroName } from '../parse/macro-bodies';
import type { Node } from '../parse/node';
import { forEachToken, type Span, type Token } from '../parse/tokens';
import type { Namespace } from '../tree/outline';

/** A path that is no node of the tree. */
export interface LoosePath {
  span: Span;
  path: string[];
  /** Undefined where the tokens do not tell. */
  namespace?: Namespace;
}

const NONE: readonly LoosePath[] = [];
/** Their arguments name lints, settings or prose. */
const NAMES_NO_CODE =
  /^(allow|warn|deny|forbid|expect|cfg|doc|deprecated|path|(rustfmt|clippy|diagnostic|rust_analyzer)::.*)$/;
const PATH_IN_STRING = /^(::)?\w+(::\w+)+$/;
const CAPTURED_CONSTANT = /(?<!\{)(?:\{\{)*\{(\p{Lu}[\p{Lu}\d_]*)[:}]/gu;

/** The paths in a node's attributes, in the part of its macro body that is not Rust, or in its format string. */
export function loosePathsOf(node: Node): readonly LoosePath[] {
  const isMacro = node.kind === 'macro_invocation' || node.kind === 'macro_rule';
  const isFormat = node.kind === 'string_literal' && node.parent?.kind === 'macro_invocation';
  if (!isMacro && !isFormat && node.attributes.length === 0) return NONE;
  return [
    ...node.attributes.flatMap(inAttribute),
    ...(isMacro ? inUnparsedTokens(node) : []),
    ...(isFormat ? capturedBy(node) : []),
  ];
}

function inAttribute(attribute: Attribute): LoosePath[] {
  if (NAMES_NO_CODE.test(attribute.path)) return [];
  const own: LoosePath = { span: attribute, path: attribute.path.split('::'), namespace: 'macro' };
  if (attribute.path === 'derive') return pathsAmong(attribute.arguments, 1);
  const paths = [own, ...pathsAmong(attribute.arguments, 2)];
  // As in `#[serde(with = "crate::codec")]`.
  forEachToken(attribute.arguments, (token) => {
    const text = token.kind === 'string' ? stringValue(token.text) : '';
    if (PATH_IN_STRING.test(text)) paths.push({ span: token, path: text.split('::') });
  });
  return paths;
}

function inUnparsedTokens(node: Node): LoosePath[] {
  if (node.kind === 'macro_invocation' && BODY_SYNTAX.get(macroName(node)) === 'data') return [];
  const parsed = node.childrenOf('body').toSorted((a, b) => a.start - b.start);
  let next = 0;
  return pathsAmong(node.kind === 'macro_rule' ? node.tokens.slice(2) : node.tokens, 2)
    .sort((a, b) => a.span.start - b.span.start)
    .filter(({ span }) => {
      while ((parsed[next]?.end ?? Infinity) < span.end) next++;
      return (parsed[next]?.start ?? Infinity) >= span.end;
    });
}

function capturedBy(literal: Node): LoosePath[] {
  return [...literal.text.matchAll(CAPTURED_CONSTANT)].map(([, name = '']) => ({
    span: literal,
    path: [name],
    namespace: 'value',
  }));
}

/** The runs of at least `least` words joined by `::`. */
function pathsAmong(tokens: readonly Token[], least: number): LoosePath[] {
  const paths: LoosePath[] = [];
  forEachToken(tokens, (token, index, siblings) => {
    const before = siblings[index - 1]?.text;
    if (token.kind !== 'word' || (before === '$' && token.text !== 'crate')) return;
    if (before === '::' && (siblings[index - 2]?.kind === 'word' || siblings[index - 2]?.text === '>')) return;
    const words = [token];
    for (let at = index + 2; siblings[at - 1]?.text === '::' && siblings[at]?.kind === 'word'; at += 2)
      words.push(siblings[at] as Token);
    if (words.length < least) return;
    const span = { start: token.start, end: words.at(-1)?.end ?? token.end };
    paths.push({ span, path: words.map(({ text }) => plainName(text)) });
  });
  return paths;
}
