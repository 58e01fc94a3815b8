import { setImmediate } from 'node:timers/promises';
import { type Crate, dependenciesOf } from '@ultrarust/cargo';
import {
  emptyOutput,
  groupBy,
  messageOf,
  type Stage,
  type StageOutput,
  type StageResult,
  UserError,
} from '@ultrarust/core';
import type { StageRequest } from '@ultrarust/policy';
import * as supplyChain from '@ultrarust/supply-chain';
import { maskText } from './masked-file';
import { sealer } from './seal';
import type { Session } from './session';
import { sessionsOf } from './silencing/floors';
import { settle } from './silencing/settle';
import { checkSource } from './source-stages';
import { TOOL_STAGES } from './tool-stages';

export interface Job {
  crate: Crate;
  stage: Stage;
}

/** A job is run under the crate's policy, and again under that of each lock that the policy might evade. */
interface Run {
  job: Job;
  under: Session;
}

export interface RunOptions {
  offline: boolean;
  progress: (stage: Stage, message: string) => void;
  /** Set to the repository's root if results are cached by their digests. One that read more than those cover is incomplete. */
  cachedFrom?: string;
}

/** Gives a result for each job, in the jobs' order. It never throws: a job that could not be done is incomplete. */
export async function runStages(session: Session, jobs: Job[], options: RunOptions): Promise<StageResult[]> {
  const runs = jobs.flatMap((job) => sessionsOf(session, job.crate, job.stage).map((under): Run => ({ job, under })));
  const [fromTools, fromSource] = await Promise.all([
    runTools(session, runs, options),
    readSources(session, runs, options),
  ]);
  const runsByJob = groupBy(runs, ({ job }) => job);
  const seal = sealer(session);
  return jobs.map((job): StageResult => {
    const { crate, stage } = job;
    const head = { stage, crate: crate.name };
    const own = runsByJob.get(job);
    if (!own) return { ...head, status: 'skipped', findings: [], errors: [], notices: [] };
    const outputsUnder = (wanted: Session): StageOutput[] =>
      own
        .filter(({ under }) => under === wanted)
        .flatMap((run) => [fromTools.get(run) ?? [], fromSource.get(run) ?? []].flat());
    try {
      const { findings, candidates = [], errors, notices, facts } = settle(session, crate, stage, outputsUnder);
      return {
        ...head,
        status: errors.length > 0 ? 'incomplete' : 'complete',
        findings: seal(crate.name, findings),
        candidates: candidates.length > 0 ? seal(crate.name, candidates) : undefined,
        errors: [...new Set(errors)].map(maskText),
        notices: notices.map(maskText),
        facts,
      };
    } catch (error) {
      const errors = [...outputsUnder(session), crashed(error)].flatMap((output) => output.errors);
      return { ...head, status: 'incomplete', findings: [], errors: [...new Set(errors)].map(maskText), notices: [] };
    }
  });
}

/** Brings the advisory database and the registry index up to date for these crates. Returns warnings. */
export async function refreshOutsideState(session: Session, crates: Crate[], options: RunOptions): Promise<string[]> {
  const runs = crates.flatMap((crate) => sessionsOf(session, crate, 'supply-chain').map((under) => ({ crate, under })));
  const warnings: string[] = [];
  for (const [under, own] of groupBy(runs, (run) => run.under))
    warnings.push(
      ...(await supplyChain.refreshOutsideState(
        requestFor(
          under,
          'supply-chain',
          own.map(({ crate }) => crate),
          options,
        ),
      )),
    );
  return [...new Set(warnings)];
}

export function requestFor(
  { workspace, policyOf }: Session,
  stage: Stage,
  crates: Crate[],
  { offline, progress }: RunOptions,
): StageRequest {
  return { workspace, policyOf, crates, offline, progress: (message) => progress(stage, message) };
}

async function runTools(session: Session, runs: Run[], options: RunOptions): Promise<Map<Run, StageOutput>> {
  const outputs = new Map<Run, StageOutput>();
  const stages = [...groupBy(runs, ({ job }) => job.stage)].map(async ([stage, stageRuns]) => {
    const check = TOOL_STAGES[stage];
    if (!check) return;
    // Clippy runs once: it is told to force the locked lints.
    const wanted = stageRuns.filter(({ under }) => stage !== 'lint' || under === session);
    for (const [under, batch] of groupBy(wanted, (run) => run.under)) {
      const crates = batch.map(({ job }) => job.crate);
      const byCrate = await check(requestFor(under, stage, crates, options), under, options.cachedFrom).catch(
        (error) => new Map(crates.map((crate) => [crate, crashed(error)])),
      );
      for (const run of batch) {
        const { crate } = run.job;
        outputs.set(
          run,
          byCrate.get(crate) ?? crashed(new Error(`the ${stage} stage gave no answer for ${crate.name}`)),
        );
      }
    }
  });
  await Promise.all(stages);
  return outputs;
}

async function readSources(session: Session, runs: Run[], options: RunOptions): Promise<Map<Run, StageOutput>> {
  const outputs = new Map<Run, StageOutput>();
  // Dependencies first, so that no single step has to parse a crate and all that it stands on.
  const byCrate = [
    ...groupBy(
      runs.filter(({ job }) => job.stage !== 'supply-chain'),
      ({ job }) => job.crate,
    ),
  ]
    .map(([crate, crateRuns]) => ({ crate, crateRuns, weight: dependenciesOf(session.workspace, crate).length }))
    .sort((a, b) => a.weight - b.weight);
  session.sources.prefetch(byCrate.flatMap(({ crate }) => crate.targets));
  for (const [index, { crate, crateRuns }] of byCrate.entries()) {
    for (const run of crateRuns) {
      options.progress(run.job.stage, `reading ${crate.name} (${index + 1}/${byCrate.length})`);
      // Lets cargo's output be read, and the parser's native trees be freed.
      await setImmediate();
      try {
        outputs.set(run, checkSource(run.under, crate, run.job.stage));
      } catch (error) {
        outputs.set(run, crashed(error));
      }
    }
  }
  return outputs;
}

function crashed(error: unknown): StageOutput {
  const place = error instanceof Error ? (error.stack?.split('\n')[1]?.trim() ?? '') : '';
  const message =
    error instanceof UserError
      ? error.message
      : `UltraRust itself failed, which is a bug: ${messageOf(error)} ${place}`;
  return { ...emptyOutput(), errors: [message] };
}
