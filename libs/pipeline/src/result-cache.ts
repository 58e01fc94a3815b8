import { cacheFile, isCacheKept, pruneCache, readCacheFile, writeCacheFile } from '@ultrarust/cargo';
import { IS_BUNDLED, type Stage, type StageResult, UserError } from '@ultrarust/core';
import { Sources } from '@ultrarust/syntax';
import { InputDigests } from './inputs/digests';
import { type Job, type RunOptions, runStages } from './run';
import type { Session } from './session';

const FORMAT = 'results-1';
/** Their digests need no cargo and cover all that they read. Cargo and the supply chain have caches of their own. */
const CACHED_STAGES: readonly Stage[] = ['security', 'modules'];

/** `runStages` for a run without Nx. It keeps results in the user's cache, under the digests that Nx would hash. */
export async function runStagesCached(session: Session, jobs: Job[], options: RunOptions): Promise<StageResult[]> {
  // Run from source, nothing tells two versions of a rule apart.
  if (!IS_BUNDLED || !isCacheKept()) return runStages(session, jobs, options);
  const paths = await pathsOf(session, jobs, options);
  const results = new Map([...paths].map(([job, path]) => [job, readCacheFile<StageResult>(path)]));
  const missing = jobs.filter((job) => !results.get(job));
  const found = await runStages(session, missing, options);
  for (const [index, job] of missing.entries()) results.set(job, found[index]);

  // A file that was edited meanwhile would put one text's result under another's digest.
  const fresh = missing.filter((job) => results.get(job)?.status === 'complete');
  for (const [job, path] of await pathsOf({ ...session, sources: new Sources(session.workspace) }, fresh, options))
    if (path === paths.get(job)) writeCacheFile(path, results.get(job));
  if (fresh.length > 0) pruneCache(FORMAT);
  return jobs.flatMap((job) => results.get(job) ?? []);
}

async function pathsOf(session: Session, jobs: Job[], { offline }: RunOptions): Promise<Map<Job, string>> {
  const digests = new InputDigests(session, offline);
  const paths = new Map<Job, string>();
  for (const job of jobs.filter(({ stage }) => CACHED_STAGES.includes(stage))) {
    try {
      paths.set(job, cacheFile(FORMAT, await digests.ofStage(job.crate, job.stage)));
    } catch (error) {
      // The stage meets the same fault, and reports it.
      if (!(error instanceof UserError)) throw error;
    }
  }
  return paths;
}
