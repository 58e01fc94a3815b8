import type { Crate, Workspace } from '@ultrarust/cargo';
import type { Draft, RuleMeta } from '@ultrarust/core';
import type { Policy } from '@ultrarust/policy';
import type { CrateSource, Sources } from '@ultrarust/syntax';

export interface ModuleRule {
  meta: RuleMeta;
  check(subject: Subject): Draft[];
}

export interface Subject {
  workspace: Workspace;
  crate: Crate;
  source: CrateSource;
  sources: Sources;
  /** The crate's own. */
  policy: Policy;
  /** That of any member or, for any other crate, of the workspace. */
  policyOf: (crate?: Crate) => Policy;
}
