import { type Crate, loadWorkspace, type Workspace } from '@ultrarust/cargo';
import { loadPolicies, type Policy, type PolicyOptions } from '@ultrarust/policy';
import { Sources } from '@ultrarust/syntax';
import { Baseline } from './baseline/baseline';
import { readBaseline } from './baseline/file';
import { CATALOG } from './catalog';

/** One Cargo workspace as it is now, with its policy and its source. */
export interface Session {
  workspace: Workspace;
  policyOf: (crate?: Crate) => Policy;
  /** For a result's `crate`. Any name but a member's gives the workspace's policy. */
  policyNamed: (name: string) => Policy;
  sources: Sources;
  /** Throws a `UserError` if its file is damaged. */
  baseline: () => Baseline;
}

/** Throws a `UserError` on a faulty manifest or policy, in any member, before any work starts. */
export function openSession(root: string, options: PolicyOptions = {}): Session {
  const workspace = loadWorkspace(root);
  const policyOf = loadPolicies(workspace, CATALOG, options);
  for (const member of workspace.members) policyOf(member);
  const byName = new Map(workspace.members.map((member) => [member.name, member]));
  let baseline: Baseline | undefined;
  return {
    baseline() {
      baseline ??= new Baseline(readBaseline(root), workspace);
      return baseline;
    },
    workspace,
    policyOf,
    policyNamed: (name) => policyOf(byName.get(name)),
    sources: new Sources(workspace),
  };
}
