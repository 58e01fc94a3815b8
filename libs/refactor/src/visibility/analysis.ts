import { type Crate, dependenciesOf } from '@ultrarust/cargo';
import { UserError } from '@ultrarust/core';
import { isGenerated, mayExportItself } from '@ultrarust/modules';
import type { Session } from '@ultrarust/pipeline';
import { excludesFile } from '@ultrarust/policy';
import type { Node } from '@ultrarust/syntax';
import { findRegion } from '../mods/sync/region';
import { type Evidence, mayBeCalledTrait, readCode, readTraitsInScope } from './code-evidence';
import { type Declaration, declarationsIn, OUTSIDE, PUBLIC } from './declarations';
import { withDependents } from './dependents';
import { readDocLinks, wordsInUncheckedTests } from './doc-evidence';
import { isPlainMacro, readMacros } from './macro-evidence';
import { Mentions } from './mentions';
import { Needs, OTHER_CRATES } from './needs';
import { declarationsOn, type PublicPath, publicPathsOf } from './public-paths';

export interface NarrowOptions {
  /** The members to change. */
  crates: Crate[];
  /** Whether a published crate, too, has no users but the workspace. */
  workspaceOnly?: boolean;
}

export interface Analysis {
  needs: Needs;
  /** The members to change, and those that depend on them. */
  crates: Crate[];
  /** What stays as it is because rustc would report it as dead. */
  unused: Set<Declaration>;
}

/** Other derives may make public items out of the type or its fields. */
const PLAIN_DERIVE = /^(Debug|Clone|Copy|Default|(Partial)?(Eq|Ord)|Hash|Serialize|Deserialize|Error|Display)$/;

export function analyse({ workspace, sources, policyOf }: Session, options: NarrowOptions): Analysis {
  const chosen = new Set(options.crates);
  const crates = withDependents(workspace, chosen);
  const built = new Set(crates.flatMap((crate) => dependenciesOf(workspace, crate)));
  const read = workspace.members.filter((member) => crates.includes(member) || built.has(member));
  const [error] = crates.flatMap((crate) => sources.of(crate).errors);
  if (error) throw new UserError(`${error}\nWhat that code needs is unknown, so nothing was changed.`);

  const files = read.flatMap((crate) => crate.targets.flatMap((target) => sources.filesOfTarget({ crate, target })));
  const byFile = new Map(files.map((mounted) => [mounted, declarationsIn(mounted)]));
  const needs = new Needs([...byFile.values()].flat());
  const evidence = { needs, mentions: new Mentions() };
  for (const [mounted, declarations] of byFile) {
    readCode(mounted, evidence);
    readDocLinks(mounted, declarations, needs);
  }
  readMacros(files, evidence);
  for (const module of new Set(needs.declarations.map((each) => each.module))) readTraitsInScope(module, evidence);

  const hasOtherUsers = (crate: Crate): boolean => crate.published && !options.workspaceOnly;
  const docTests = new Set(crates.flatMap((crate) => wordsInUncheckedTests(crate, files)));
  const paths = read
    .flatMap((crate) => sources.of(crate).trees)
    .filter(({ root }) => root.target.kind === 'lib')
    .flatMap(({ root }) => publicPathsOf(root, needs.names));
  const exported = keepNameable(paths, needs);
  for (const path of paths) if (hasOtherUsers(path.module.crate)) usePath(path, needs);
  readDocTests(docTests, paths, evidence);
  evidence.mentions.applyTo(needs, workspace);

  for (const [{ file, module }, declarations] of byFile) {
    const isLeft = !chosen.has(module.crate) || isGenerated(file) || excludesFile(policyOf(module.crate), file.name);
    // `mods sync` would write its lines back.
    const { start, end } = isLeft ? { start: 0, end: Infinity } : (findRegion(file) ?? { start: 0, end: 0 });
    for (const declaration of declarations.filter(({ modifier }) => modifier))
      if ((start <= declaration.node.start && declaration.node.end <= end) || isOpaque(declaration, needs))
        needs.hold(declaration);
  }
  for (const declaration of needs.declarations.filter(({ modifier }) => modifier)) {
    const { module, holder } = declaration;
    const isForeignLayout = holder?.attributes.some(({ path }) => path === 'repr');
    if (!isForeignLayout && !hasOtherUsers(module.crate)) continue;
    for (const owner of needs.ownersOf(declaration))
      needs.follow(owner, (scope) => scope === OUTSIDE && needs.use(declaration, OTHER_CRATES));
  }
  return { needs, crates, unused: holdUnused(exported, needs) };
}

/** What stays `pub` keeps its shortest public path. Gives all that has one. */
function keepNameable(paths: PublicPath[], needs: Needs): Set<Declaration> {
  const exported = new Set<Declaration>();
  for (const path of paths) {
    for (const declaration of declarationsOn(path.chain, needs.names)) {
      if (exported.has(declaration) || declaration.module.target !== path.module.target) continue;
      exported.add(declaration);
      // Were a `use` to keep the path of one leaf, that leaf would count as used.
      const kept = declaration.kind === 'import' && path.chain[0]?.declaration === declaration ? path.parent : path;
      needs.follow(declaration, (scope) => scope === OUTSIDE && usePath(kept, needs));
    }
  }
  return exported;
}

function usePath(path: PublicPath | undefined, needs: Needs): void {
  for (let step = path; step; step = step.parent) needs.useChain(step.chain, OTHER_CRATES);
}

/** `cargo check` compiles no doc test, so every public name that one has stays public. */
function readDocTests(words: Set<string>, paths: PublicPath[], { needs, mentions }: Evidence): void {
  for (const word of words) for (const key of [word, `${word}{}`]) mentions.add(key, OTHER_CRATES);
  for (const path of words.size > 0 ? paths : []) {
    const { name, chain } = path;
    const last = chain.at(-1);
    const isModuleNamed = !path.parent || words.has(path.parent.name);
    const isImplied =
      isModuleNamed &&
      (name === '' || (last !== undefined && mayBeCalledTrait(last, needs, (method) => words.has(method))));
    if (isImplied || (words.has(name) && isModuleNamed)) usePath(path, needs);
  }
}

/** Whether a macro or a lint's expectation may depend on its visibility. */
function isOpaque(declaration: Declaration, needs: Needs): boolean {
  if (declaration.holder && needs.ownersOf(declaration).length === 0) return true;
  for (let node: Node | undefined = declaration.node; node; node = node.parent) {
    if (expectsPub(node)) return true;
    if (!node.parent) break;
    if (node.kind === 'macro_invocation' && !isPlainMacro(node)) return true;
    if (node.kind === 'block') return false;
    if (mayExportItself(node) || hasOpaqueDerive(node)) return true;
  }
  return false;
}

function expectsPub({ attributes }: Node): boolean {
  return attributes.some(
    ({ path, arguments: lints }) => path === 'expect' && lints.some(({ text }) => text === 'unreachable_pub'),
  );
}

function hasOpaqueDerive({ attributes }: Node): boolean {
  return attributes
    .filter(({ path }) => path === 'derive')
    .some(({ arguments: tokens }) =>
      tokens.some(({ kind, text }, at) => kind === 'word' && tokens[at + 1]?.text !== '::' && !PLAIN_DERIVE.test(text)),
    );
}

/** Rustc reports nothing that is exported as dead, so narrowing such an item would add a warning. */
function holdUnused(exported: Set<Declaration>, needs: Needs): Set<Declaration> {
  const isUnused = (declaration: Declaration): boolean =>
    declaration.kind === 'import'
      ? needs.names.bindingsOf(declaration).some((binding) => !needs.isUsed(binding))
      : declaration.kind !== 'module' && !needs.isUsed(declaration);
  const unused = needs.declarations
    .filter((each) => each.written === PUBLIC && needs.levelOf(each) < PUBLIC && isUnused(each))
    .filter((each) => exported.has(each) || needs.ownersOf(each).some((owner) => exported.has(owner)));
  for (const declaration of unused) needs.hold(declaration);
  return new Set(unused);
}
