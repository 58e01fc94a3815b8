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
import { runsStage, type StageRequest } from '@ultrarust/policy';
import * as supplyChain from '@ultrarust/supply-chain';
import { maskText } from './masked-file';
import { sealer } from './seal';
import type { Session } from './session';
import { checkSource } from './source-stages';
import { TOOL_STAGES } from './tool-stages';

export interface Job {
  crate: Crate;
  stage: Stage;
}

export interface RunOptions {
  offline: boolean;
  progress: (stage: Stage, message: string) => void;
  /** Set to the repository's root if results are cached by their digests. One that read more than those cover is incomplete. */
  cachedFrom?: string;
}

/** Gives a result for each job, in the jobs' order. It never throws: a job that could not be done is incomplete. */
export async function runStages(session: Session, jobs: Job[], options: RunOptions): Promise<StageResult[]> {
  const active = jobs.filter(({ crate, stage }) => runsStage(session.policyOf(crate), stage));
  const [fromTools, fromSource] = await Promise.all([
    runTools(session, active, options),
    readSources(session, active, options),
  ]);
  const seal = sealer(session);
  return jobs.map((job) => {
    const { crate, stage } = job;
    const outputs = [fromTools.get(job), fromSource.get(job)].filter((output) => output !== undefined);
    let sealed: Pick<StageResult, 'findings' | 'candidates'> = { findings: [] };
    try {
      const candidates = outputs.flatMap((output) => output.candidates ?? []);
      sealed = {
        findings: seal(
          crate.name,
          outputs.flatMap((output) => output.findings),
        ),
        candidates: candidates.length > 0 ? seal(crate.name, candidates) : undefined,
      };
    } catch (error) {
      outputs.push(crashed(error));
    }
    const errors = [...new Set(outputs.flatMap((output) => output.errors))].map(maskText);
    const status = outputs.length === 0 ? 'skipped' : errors.length > 0 ? 'incomplete' : 'complete';
    return {
      stage,
      crate: crate.name,
      status,
      ...sealed,
      errors,
      notices: outputs.flatMap((output) => output.notices).map(maskText),
      facts: outputs.find(({ facts }) => facts !== undefined)?.facts,
    };
  });
}

/** Brings the advisory database and the registry index up to date for these crates. Returns warnings. */
export function refreshOutsideState(session: Session, crates: Crate[], options: RunOptions): Promise<string[]> {
  const active = crates.filter((crate) => runsStage(session.policyOf(crate), 'supply-chain'));
  return active.length > 0
    ? supplyChain.refreshOutsideState(requestFor(session, 'supply-chain', active, options))
    : Promise.resolve([]);
}

export function requestFor(
  { workspace, policyOf }: Session,
  stage: Stage,
  crates: Crate[],
  { offline, progress }: RunOptions,
): StageRequest {
  return { workspace, policyOf, crates, offline, progress: (message) => progress(stage, message) };
}

async function runTools(session: Session, jobs: Job[], options: RunOptions): Promise<Map<Job, StageOutput>> {
  const outputs = new Map<Job, StageOutput>();
  const runs = [...groupBy(jobs, ({ stage }) => stage)].map(async ([stage, stageJobs]) => {
    const run = TOOL_STAGES[stage];
    if (!run) return;
    const crates = stageJobs.map(({ crate }) => crate);
    const byCrate = await run(requestFor(session, stage, crates, options), session, options.cachedFrom).catch(
      (error) => new Map(crates.map((crate) => [crate, crashed(error)])),
    );
    for (const job of stageJobs) {
      const output =
        byCrate.get(job.crate) ?? crashed(new Error(`the ${stage} stage gave no answer for ${job.crate.name}`));
      outputs.set(job, output);
    }
  });
  await Promise.all(runs);
  return outputs;
}

async function readSources(session: Session, jobs: Job[], options: RunOptions): Promise<Map<Job, StageOutput>> {
  const outputs = new Map<Job, StageOutput>();
  // Dependencies first, so that no single step has to parse a crate and all that it stands on.
  const byCrate = [
    ...groupBy(
      jobs.filter(({ stage }) => stage !== 'supply-chain'),
      ({ crate }) => crate,
    ),
  ]
    .map(([crate, crateJobs]) => ({ crate, crateJobs, weight: dependenciesOf(session.workspace, crate).length }))
    .sort((a, b) => a.weight - b.weight);
  session.sources.prefetch(byCrate.flatMap(({ crate }) => crate.targets));
  for (const [index, { crateJobs }] of byCrate.entries()) {
    for (const job of crateJobs) {
      options.progress(job.stage, `reading ${job.crate.name} (${index + 1}/${byCrate.length})`);
      // Lets cargo's output be read, and the parser's native trees be freed.
      await setImmediate();
      try {
        outputs.set(job, checkSource(session, job.crate, job.stage));
      } catch (error) {
        outputs.set(job, crashed(error));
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
