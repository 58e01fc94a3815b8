import { findingsOf, plural, UserError } from '@ultrarust/core';
import { BASELINE_FILE, judge, nextBaseline, writeBaseline } from '@ultrarust/pipeline';
import { renderStageLines, wantsColor } from '@ultrarust/report';
import { resultsOf, type ScopeOptions, scopeOf } from '../checking';

export async function baseline(path: string | undefined, options: ScopeOptions & { prune?: boolean }): Promise<void> {
  const scope = scopeOf(path, options);
  const { session } = scope;
  const before = session.baseline().entries;
  const results = await resultsOf(scope);

  // What was not checked would be missing from the baseline, or pruned from it.
  const verdict = judge(results, session.policyNamed);
  const broken = findingsOf(verdict).find(({ compiler }) => compiler?.level === 'error');
  if (verdict.outcome === 'incomplete')
    process.stderr.write(`${renderStageLines(verdict, wantsColor(process.stderr))}\n`);
  if (broken)
    throw new UserError(
      `${broken.file}:${broken.line} does not compile, so the baseline was not written: ${broken.message}`,
    );
  if (verdict.outcome === 'incomplete')
    throw new UserError(
      'The check is incomplete, so the baseline was not written. Mend the causes above, or leave that stage out with --stage.',
    );

  const entries = nextBaseline(session, results, options.prune ?? false);
  if (entries.length > 0 || before.length > 0) writeBaseline(session.workspace.root, entries);
  const [was = 0, is = 0] = [before, entries].map((list) => list.reduce((sum, { count }) => sum + count, 0));
  const change =
    was === 0 ? 'Commit it; from now on only new ones are reported' : `It was ${was.toLocaleString('en-US')}`;
  process.stdout.write(
    was + is === 0
      ? 'There is nothing to record.\n'
      : `${BASELINE_FILE} accepts ${plural(is, 'finding')}. ${change}.\n`,
  );
}
