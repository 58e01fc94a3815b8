import type { Crate } from '@ultrarust/cargo';
import { STAGES, type Stage, type StageResult, type Verdict } from '@ultrarust/core';
import {
  affectedBy,
  type Changes,
  checkWholeWorkspace,
  judge,
  type RunOptions,
  refreshOutsideState,
  runStagesCached,
  type Session,
  WORKSPACE_STAGES,
} from '@ultrarust/pipeline';
import { startProgress } from '@ultrarust/report';
import { warn } from './notices';
import { cratesOf, type SelectionOptions, select } from './selection';

export interface ScopeOptions extends SelectionOptions {
  stage?: Stage[];
  package?: string[];
  offline?: boolean;
  /** Narrows the run to what these affect. */
  changes?: Changes;
  /** False for `--no-baseline`. */
  baseline?: boolean;
}

/** What a run is asked to check, in the workspace as it is now. */
export interface Scope {
  session: Session;
  crates: Crate[];
  stages: Stage[];
  offline: boolean;
  /** Members that are not judged, but whose results the rules about the whole workspace need. */
  consulted?: Crate[];
  /** Why there is nothing to check, if so. */
  notice?: string;
  usesBaseline: boolean;
}

export function scopeOf(path: string | undefined, options: ScopeOptions): Scope {
  const selection = select(path, options);
  const { session } = selection;
  const crates = cratesOf(selection, options.package);
  if (crates.length === 0)
    throw session.workspace.manifest.error(
      ['workspace'],
      'the workspace has no members, so there is nothing to check.',
    );
  const stages = STAGES.filter((stage) => options.stage?.includes(stage) ?? true);
  const scope = { session, crates, stages, offline: options.offline ?? false, usesBaseline: options.baseline ?? true };
  return options.changes ? narrowed(scope, options.changes, options.config) : scope;
}

function narrowed(scope: Scope, changes: Changes, configFile: string | undefined): Scope {
  const { members } = scope.session.workspace;
  const affected = affectedBy(scope.session, changes, configFile);
  const crates = scope.crates.filter((crate) => affected.crates.includes(crate));
  // As without --since, those rules run only when the whole workspace is asked for.
  const isWhole = scope.crates.length === members.length;
  const consulted = isWhole && affected.wholeWorkspace ? members.filter((crate) => !crates.includes(crate)) : [];
  const notice =
    crates.length + consulted.length === 0
      ? `Nothing that changed ${changes.when} affects ${isWhole ? 'the workspace' : 'the packages asked for'}.`
      : undefined;
  return { ...scope, crates, consulted, notice };
}

export async function verdictOf(scope: Scope): Promise<Verdict> {
  const { session, usesBaseline } = scope;
  // A damaged baseline is told before the long work.
  const baseline = usesBaseline ? session.baseline() : undefined;
  const verdict = judge(await resultsOf(scope), session.policyNamed, baseline);
  if (scope.notice) verdict.stages[scope.stages[0] ?? 'lint'].notices.push(scope.notice);
  return verdict;
}

/** Runs the stages, with progress on stderr. */
export async function resultsOf({ session, crates, stages, offline, consulted = [] }: Scope): Promise<StageResult[]> {
  const progress = startProgress();
  const run: RunOptions = { offline, progress: (stage, message) => progress.update(`${stage}: ${message}`) };
  const warnings = stages.includes('supply-chain')
    ? await refreshOutsideState(session, [...crates, ...consulted], run)
    : [];
  const results = await runStagesCached(
    session,
    [
      ...crates.flatMap((crate) => stages.map((stage) => ({ crate, stage }))),
      ...consulted.flatMap((crate) =>
        stages.filter((stage) => WORKSPACE_STAGES.includes(stage)).map((stage) => ({ crate, stage })),
      ),
    ],
    run,
  );
  progress.clear();
  for (const warning of warnings) warn(warning);
  // An incomplete result keeps those rules from running, so it counts even if its crate is only consulted.
  const judged = results.filter(
    ({ crate, status }) => status === 'incomplete' || !consulted.some(({ name }) => name === crate),
  );
  return [...judged, ...checkWholeWorkspace(session, results)];
}
