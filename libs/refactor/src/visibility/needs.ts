import type { Target } from '@ultrarust/cargo';
import { getOrSet, groupBy } from '@ultrarust/core';
import type { MountedFile, Node, Resolution } from '@ultrarust/syntax';
import {
  type Declaration,
  type Level,
  lesser,
  levelFor,
  OUTSIDE,
  PRIVATE,
  PUBLIC,
  type Scope,
  scopeAt,
} from './declarations';
import { placeOf } from './edits';
import { type Binding, type Chain, modulesAmong, Names, type Step } from './names';

/** Where a path or a name is written. */
export interface User {
  from: Scope;
  /** Test code does not keep the rest of its crate from being dead. */
  isTest: boolean;
}

export const OTHER_CRATES: User = { from: OUTSIDE, isTest: false };

/**
 * The level that each declaration needs. Levels start at private and only rise, and a rise is passed on at once
 * to all that depends on it. So the order of the evidence does not matter, and more can be added after a compile.
 */
export class Needs {
  readonly names: Names;
  private readonly places: Map<string, Declaration[]>;
  private readonly members: Map<string, Declaration[]>;
  private readonly levels = new Map<Declaration, Level>();
  private readonly followers = new Map<Declaration, ((scope: Scope) => void)[]>();
  private readonly used = new Set<Binding | Declaration>();
  private readonly held = new Set<Declaration>();
  private readonly owners = new Map<Declaration, Declaration[]>();
  private readonly pending: (() => void)[] = [];

  constructor(readonly declarations: Declaration[]) {
    this.names = new Names(declarations);
    this.places = groupBy(declarations, placeOf);
    for (const declaration of declarations) {
      if (declaration.holder) this.owners.set(declaration, this.typesOf(declaration.holder, declaration.mounted));
    }
    this.members = groupBy(this.owners.keys(), ({ name }) => name);
  }

  levelOf(declaration: Declaration): Level {
    return lesser(this.levels.get(declaration) ?? PRIVATE, declaration.written);
  }

  isUsed(what: Binding | Declaration): boolean {
    return this.used.has(what);
  }

  /** The type of a field or a method, in each `cfg`. Empty if a macro makes it. */
  ownersOf(member: Declaration): Declaration[] {
    return this.owners.get(member) ?? [];
  }

  membersOf(types: Declaration[], name: string): Declaration[] {
    return (this.members.get(name) ?? []).filter((member) =>
      this.ownersOf(member).some((type) => types.includes(type)),
    );
  }

  /** The declarations at a node of this file, in its own target. */
  at(node: { start: number }, path: string, target: Target): Declaration[] {
    return (this.places.get(`${path} ${node.start}`) ?? []).filter(({ module }) => module.target === target);
  }

  definitionsOf(found: Resolution[]): Declaration[] {
    return found.flatMap((each) =>
      each.kind === 'item' ? this.at(each.item, each.file.path, each.module.target) : [],
    );
  }

  /** Calls `follow` with the scope in which the declaration is visible, now and each time that grows. */
  follow(declaration: Declaration, follow: (scope: Scope) => void): void {
    getOrSet(this.followers, declaration, () => []).push(follow);
    follow(this.scopeOf(declaration));
  }

  require(declaration: Declaration, scope: Scope): void {
    this.raise(declaration, levelFor(declaration.module, scope));
  }

  use(declaration: Declaration, user: User): void {
    this.markUsed(declaration, declaration, user);
    this.require(declaration, user.from);
  }

  useStep({ modules, name }: Step, user: User): void {
    for (const module of modules)
      for (const chain of this.names.lookUp(module, name, user.from)) this.useChain(chain, user);
  }

  useChain(chain: Chain, user: User): void {
    let { from } = user;
    for (const binding of chain) {
      const { declaration } = binding;
      const { module } = declaration;
      this.markUsed(binding, declaration, user);
      this.use(declaration, { ...user, from });
      // A glob must re-export something as visible as itself.
      from = scopeAt(module, levelFor(module, from));
    }
  }

  /** Leaves it as it is written, and as reachable. */
  hold(declaration: Declaration): void {
    if (this.held.has(declaration)) return;
    this.held.add(declaration);
    this.raise(declaration, declaration.written);
    const from = scopeAt(declaration.module, declaration.written);
    for (const owner of this.ownersOf(declaration)) this.require(owner, from);
    if (declaration.kind !== 'import' || declaration.written === PRIVATE) return;
    for (const glob of this.names.bindingsOf(declaration).filter(({ name }) => name === '*'))
      for (const source of modulesAmong(this.names.targetsOf(glob)))
        for (const name of this.names.namesIn(source))
          this.useStep({ modules: [source], name }, { from, isTest: true });
  }

  private typesOf(holder: Node, mounted: MountedFile): Declaration[] {
    if (holder.kind !== 'impl_item') return this.at(holder, mounted.file.path, mounted.module.target);
    return this.definitionsOf(mounted.resolveThroughAliases(holder.child('type') ?? holder));
  }

  private markUsed(what: Binding | Declaration, { module, mounted, node }: Declaration, { from, isTest }: User): void {
    if (this.used.has(what)) return;
    if (!isTest || levelFor(module, from) === PUBLIC || mounted.isTestCode(node)) this.used.add(what);
  }

  /** A private alias may stand in a public interface, but what it stands for may not be private. */
  private scopeOf(declaration: Declaration): Scope {
    const isAlias = declaration.node.kind === 'type_item';
    return scopeAt(declaration.module, isAlias ? (this.levels.get(declaration) ?? PRIVATE) : this.levelOf(declaration));
  }

  private raise(declaration: Declaration, level: Level): void {
    if (level <= (this.levels.get(declaration) ?? PRIVATE)) return;
    const isOutermost = this.pending.length === 0;
    for (const twin of this.places.get(placeOf(declaration)) ?? []) {
      this.levels.set(twin, level);
      for (const follow of this.followers.get(twin) ?? []) this.pending.push(() => follow(this.scopeOf(twin)));
    }
    if (!isOutermost) return;
    // A queue, because chains of types can be longer than the stack is deep.
    for (const task of this.pending) task();
    this.pending.length = 0;
  }
}
