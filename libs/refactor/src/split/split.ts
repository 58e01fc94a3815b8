import { readText, type Workspace } from '@ultrarust/cargo';
import { foldersUpFrom, groupBy, isInside, relativePath, UserError } from '@ultrarust/core';
import { withLf } from '../apply/format';
import type { FileChange, Plan } from '../apply/plan';
import { noHints } from './hints';
import { learnFrom } from './mend';
import { requireNothingLost } from './nothing-lost';
import { Corpus } from './read/corpus';
import { siteOf } from './read/site';
import { dotOf, summaryOf } from './report';
import type { SplitSettings } from './settings';
import { type Job, type Outcome, splitFile } from './split-file';

export interface SplitRequest {
  /** Absolute, with links resolved. */
  inputs: string[];
  /** The folder for the new files, if not the usual one. */
  output?: string;
  settings: SplitSettings;
  /** Whether a compiler will settle doubts. Without one, they are settled for what is sure to compile. */
  willVerify: boolean;
}

export interface SplitPlan extends Plan {
  /** The graph of the new modules. */
  dot: string;
}

export function planSplit(workspace: Workspace, { inputs, output, settings, willVerify }: SplitRequest): SplitPlan {
  const { root } = workspace;
  if (output !== undefined && inputs.length > 1)
    throw new UserError('--output takes the modules of one file. Give one --input.');
  if (output !== undefined && !isInside(root, output))
    throw new UserError(`--output must be a folder in the workspace, ${root}.`);
  const job: Job = { root, corpus: new Corpus(workspace), settings, hints: noHints(), willVerify, layouts: new Map() };
  const sources = [...new Set(inputs)].map((path) => {
    const before = readText(path, relativePath(root, path));
    return { site: siteOf(path, workspace, job.corpus, output), before, text: withLf(before) };
  });
  const run = (): ((typeof sources)[number] & { outcome: Outcome })[] =>
    sources.map((source) => {
      const outcome = splitFile(source.site, source.text, job);
      requireNothingLost(
        source.text,
        outcome.files.map(({ text }) => text),
        relativePath(root, source.site.path),
      );
      return { ...source, outcome };
    });
  const changesOf = (results: ReturnType<typeof run>): FileChange[] =>
    results
      .filter(({ outcome }) => outcome.files.length > 1)
      .flatMap(({ site, before, outcome }) => [
        ...outcome.files.map(({ path, text }) => ({
          path,
          after: text,
          unformatted: !settings.formatOutput,
          ...(path === site.path ? { before } : { before: undefined, like: site.path }),
        })),
        ...(site.destination === site.path ? [] : [{ path: site.path, before, after: undefined }]),
      ]);

  const results = run();
  let latest = changesOf(results);
  for (const [path, same] of groupBy(latest, (change) => change.path))
    if (same.length > 1)
      throw new UserError(`Two of the splits would write ${relativePath(root, path)}. Split the files one at a time.`);
  return {
    summary: results.flatMap(({ site, text, outcome }) => summaryOf(site.path, text, outcome, root, settings)),
    changes: latest,
    crates: [...new Set(results.filter(({ outcome }) => outcome.files.length > 1).map(({ site }) => site.crate))],
    dot: dotOf(
      results.map(({ outcome }) => outcome),
      root,
    ),
    mend(problems, read) {
      learnFrom(problems, read, job.hints, (path) => foldersUpFrom(path).find((dir) => workspace.graph.hasNode(dir)));
      const earlier = new Map(latest.map(({ path, after }) => [path, after]));
      latest = changesOf(run());
      const changed = latest.filter(({ path, after }) => after !== earlier.get(path));
      const gone = [...earlier.keys()].filter((path) => !latest.some((change) => change.path === path));
      return [...changed, ...gone.map((path) => ({ path, after: undefined }))].map((change) => ({
        ...change,
        before: earlier.has(change.path) ? read(change.path) : undefined,
      }));
    },
  };
}
