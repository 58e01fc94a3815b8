import type { Crate } from '@ultrarust/cargo';
import { BUILD_ID, type Draft, type Finding, type Stage, type StageResult, WHOLE_WORKSPACE } from '@ultrarust/core';
import { checkModulesTogether, layerSources, type ModuleFacts } from '@ultrarust/modules';
import { checkExceptions, exceptionsDigest } from '@ultrarust/supply-chain';
import { digestOf } from './inputs/digest-of';
import { baselineDigest, levelInputs } from './inputs/silencing';
import { requestFor } from './run';
import { sealer } from './seal';
import type { Session } from './session';

type Check = (
  session: Session,
  resultOf: (member: Crate) => StageResult | undefined,
) => { drafts: Draft[]; confirmed?: Finding[] };

const QUIET = { offline: true, progress: () => {} };

/** These read the crates' results, never their source. */
const CHECKS = new Map<Stage, Check>([
  [
    'supply-chain',
    (session, resultOf) => ({
      drafts: checkExceptions(
        requestFor(session, 'supply-chain', session.workspace.members, QUIET),
        (member) => resultOf(member)?.facts,
      ),
    }),
  ],
  [
    'modules',
    ({ workspace, policyOf }, resultOf) =>
      checkModulesTogether(
        { workspace, policyOf, factsOf: (member) => resultOf(member)?.facts as ModuleFacts | undefined },
        workspace.members.flatMap((member) => resultOf(member)?.candidates ?? []),
      ),
  ],
]);

/** The stages that have rules about the workspace as a whole. */
export const WORKSPACE_STAGES: readonly Stage[] = [...CHECKS.keys()];

/** What only all members' results together can show. Nothing for a stage in which a member's is missing or incomplete. */
export function checkWholeWorkspace(session: Session, results: StageResult[]): StageResult[] {
  const { members } = session.workspace;
  return [...CHECKS].flatMap(([stage, check]): StageResult[] => {
    const usable = results.filter((result) => result.stage === stage && result.status !== 'incomplete');
    const byCrate = new Map(usable.map((result) => [result.crate, result]));
    if (!members.every(({ name }) => byCrate.has(name)) || usable.every(({ status }) => status === 'skipped'))
      return [];
    const { drafts, confirmed = [] } = check(session, ({ name }) => byCrate.get(name));
    const findings = [...sealer(session)(WHOLE_WORKSPACE, drafts), ...confirmed];
    return [{ stage, crate: WHOLE_WORKSPACE, status: 'complete', findings, errors: [], notices: [] }];
  });
}

/** `stageDigests` are those of the crates' results that it is given. */
export function wholeWorkspaceDigest(session: Session, stageDigests: string[]): string {
  const { workspace, policyOf } = session;
  const policies = [undefined, ...workspace.members].map((member) => policyOf(member));
  const levels = policies.map((policy) => [levelInputs(policy), policy.settings.tags]);
  const request = requestFor(session, 'supply-chain', workspace.members, QUIET);
  return digestOf([
    BUILD_ID,
    stageDigests,
    exceptionsDigest(request),
    levels,
    layerSources(policies),
    baselineDigest(session),
  ]);
}
