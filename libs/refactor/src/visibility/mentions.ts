import { dependenciesOf, type Workspace } from '@ultrarust/cargo';
import { getOrSet } from '@ultrarust/core';
import { type Declaration, OUTSIDE, type Scope } from './declarations';
import { isVisible } from './names';
import type { Needs, User } from './needs';

/**
 * Where the names of fields and methods are written. Without types, any `.len()` may be a call of any `len`
 * whose type is visible there. The keys are `.field`, `method()`, `Type::method`, `::method`, `Type{}` for what needs all
 * fields, and the bare name where the syntax is unknown.
 */
export class Mentions {
  private readonly users = new Map<string, Map<Scope, User>>();

  add(key: string, user: User): void {
    const users = getOrSet(this.users, key, () => new Map());
    if (!user.isTest || !users.has(user.from)) users.set(user.from, user);
  }

  has(key: string, from: Scope): boolean {
    return this.users.get(key)?.has(from) ?? false;
  }

  /** Call it when all are added. */
  applyTo(needs: Needs, workspace: Workspace): void {
    const dependencies = new Map(workspace.members.map((crate) => [crate, new Set(dependenciesOf(workspace, crate))]));
    const canSee = (from: Scope, { module }: Declaration): boolean => {
      if (from !== OUTSIDE && from.target === module.target) return true;
      if (module.target.kind !== 'lib') return false;
      return from === OUTSIDE || from.crate === module.crate || !!dependencies.get(from.crate)?.has(module.crate);
    };
    for (const member of needs.declarations.filter(({ holder, modifier }) => holder && modifier)) {
      const { name, kind } = member;
      for (const owner of needs.ownersOf(member)) {
        const keys = kind === 'field' ? [`.${name}`, `${owner.name}{}`] : [`${name}()`, `${owner.name}::${name}`];
        const users = [name, ...keys]
          .flatMap((key) => [...(this.users.get(key)?.values() ?? [])])
          .filter(({ from }) => canSee(from, member) && isVisible(member, from));
        needs.follow(owner, () => {
          const narrowed = { ...owner, written: needs.levelOf(owner) };
          for (const user of users) if (isVisible(narrowed, user.from)) needs.use(member, user);
        });
      }
    }
  }
}
