import { isExposedByImpl, isImplementation } from '@ultrarust/modules';
import { type Module, type MountedFile, type Node, type PathUse, pathUses, plainName, walk } from '@ultrarust/syntax';
import { type Declaration, OUTSIDE, type Scope } from './declarations';
import type { Mentions } from './mentions';
import type { Binding } from './names';
import type { Needs, User } from './needs';

export interface Evidence {
  needs: Needs;
  mentions: Mentions;
}

const TYPE = /^(struct|enum|union|trait|type)_item$/;
const FIELD_NAME = /^(shorthand_)?field_identifier$/;

export function userAt(node: Node, mounted: MountedFile): User {
  return { from: mounted.moduleAt(node), isTest: mounted.isTestCode(node) };
}

/** What the paths, field accesses and method calls of a file need. */
export function readCode(mounted: MountedFile, evidence: Evidence): void {
  const isCode = ({ kind }: Node): boolean => kind !== 'macro_definition' && kind !== 'visibility_modifier';
  for (const use of pathUses(mounted, undefined, isCode)) readPath(use, mounted, evidence);
  walk(mounted.file.tree.root, (node) => {
    for (const key of memberKeysOf(node, mounted)) evidence.mentions.add(key, userAt(node, mounted));
    return isCode(node);
  });
}

function readPath(use: PathUse, mounted: MountedFile, { needs, mentions }: Evidence): void {
  const { node, path, targets, binds } = use;
  const user = userAt(node, mounted);
  const steps = needs.names.stepsOf(path, mounted, node);
  // An import is no use of itself.
  for (const step of binds === path[0] && path.length === 1 ? [] : steps) needs.useStep(step, user);
  const definitions = needs.definitionsOf(targets);
  for (const definition of definitions) needs.use(definition, user);

  if (binds !== undefined) {
    const last = steps.at(-1);
    if (!last || (binds === '*' && definitions.length === 0)) return;
    for (const declaration of needs.at(node, mounted.file.path, mounted.module.target))
      needs.follow(declaration, (from) => needs.useStep(last, { from, isTest: true }));
    return;
  }
  for (const target of targets) {
    if (target.kind !== 'item') {
      if (path.length > 1) mentions.add(target.kind === 'unknown' ? `${path.at(-1)}()` : `::${path.at(-1)}`, user);
    } else if (target.rest.length > 0) {
      const isAlias = target.item.kind === 'type_item';
      mentions.add(`${target.item.name}::${target.rest[0]}`, user);
      // It may be a method of what an alias stands for, or of a trait in scope.
      mentions.add(isAlias ? `${target.rest[0]}()` : `::${target.rest[0]}`, user);
    } else if (target.item.kind === 'struct_item' && !node.kind.includes('type_')) {
      mentions.add(`${target.item.name}{}`, user);
    }
  }
  const types = definitions.filter((definition) => TYPE.test(definition.node.kind));
  if (types.length === 0) return;
  const expose = (scope: Scope): void => {
    for (const type of types) needs.require(type, scope);
  };
  const exposers = exposersOf(node, mounted, needs);
  if (exposers === OUTSIDE) expose(OUTSIDE);
  else for (const exposer of exposers) needs.follow(exposer, expose);
}

/** The declarations in whose interface a path stands. */
function exposersOf(path: Node, mounted: MountedFile, needs: Needs): Declaration[] | typeof OUTSIDE {
  const { target } = mounted.module;
  let member: Node | undefined;
  for (let inner = path, outer = inner.parent; outer; inner = outer, outer = outer.parent) {
    const declared = needs.at(inner, mounted.file.path, target).filter(({ node }) => node === inner);
    if (declared.length > 0) return declared;
    if (isImplementation(inner, outer) || outer.kind === 'block') return [];
    if (outer.kind === 'declaration_list') member = inner;
    if (outer.kind !== 'impl_item') continue;
    if (!isExposedByImpl(outer, member)) return [];
    // An impl is as visible as the least visible thing in its header, so any of them gives an upper bound.
    const [own] = [outer.child('type'), outer.child('trait')]
      .flatMap((part) => (part ? pathUses(mounted, part) : []))
      .map(({ node }) => needs.definitionsOf(mounted.resolveThroughAliases(node)))
      .filter((found) => found.some(({ module }) => module.target === target));
    return own ?? OUTSIDE;
  }
  return [];
}

function memberKeysOf(node: Node, mounted: MountedFile): string[] {
  const { kind, parent, field } = node;
  if (kind === 'base_field_initializer') {
    const type = parent?.parent?.child('name');
    const found = type ? mounted.resolveThroughAliases(type) : [];
    return found.flatMap((each) => (each.kind === 'item' ? [`${each.item.name}{}`] : []));
  }
  if (parent?.kind === 'field_expression' && field === 'field') {
    if (parent.field === 'function') return [`${plainName(node.text)}()`];
    return node.text.split('.').map((name) => `.${plainName(name)}`);
  }
  const isName =
    (FIELD_NAME.test(kind) && parent?.kind !== 'field_declaration') ||
    (parent?.kind === 'field_initializer' && field === 'field') ||
    kind === 'shorthand_field_initializer';
  return isName ? [`.${plainName(node.text)}`] : [];
}

/** A trait is used wherever it is in scope and one of its methods is named, though no path there names it. */
export function readTraitsInScope(module: Module, { needs, mentions }: Evidence): void {
  for (const name of needs.names.namesIn(module)) {
    if (!/^[\p{Lu}_]/u.test(name)) continue;
    for (const chain of needs.names.lookUp(module, name, module)) {
      const last = chain.at(-1);
      const isCalled = (method: string): boolean =>
        [method, `${method}()`, `::${method}`].some((key) => mentions.has(key, module));
      if (last?.name === name && mayBeCalledTrait(last, needs, isCalled))
        needs.useChain(chain, { from: module, isTest: module.presence === 'test' });
    }
  }
}

export function mayBeCalledTrait(binding: Binding, needs: Needs, isCalled: (method: string) => boolean): boolean {
  const found = binding.path ? needs.names.targetsOf(binding) : [];
  if (found.some(({ kind }) => kind === 'external' || kind === 'unknown')) return true;
  return (binding.path ? needs.definitionsOf(found) : [binding.declaration])
    .filter(({ node }) => node.kind === 'trait_item')
    .flatMap(({ node }) => node.child('body')?.children ?? [])
    .some((member) => !member.child('name') || isCalled(plainName(member.child('name')?.text ?? '')));
}
