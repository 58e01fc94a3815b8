import { plural, relativePath } from '@ultrarust/core';
import type { Hints } from './hints';
import { isLargeImpl, type Layout, layOut } from './layout/layout';
import type { Corpus } from './read/corpus';
import type { Site } from './read/site';
import { readSubject, type Subject } from './read/subject';
import { countLines } from './read/units';
import type { SplitSettings } from './settings';
import { type Written, writeFiles } from './write/files';

export interface Outcome extends Omit<Written, 'extracted'> {
  /** Why files are still over the limit. */
  obstacles: { path: string; reason: string }[];
}

export interface Job {
  root: string;
  corpus: Corpus;
  settings: SplitSettings;
  hints: Hints;
  willVerify: boolean;
  /** A file keeps its layout while hints come in, so that mending only edits files. */
  layouts: Map<string, { text: string; subject: Subject; layout: Layout; reserve: number }>;
}

const MOST_ATTEMPTS = 3;

/** Splits a file, and then the files that its inline modules became. */
export function splitFile(site: Site, text: string, job: Job): Outcome {
  const { settings, hints, willVerify } = job;
  const { subject, layout } = layoutOf(site, text, job);
  const { files, extracted, edges } = writeFiles(subject, layout, hints, willVerify);
  const below = extracted.map((each): Outcome => {
    const isSmall =
      countLines(each.text) <= Math.min(settings.maxLines, settings.splitImplBlocks ? settings.maxImplLines : Infinity);
    return isSmall
      ? { files: [{ path: each.site.path, text: each.text }], edges: [], obstacles: [] }
      : splitFile(each.site, each.text, job);
  });
  const obstacles = files
    .filter((file) => countLines(file.text) > settings.maxLines)
    .map(({ path }) => ({ path, reason: obstacleIn(path, subject, layout, settings) }));
  return {
    files: [...files, ...below.flatMap((each) => each.files)],
    edges: [...edges, ...below.flatMap((each) => each.edges)],
    obstacles: [...obstacles, ...below.flatMap((each) => each.obstacles)],
  };
}

/** How many lines the imports take shows only once they are written, so a layout may take another attempt. */
function layoutOf(site: Site, text: string, job: Job): { subject: Subject; layout: Layout } {
  const { settings, layouts } = job;
  const known = layouts.get(site.path);
  if (known?.text === text) return known;
  const subject = readSubject(site, text, relativePath(job.root, site.path), job.corpus);
  const attempts = Array.from({ length: MOST_ATTEMPTS }, (_, index) =>
    Math.ceil((settings.maxLines * (index + 1)) / 10),
  );
  let best: { layout: Layout; reserve: number; excess: number } | undefined;
  for (const reserve of known ? [known.reserve] : attempts) {
    const layout = layOut(subject, settings, reserve);
    const { files } = writeFiles(subject, layout, job.hints, job.willVerify);
    const excess = files.filter((file) => countLines(file.text) > settings.maxLines).length;
    if (!best || excess < best.excess) best = { layout, reserve, excess };
    if (excess === 0) break;
  }
  const chosen = { text, subject, layout: best?.layout ?? layOut(subject, settings, 0), reserve: best?.reserve ?? 0 };
  layouts.set(site.path, chosen);
  return chosen;
}

function obstacleIn(path: string, { code }: Subject, layout: Layout, settings: SplitSettings): string {
  const home = layout.children.find((each) => each.path === path) ?? layout.parent;
  const [largest] = home.units.filter((unit) => !layout.extracted.has(unit)).toSorted((a, b) => b.lines - a.lines);
  const over = `stays over ${plural(settings.maxLines, 'line')}`;
  if (!largest || largest.lines < settings.maxLines / 3) return `${over}: its docs, macros and main items cannot move.`;
  const line = countLines(`${code.text.slice(0, largest.node.start)}.`);
  const opening = largest.node.text.split('\n')[0]?.replace(/\s*[{(=[].*/, '');
  const advice = isLargeImpl(largest, settings) && !settings.splitImplBlocks ? ' Add --split-impl-blocks.' : '';
  return `${over}: \`${opening}\` (from line ${line}) is one item of ${plural(largest.lines, 'line')}.${advice}`;
}
