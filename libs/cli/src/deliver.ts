import { appendFileSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isInside, messageOf, relativePath, STAGES, UserError, type Verdict } from '@ultrarust/core';
import {
  type CheckedWorkspace,
  Checkout,
  renderCargoJson,
  renderGithub,
  renderGitlab,
  renderHtml,
  renderHuman,
  renderJobSummary,
  renderJson,
  renderJunit,
  renderSarif,
  renderStageLines,
  wantsColor,
} from '@ultrarust/report';
import type { Format } from './define/options';
import { EXIT } from './exit';
import { warn } from './notices';

/** What `withReportOptions` parses. */
export interface ReportOptions {
  format: Format;
  output?: string;
  verbose?: boolean;
}

interface ReportContext {
  /** The folder that the findings' paths start at. */
  root: string;
  workspaces: CheckedWorkspace[];
  /** Whether any of the crates is under the strict profile. */
  strict: boolean;
  howToSeeAll: string;
}

const RENDERERS: Record<
  Exclude<Format, 'human'>,
  (verdict: Verdict, checkout: Checkout) => string | Promise<string>
> = {
  json: renderJson,
  sarif: renderSarif,
  github: renderGithub,
  gitlab: renderGitlab,
  junit: renderJunit,
  'cargo-json': renderCargoJson,
  html: renderHtml,
};

/** Writes the report as the options ask, and gives the exit code. */
export async function deliverVerdict(
  verdict: Verdict,
  options: ReportOptions,
  context: ReportContext,
): Promise<number> {
  const { format, output } = options;
  const checkout = new Checkout(context.root, context.workspaces);
  write(
    format === 'human' ? humanReport(verdict, options, context) : await RENDERERS[format](verdict, checkout),
    output,
  );
  if (format === 'github') appendJobSummary(verdict, checkout);
  const endsInVerdict = format === 'human' || format === 'github';
  // Whoever watches a run whose report goes to a file, or cannot finish, should still learn how it ended.
  if (output !== undefined || (!endsInVerdict && verdict.outcome === 'incomplete')) {
    process.stderr.write(`${renderStageLines(verdict, wantsColor(process.stderr))}\n`);
  }
  return EXIT[verdict.outcome];
}

function humanReport(verdict: Verdict, options: ReportOptions, { root, strict, howToSeeAll }: ReportContext): string {
  const nearby = isInside(process.cwd(), root) || isInside(root, process.cwd());
  return renderHuman(verdict, {
    color: options.output === undefined && wantsColor(process.stdout),
    verbose: options.verbose ?? false,
    stages: STAGES,
    pathOf: (file) => (nearby ? relativePath(process.cwd(), resolve(root, file)) : file),
    howToSeeAll,
    strict,
  });
}

function appendJobSummary(verdict: Verdict, checkout: Checkout): void {
  const file = process.env.GITHUB_STEP_SUMMARY;
  if (!file) return;
  try {
    appendFileSync(file, renderJobSummary(verdict, checkout, statSync(file, { throwIfNoEntry: false })?.size ?? 0));
  } catch (error) {
    // The annotations and the exit code have told the verdict already.
    warn(`the job summary could not be written. ${messageOf(error)}`);
  }
}

export function write(report: string, file: string | undefined): void {
  if (file === undefined) {
    process.stdout.write(report);
    return;
  }
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, report);
  } catch (error) {
    process.stdout.write(report);
    throw new UserError(`The report could not be written to ${file}, so it went to stdout. ${messageOf(error)}`);
  }
}
