import type { Crate, Workspace } from '@ultrarust/cargo';
import type { Draft, Finding, RuleMeta } from '@ultrarust/core';
import type { Policy } from '@ultrarust/policy';
import type { CrateSource, Sources } from '@ultrarust/syntax';
import type { ModuleFacts } from './workspace/facts';

export interface ModuleRule {
  meta: RuleMeta;
  check(subject: Subject): Draft[];
  /** What the reader should know of a check that could not see everything. */
  notices?(subject: Subject): string[];
}

/** A rule that needs every crate. Its second half reads the crates' cached results, and no source. */
export interface WorkspaceRule {
  meta: RuleMeta;
  /** What is a finding in one crate unless the others show that it is none. */
  candidates?(subject: Subject): Draft[];
  confirms?(results: Results): (candidate: Finding) => boolean;
  find?(results: Results): Draft[];
}

export interface Results extends Pick<Subject, 'workspace' | 'policyOf'> {
  /** Undefined for a member whose stage is turned off. */
  factsOf(member: Crate): ModuleFacts | undefined;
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
