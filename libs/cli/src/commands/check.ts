import { useThrowawayCache } from '@ultrarust/cargo';
import { UserError } from '@ultrarust/core';
import { unfinishedRefactoring } from '@ultrarust/refactor';
import { type ScopeOptions, scopeOf, verdictOf } from '../checking';
import { deliverVerdict, type ReportOptions } from '../deliver';
import { applyFixes, type FixOptions, previewFixes } from '../fixing';

interface CheckOptions extends ScopeOptions, ReportOptions, FixOptions {
  cache: boolean;
  fix?: boolean;
}

export async function check(path: string | undefined, options: CheckOptions): Promise<number> {
  if (!options.fix && (options.dryRun || !options.verify))
    throw new UserError('--dry-run and --no-verify go with --fix.');
  if (!options.cache) useThrowawayCache();
  if (options.dryRun) return previewFixes(path, options);
  if (options.fix) await applyFixes(path, options);

  const scope = scopeOf(path, options);
  const { session, crates } = scope;
  const unfinished = unfinishedRefactoring(session.workspace.root);
  if (unfinished) process.stderr.write(`warning: ${unfinished}\n`);
  return deliverVerdict(await verdictOf(scope), options, {
    root: session.workspace.root,
    strict: crates.some((crate) => session.policyOf(crate).settings.profile === 'strict'),
    howToSeeAll: 'add --verbose or --json; to see fewer, narrow the run with --package or --stage',
  });
}
