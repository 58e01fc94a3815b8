import { dirname } from 'node:path';
import { findManifest, useThrowawayCache } from '@ultrarust/cargo';
import { UserError } from '@ultrarust/core';
import { changesSince } from '@ultrarust/pipeline';
import { unfinishedRefactoring } from '@ultrarust/refactor';
import { type ScopeOptions, scopeOf, verdictOf } from '../checking';
import { deliverVerdict, type ReportOptions } from '../deliver';
import type { FixOptions } from '../fixing';
import { note, warn } from '../notices';

interface CheckOptions extends ScopeOptions, ReportOptions, FixOptions {
  cache: boolean;
  fix?: boolean;
  since?: string;
}

export async function check(path: string | undefined, options: CheckOptions): Promise<number> {
  if (!options.fix && (options.dryRun || !options.verify))
    throw new UserError('--dry-run and --no-verify go with --fix.');
  if (!options.cache) useThrowawayCache();
  if (options.since !== undefined)
    options.changes = await changesSince(dirname(findManifest(path ?? options.projectDir ?? '.')), options.since);
  if (options.fix) {
    const { applyFixes, previewFixes } = await import('../fixing');
    if (options.dryRun) return previewFixes(path, options);
    await applyFixes(path, options);
  }

  const scope = scopeOf(path, options);
  const { session, crates } = scope;
  const unfinished = unfinishedRefactoring(session.workspace.root);
  if (unfinished) warn(unfinished);
  // Not every format has a place for a notice.
  if (scope.notice && options.format !== 'human') note(scope.notice);
  return deliverVerdict(await verdictOf(scope), options, {
    root: session.workspace.root,
    workspaces: [{ session }],
    strict: crates.some((crate) => session.policyOf(crate).settings.profile === 'strict'),
    howToSeeAll: 'add --verbose or --json; to see fewer, narrow the run with --package or --stage',
  });
}
