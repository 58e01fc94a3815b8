import type { Crate, Target, Workspace } from '@ultrarust/cargo';
import { getOrSet } from '@ultrarust/core';
import type { Sources } from '@ultrarust/syntax';
import { implsOf, type TargetOfCrate, traitsNamedBy } from '../types/impls';
import { childNamed } from '../types/members';
import type { Scope } from '../types/scope';
import type { Definition } from '../types/type';

/** Says which code a call may run. It looks only at libraries that the crate in question is built with. */
export class Dispatch {
  private readonly libraries = new Map<Crate, TargetOfCrate[]>();
  private readonly implementations = new Map<Target, Map<Scope, Scope[]>>();
  private readonly testCode = new Map<Scope, boolean>();

  constructor(
    private readonly workspace: Workspace,
    private readonly sources: Sources,
  ) {}

  /** The function itself, or for a trait's method its implementations, as far as `seenFrom` has them. */
  bodiesOf(callee: Definition, caller: Scope, seenFrom: TargetOfCrate): Scope[] {
    const { node, scope } = callee;
    const isOfTrait = node.parent?.parent?.kind === 'trait_item';
    const own = node.kind === 'function_item' ? [scope] : [];
    // A mock says nothing of what runs in production, and another crate's tests are no input of this one.
    return [...own, ...(isOfTrait ? this.implementationsOf(callee, seenFrom) : [])].filter(
      (body) =>
        !this.isTestCode(body) ||
        (this.isTestCode(caller) && body.mounted.module.crate === caller.mounted.module.crate),
    );
  }

  isTestCode(unit: Scope): boolean {
    return getOrSet(this.testCode, unit, () => unit.mounted.isTestCode(unit.holder));
  }

  /** The crate's own library, and those on disk that are linked into it. */
  librariesOf(crate: Crate): TargetOfCrate[] {
    const known = this.libraries.get(crate);
    if (known) return known;
    const reached = new Set([crate]);
    for (const { dir } of reached) {
      this.workspace.graph.forEachOutEdge(dir, (_edge, { dependency }, _from, _to, _own, used) => {
        if (dependency.kind === 'normal') reached.add(used.crate);
      });
    }
    const libraries = [...reached].flatMap((each) =>
      each.targets.filter(({ kind }) => kind === 'lib').map((target) => ({ crate: each, target })),
    );
    this.libraries.set(crate, libraries);
    return libraries;
  }

  private implementationsOf(method: Definition, from: TargetOfCrate): Scope[] {
    const known = getOrSet(this.implementations, from.target, () => new Map<Scope, Scope[]>());
    return getOrSet(known, method.scope, () => this.findImplementations(method, from));
  }

  private findImplementations({ node, scope }: Definition, from: TargetOfCrate): Scope[] {
    const trait = node.parent?.parent;
    const home = scope.mounted.module.target;
    const canNameTrait = ({ crate }: TargetOfCrate): boolean =>
      this.librariesOf(crate).some(({ target }) => target === home);
    const libraries = this.librariesOf(from.crate).filter(({ target }) => target !== from.target);
    return [from, ...libraries.filter(canNameTrait)]
      .flatMap((where) => implsOf(where, this.sources).byTrait.get(trait?.child('name')?.text ?? '') ?? [])
      .filter((block) => traitsNamedBy(block).some((named) => named.node === trait))
      .flatMap((block) => {
        const body = childNamed(block.node.child('body'), node.child('name')?.text);
        return body?.kind === 'function_item' ? block.scope.of(body) : [];
      });
  }
}
