import { getOrSet, groupBy } from '@ultrarust/core';
import {
  forEachToken,
  type Module,
  type MountedFile,
  macroName,
  type Node,
  plainName,
  rootOf,
  type Token,
  walk,
} from '@ultrarust/syntax';
import { macroCallsIn } from '../tokens';
import { type Evidence, userAt } from './code-evidence';
import { OUTSIDE } from './declarations';
import { modulesAmong } from './names';
import type { User } from './needs';

/** Their arguments are plain code, and are read as such. */
const PLAIN_MACRO =
  /^((debug_)?assert(_eq|_ne)?|e?print(ln)?|write(ln)?|format(_args)?|panic|unreachable|todo|vec|matches|dbg|cfg_\w+)$/;
const NAMES_NO_CODE = /^(allow|warn|deny|forbid|expect|cfg|doc|deprecated|path|repr|inline|must_use|derive)$/;

interface Written {
  node: Node;
  mounted: MountedFile;
}

interface TokenPath {
  path: string[];
  /** Whether it stands outside every function's body, and so perhaps in an interface. */
  isExposed: boolean;
  isBeforeGroup: boolean;
}

export function isPlainMacro(invocation: Node): boolean {
  return PLAIN_MACRO.test(macroName(invocation));
}

/** Macros are not expanded. Every word of a call, and of the macro that it calls, counts as written at the call. */
export function readMacros(files: MountedFile[], evidence: Evidence): void {
  const calls: Written[] = [];
  const definitions: Written[] = [];
  for (const mounted of files) {
    walk(mounted.file.tree.root, (node) => {
      if (node.kind === 'macro_definition') definitions.push({ node, mounted });
      if (node.kind === 'macro_invocation') calls.push({ node, mounted });
      for (const attribute of node.attributes.filter(({ path }) => !NAMES_NO_CODE.test(path)))
        readAttribute(attribute.arguments, { node, mounted }, evidence);
      return node.kind !== 'macro_definition';
    });
  }
  const named = groupBy(definitions, ({ node }) => node.child('name')?.text);
  // As in `pub(crate) use bail_ as bail;`.
  const renames = groupBy(
    evidence.needs.declarations
      .flatMap((declaration) => evidence.needs.names.bindingsOf(declaration))
      .filter(({ name, path }) => path && name !== '*' && name !== path.at(-1)),
    ({ name }) => name,
  );
  const done = new Map<Module, Set<string>>();
  const readExpansions = (name: string, call: Written, user: User): void => {
    const seen = getOrSet(done, call.mounted.moduleAt(call.node), () => new Set());
    const key = `${name} ${user.from === OUTSIDE} ${user.isTest} ${makesItems(call.node)}`;
    if (seen.has(key)) return;
    seen.add(key);
    for (const { path } of renames.get(name) ?? []) readExpansions(path?.at(-1) ?? '', call, user);
    for (const definition of named.get(name) ?? []) {
      const expansions = definition.node.children.flatMap(({ tokens }) => tokens.slice(2));
      readTokens(expansions, call, user, evidence, definition);
      for (const { text } of macroCallsIn(expansions)) readExpansions(text, call, user);
    }
  };
  for (const call of calls) {
    const { node, mounted } = call;
    const name = macroName(node);
    const user = userAt(node, mounted);
    const isPlain = isPlainMacro(node) && node.childrenOf('body').length > 0;
    if (!isPlain) readTokens(node.tokens, call, user, evidence);
    readExpansions(name, call, user);
    for (const { text } of isPlain ? [] : macroCallsIn(node.tokens)) readExpansions(text, call, user);
  }
  for (const definition of definitions.filter(({ node }) =>
    node.attributes.some(({ path }) => path === 'macro_export'),
  ))
    readExpansions(definition.node.child('name')?.text ?? '', definition, { from: OUTSIDE, isTest: false });
  holdQuoted(calls, evidence);
}

function readTokens(tokens: readonly Token[], call: Written, user: User, evidence: Evidence, macro?: Written): void {
  const { needs, mentions } = evidence;
  for (const { path, isExposed, isBeforeGroup } of pathsIn(tokens, true)) {
    for (const name of path) mentions.add(name, user);
    if (isBeforeGroup) mentions.add(`${path.at(-1)}{}`, user);
    if (/^\d/.test(path[0] ?? '')) continue;
    const isOwn = path[0] === '$crate' || (user.from === OUTSIDE && path[0] === call.mounted.module.target.name);
    if (user.from === OUTSIDE && !isOwn) continue;
    const { mounted, node } = isOwn && macro ? macro : call;
    const written = isOwn ? ['crate', ...path.slice(1)] : path;
    for (const step of needs.names.stepsOf(written, mounted, node)) needs.useStep(step, user);
    if (!isExposed || !makesItems(call.node) || !/^\p{Lu}/u.test(path.at(-1) ?? '')) continue;
    const root = rootOf(call.mounted.module);
    for (const type of needs.definitionsOf(mounted.resolveAny(written, node)))
      if (type.module.target === root.target) needs.require(type, OUTSIDE);
  }
}

/** A derive may take code from a string, as in `#[serde(default = "zero")]`. */
function readAttribute(tokens: readonly Token[], { node, mounted }: Written, { needs, mentions }: Evidence): void {
  const user = userAt(node, mounted);
  forEachToken(tokens, ({ text }) => {
    for (const written of text.match(/\w+(::\w+)*/g) ?? []) {
      const path = written.split('::');
      for (const name of path) mentions.add(name, user);
      for (const step of needs.names.stepsOf(path, mounted, node)) needs.useStep(step, user);
      // `#[serde(with = "codec")]` calls functions of the module that it does not name.
      for (const module of text === `"${written}"` ? modulesAmong(mounted.resolveAny(path, node)) : [])
        for (const name of needs.names.namesIn(module)) needs.useStep({ modules: [module], name }, user);
    }
  });
}

/** What a procedural macro of the workspace writes may land anywhere. */
function holdQuoted(calls: Written[], { needs, mentions }: Evidence): void {
  const paths = calls
    .filter(({ node }) => /^(parse_)?quote(_spanned)?$/.test(macroName(node)))
    .filter(({ mounted }) => mounted.module.target.procMacro || mounted.module.target.kind === 'build')
    .flatMap(({ node }) => pathsIn(node.tokens, true));
  const names = new Set(paths.flatMap(({ path }) => (path.length > 1 ? path : [])));
  for (const { path } of paths) mentions.add(path.at(-1) ?? '', { from: OUTSIDE, isTest: false });
  for (const declaration of needs.declarations.filter(({ holder }) => !holder))
    if (needs.names.bindingsOf(declaration).some(({ name }) => names.has(name))) needs.hold(declaration);
}

function makesItems(call: Node): boolean {
  return call.kind === 'macro_invocation' && !call.enclosing('block', 'const_item', 'static_item');
}

/** The runs of words joined by `::`, and the numbers, which may be fields of a tuple. */
function pathsIn(tokens: readonly Token[], isExposed: boolean, paths: TokenPath[] = []): TokenPath[] {
  let isInFunction = false;
  let current: TokenPath | undefined;
  for (const [index, { kind, text, children }] of tokens.entries()) {
    const before = tokens[index - 1]?.text;
    if (text === 'fn' || text === '|') isInFunction = true;
    if (kind === 'group') pathsIn(children, isExposed && !(isInFunction && text === '{'), paths);
    if (text === ';' || text === '{') isInFunction = false;
    if (kind === 'literal' && before === '.')
      for (const name of text.split('.')) paths.push({ path: [name], isExposed: false, isBeforeGroup: false });
    if (kind !== 'word' || (before === '$' && text !== 'crate')) {
      if (text !== '::') current = undefined;
      continue;
    }
    if (!current || before !== '::') {
      current = { path: [], isExposed, isBeforeGroup: false };
      paths.push(current);
    }
    current.path.push(before === '$' ? '$crate' : plainName(text));
    current.isBeforeGroup = tokens[index + 1]?.kind === 'group';
  }
  return paths;
}
