import { resolve } from 'node:path';
import type { Crate, Diagnostic, Span } from '@ultrarust/cargo';
import { compareText, type Draft, groupBy, isInside, type Location, relativePath } from '@ultrarust/core';
import { levelOfCompilerFinding, type Policy } from '@ultrarust/policy';
import { editsOf, fixOf } from './advice';
import { conflictingLints } from './lints';
import { locate } from './paths';
import { plansDir } from './plan';
import type { Session } from './session';
import { severityOfLint } from './severity';
import { isStrictLint } from './strict';
import { WRAPPER_LEVELS } from './wrapper-source';

export interface FindingContext {
  session: Session;
  crate: Crate;
  policy: Policy;
  scrub: (text: string) => string;
}

/** Lints that rustc reports under an error code instead of their name. */
const LINTS_BY_CODE: Record<string, string> = {
  E0133: 'unsafe_op_in_unsafe_fn',
  E0170: 'bindings_with_variant_name',
  E0365: 'pub_use_of_private_extern_crate',
  E0566: 'conflicting_repr_hints',
  E0602: 'unknown_lints',
};

/** Worst first. */
const LEVELS = ['error', WRAPPER_LEVELS.denied, 'warning'];
const SUMMARY = /^(aborting due to|\d+ warnings? emitted)/;

/** The findings in a crate's diagnostics, each once although it comes from every target that holds the code. */
export function findingsOf(
  context: FindingContext,
  diagnostics: Diagnostic[],
): { findings: Draft[]; notices: string[] } {
  const { session, policy, scrub } = context;
  const isAboutSettings = ({ spans, code }: Diagnostic): boolean =>
    !code && spans.some((span) => isInPlan(session, span));
  const reported = diagnostics.filter(({ level, message }) => LEVELS.includes(level) && !SUMMARY.test(message));
  const notices = reported.filter(isAboutSettings).map(({ message }) => `Clippy's settings: ${scrub(message)}.`);

  const placed = reported
    // An error with no place and no code is the machine's fault, and is reported as a gap.
    .filter((each) => !isAboutSettings(each) && (each.spans.length > 0 || each.code || each.level === 'warning'))
    .map((diagnostic) => {
      const draft = draftOf(context, diagnostic);
      const key = JSON.stringify([draft.file, draft.line, draft.col, diagnostic.code?.code, draft.message]);
      return { draft, key, order: `${LEVELS.indexOf(diagnostic.level)} ${JSON.stringify(draft)}` };
    })
    // Cargo builds targets in any order, and the same copy must win each time.
    .sort((a, b) => compareText(a.order, b.order));
  const conflicting = conflictingLints(policy);
  const findings = [...groupBy(placed, ({ key }) => key).values()]
    .map(([{ draft }]) => draft)
    .filter(({ rule }) => !conflicting.includes(rule))
    .filter(({ rule, compiler }) => !compiler || levelOfCompilerFinding(policy, rule, compiler) !== 'allow')
    .sort((a, b) => compareText(a.file, b.file) || a.line - b.line || a.col - b.col || compareText(a.rule, b.rule));
  return { findings, notices: [...new Set(notices)].sort() };
}

function isInPlan(session: Session, { file_name }: Span): boolean {
  return isInside(plansDir(session), resolve(session.metadata.workspace_root, file_name));
}

function draftOf(context: FindingContext, diagnostic: Diagnostic): Draft {
  const { session, crate, policy, scrub } = context;
  const code = diagnostic.code?.code;
  const isWarning = diagnostic.level === 'warning';
  const lintName = diagnostic.level === 'error' ? undefined : LINTS_BY_CODE[code ?? ''];
  const rule = lintName ?? code ?? (isWarning ? 'warnings' : 'compile_error');
  const lint = session.table.lints.get(rule);
  const level = isWarning ? 'warn' : lint && diagnostic.level !== 'error' ? 'deny' : 'error';

  const groups = lint?.groups ?? [];
  // As in rustc, `warnings` is whatever would be a warning, so it does not hold what strict denies by name.
  const isMereWarning = isWarning && !(policy.settings.profile === 'strict' && isStrictLint([rule, ...groups]));
  // The lints of `clippy::cargo` have no place, and arrive at the start of the first file read: the plan's.
  const primary = diagnostic.spans.find((span) => span.is_primary && !isInPlan(session, span));
  const { location, aside, trace } = place(context, primary);
  const label = level === 'error' && primary?.label && primary.label !== diagnostic.message ? `: ${primary.label}` : '';
  const edits = editsOf(diagnostic, (span) => locate(session.metadata, crate.dir, span));
  return {
    rule,
    source: rule.startsWith('clippy::') ? 'clippy' : 'rustc',
    severity: level === 'error' ? 'critical' : severityOfLint(rule, lint),
    confidence: 'high',
    ...location,
    message: scrub(`${diagnostic.message}${label}${aside ?? ''}`),
    fix: scrub(fixOf(rule, diagnostic)),
    ...(trace && { trace }),
    ...(edits && { edits }),
    compiler: { level, groups: isMereWarning ? [...groups, 'warnings'] : groups },
  };
}

/** A macro's finding stands at the outermost call. One in no file of the user's stands at what brings the code in. */
function place(
  { session, crate }: FindingContext,
  primary: Span | undefined,
): { location: Location; aside?: string; trace?: Draft['trace'] } {
  const chain: { location: Location; macro?: string }[] = [];
  for (let span = primary; span; span = span.expansion?.span) {
    const location = locate(session.metadata, crate.dir, span);
    if (location) chain.push({ location, macro: span.expansion?.macro_decl_name });
  }
  const call = chain.pop();
  if (call) {
    const trace = chain
      .filter(({ macro }) => macro?.endsWith('!'))
      .map(({ location, macro }) => ({ ...location, message: `in the macro \`${macro}\`` }));
    return { location: call.location, trace: trace.length > 0 ? trace : undefined };
  }
  const script = primary && crate.targets.find(({ kind }) => kind === 'build');
  const file = relativePath(session.workspace.root, script?.path ?? crate.manifest.path);
  const aside = primary && ` (in ${primary.file_name}:${primary.line_start})`;
  return { location: { file, line: 1, col: 1, endLine: 1, endCol: 1 }, aside };
}
