import type { Crate, Target } from '@ultrarust/cargo';
import type { Presence } from '../parse/attributes';
import type { ModuleDeclaration, Scope, Visibility } from './outline';
import type { SourceFile } from './source-file';

/** A module of one target. Two `cfg` variants of a module are two of these, with one name. */
export interface Module {
  /** For a root, the target's name. */
  name: string;
  crate: Crate;
  target: Target;
  parent: Module | undefined;
  children: Module[];
  /** Its own text, then what `include!` and macro calls add to it. */
  parts: { file: SourceFile; scope: Scope }[];
  /** The `mod` item, or with `item.madeBy` the macro call that stands for one. Undefined for a root or a block. */
  declaration: { file: SourceFile; item: ModuleDeclaration } | undefined;
  visibility: Visibility;
  /** Its own `cfg` and that of all modules around it. A test, bench or example target is `test` throughout. */
  presence: Presence;
  /** For the scope of a block, which is no module but holds names like one. */
  isBlock: boolean;
}

export function rootOf(module: Module): Module {
  return module.parent ? rootOf(module.parent) : module;
}

/** The module that `self` names. */
export function namedModuleOf(module: Module): Module {
  return module.isBlock && module.parent ? namedModuleOf(module.parent) : module;
}

/** Such as `my_crate::net::tcp`. */
export function modulePath(module: Module): string {
  const { parent, name } = namedModuleOf(module);
  return parent ? `${modulePath(parent)}::${name}` : name;
}

/** Whether `inner` is `outer` or lies below it. */
export function isWithin(outer: Module, inner: Module): boolean {
  return inner === outer || (inner.parent !== undefined && isWithin(outer, inner.parent));
}

/** The module and those around it, innermost first. */
export function ancestryOf(module: Module): Module[] {
  return module.parent ? [module, ...ancestryOf(module.parent)] : [module];
}

/** The modules and all that lie below them, level by level. */
export function withDescendants(roots: readonly Module[]): Module[] {
  const modules = [...roots];
  for (const module of modules) modules.push(...module.children);
  return modules;
}

export function newModule(
  name: string,
  { crate, target, parent, presence }: Pick<Module, 'crate' | 'target' | 'parent' | 'presence'>,
): Module {
  const empty = { children: [], parts: [], declaration: undefined };
  return { name, crate, target, parent, presence, ...empty, visibility: 'public', isBlock: false };
}

export function addChild(name: string, parent: Module, presence: Presence): Module {
  const module = newModule(name, { ...parent, parent, presence });
  parent.children.push(module);
  return module;
}
