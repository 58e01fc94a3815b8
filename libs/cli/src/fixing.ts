import { type Finding, findingsOf, plural, type Stage } from '@ultrarust/core';
import { fixFindings, planPass, previewChanges } from '@ultrarust/refactor';
import { renderStageLines, wantsColor } from '@ultrarust/report';
import { type ScopeOptions, scopeOf, verdictOf } from './checking';
import { EXIT } from './exit';
import { contextFor, type RefactorOptions, recover, showDiff } from './refactoring';

export type FixOptions = Pick<RefactorOptions, 'dryRun' | 'verify'>;

/** The stages whose findings may have edits. */
const FIXING_STAGES: Stage[] = ['lint', 'modules'];

/** `--fix`. The check that follows reports what is left. */
export async function applyFixes(path: string | undefined, options: ScopeOptions & FixOptions): Promise<void> {
  recover(path ?? options.projectDir ?? '.');
  const { session, crates, stages } = scopeOf(path, options);
  const stage = stages.filter((each) => FIXING_STAGES.includes(each));
  const { context, clear } = contextFor(session.workspace, options);
  const find = async (): Promise<Finding[]> => {
    clear();
    return findingsOf(await verdictOf(scopeOf(path, { ...options, stage })));
  };
  const fixed = await fixFindings(crates, find, context).finally(clear);
  process.stderr.write(fixed.length === 0 ? 'No finding was fixed.\n' : `Fixed ${countOf(fixed)}.\n`);
}

/** `--fix --dry-run`: the first pass as a diff, in place of the report. The exit code is still the verdict's. */
export async function previewFixes(path: string | undefined, options: ScopeOptions & FixOptions): Promise<number> {
  recover(path ?? options.projectDir ?? '.');
  const scope = scopeOf(path, options);
  const { workspace } = scope.session;
  const verdict = await verdictOf(scope);
  const { changes, applied } = planPass(findingsOf(verdict), workspace);
  const { context, clear } = contextFor(workspace, options);
  showDiff(await previewChanges(changes, context).finally(clear));
  process.stderr.write(
    `The first pass would fix ${countOf(applied)}.\n\n${renderStageLines(verdict, wantsColor(process.stderr))}\n`,
  );
  return EXIT[verdict.outcome];
}

function countOf(findings: Finding[]): string {
  return `${plural(findings.length, 'finding')} in ${plural(new Set(findings.map(({ file }) => file)).size, 'file')}`;
}
