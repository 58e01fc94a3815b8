import type { Crate } from '@ultrarust/cargo';
import { STAGES, type Stage, type Verdict } from '@ultrarust/core';
import {
  checkWholeWorkspace,
  judge,
  type RunOptions,
  refreshOutsideState,
  runStages,
  type Session,
} from '@ultrarust/pipeline';
import { printable, startProgress } from '@ultrarust/report';
import { memberNamed, type SelectionOptions, select } from './selection';

export interface ScopeOptions extends SelectionOptions {
  stage?: Stage[];
  package?: string[];
  offline?: boolean;
}

/** What a run is asked to check, in the workspace as it is now. */
export interface Scope {
  session: Session;
  crates: Crate[];
  stages: Stage[];
  offline: boolean;
}

export function scopeOf(path: string | undefined, options: ScopeOptions): Scope {
  const { session, member } = select(path, options);
  const named = options.package && [...new Set(options.package)].map((name) => memberNamed(session, name));
  const crates = named ?? (member ? [member] : session.workspace.members);
  if (crates.length === 0)
    throw session.workspace.manifest.error(
      ['workspace'],
      'the workspace has no members, so there is nothing to check.',
    );
  const stages = STAGES.filter((stage) => options.stage?.includes(stage) ?? true);
  return { session, crates, stages, offline: options.offline ?? false };
}

/** Runs the stages, with progress on stderr, and judges what they found. */
export async function verdictOf({ session, crates, stages, offline }: Scope): Promise<Verdict> {
  const progress = startProgress();
  const run: RunOptions = { offline, progress: (stage, message) => progress.update(`${stage}: ${message}`) };
  const warnings = stages.includes('supply-chain') ? await refreshOutsideState(session, crates, run) : [];
  const results = await runStages(
    session,
    crates.flatMap((crate) => stages.map((stage) => ({ crate, stage }))),
    run,
  );
  progress.clear();
  for (const warning of warnings) process.stderr.write(`warning: ${printable(warning)}\n`);
  return judge([...results, ...checkWholeWorkspace(session, results)], session.policyNamed);
}
