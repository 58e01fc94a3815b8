import { type Crate, dependenciesOf, type Workspace } from '@ultrarust/cargo';

/** The members that a change of visibility in `crates` could break: those, and all that depend on them. */
export function withDependents(workspace: Workspace, crates: ReadonlySet<Crate>): Crate[] {
  return workspace.members.filter(
    (member) => crates.has(member) || dependenciesOf(workspace, member).some((used) => crates.has(used)),
  );
}
