import { type JudgedFinding, plural, type Stage, type StageVerdict, type Verdict } from '@ultrarust/core';

export type Result = Verdict['outcome'] | 'warn' | 'skipped';

export const STAGE_NAMES: Record<Stage, string> = {
  'supply-chain': 'supply chain',
  lint: 'lint',
  security: 'security',
  modules: 'modules',
};

/** Each result has a sign and a word, so that none is told by colour alone. */
export const RESULTS: Record<Result, { sign: string; word: string }> = {
  incomplete: { sign: '?', word: 'Incomplete' },
  fail: { sign: '✕', word: 'Fail' },
  warn: { sign: '!', word: 'Pass with warnings' },
  pass: { sign: '✓', word: 'Pass' },
  skipped: { sign: '–', word: 'Skipped' },
};

export function resultOfStage({ status, pass, findings }: StageVerdict): Result {
  if (status !== 'complete') return status;
  if (!pass) return 'fail';
  return findings.length > 0 ? 'warn' : 'pass';
}

/** A finding's level in the words of compilers and CI tools. */
export function levelWord({ level }: JudgedFinding): 'error' | 'warning' {
  return level === 'deny' ? 'error' : 'warning';
}

/** Such as "2 errors, 1 warning". Empty if there is no finding. */
export function tally(findings: JudgedFinding[]): string {
  const errors = findings.filter(({ level }) => level === 'deny').length;
  const warnings = findings.length - errors;
  return [errors > 0 && plural(errors, 'error'), warnings > 0 && plural(warnings, 'warning')]
    .filter(Boolean)
    .join(', ');
}

/** A stage's findings, and those that the baseline holds. */
export function stageTally({ findings, baselined }: StageVerdict): string {
  return [tally(findings), baselined > 0 && `${baselined.toLocaleString('en-US')} baselined`]
    .filter(Boolean)
    .join(', ');
}

/** One sentence on how the crates fared. */
export function headline({ outcome, crates }: Verdict): string {
  if (crates.length === 0) return 'No crate had to be checked.';
  const all = plural(crates.length, 'crate');
  const hit = crates.filter((crate) => crate.outcome === outcome).length.toLocaleString('en-US');
  if (outcome === 'incomplete') return `${hit} of ${all} could not be checked in full.`;
  return outcome === 'fail' ? `${hit} of ${all} failed.` : `${all} passed.`;
}
