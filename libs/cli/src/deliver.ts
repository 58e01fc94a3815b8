import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isInside, messageOf, relativePath, STAGES, UserError, type Verdict } from '@ultrarust/core';
import { renderHuman, renderJson, renderStageLines, wantsColor } from '@ultrarust/report';
import { EXIT } from './exit';

/** What `withReportOptions` parses. */
export interface ReportOptions {
  format: 'human' | 'json';
  output?: string;
  verbose?: boolean;
}

interface ReportContext {
  /** The folder that the findings' paths start at. */
  root: string;
  /** Whether any of the crates is under the strict profile. */
  strict: boolean;
  howToSeeAll: string;
}

/** Writes the report as the options ask, and gives the exit code. */
export function deliverVerdict(verdict: Verdict, options: ReportOptions, context: ReportContext): number {
  write(render(verdict, options, context), options.output);
  // Whoever watches a run whose report goes to a file, or cannot finish, should still learn how it ended.
  if (options.output !== undefined || (options.format !== 'human' && verdict.outcome === 'incomplete')) {
    process.stderr.write(`${renderStageLines(verdict, wantsColor(process.stderr))}\n`);
  }
  return EXIT[verdict.outcome];
}

function render(verdict: Verdict, options: ReportOptions, { root, strict, howToSeeAll }: ReportContext): string {
  if (options.format === 'json') return renderJson(verdict);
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
