import {
  type JudgedFinding,
  plural,
  type Stage,
  type StageVerdict,
  type Verdict,
  WHOLE_WORKSPACE,
} from '@ultrarust/core';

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

/** The crates, those of them that have the verdict's outcome, and whether the workspace as a whole has it too. */
export function whoFared({ outcome, crates }: Verdict): { all: string[]; hit: string[]; isWholeHit: boolean } {
  const members = crates.filter(({ name }) => name !== WHOLE_WORKSPACE);
  return {
    all: members.map(({ name }) => name),
    hit: members.filter((crate) => crate.outcome === outcome).map(({ name }) => name),
    isWholeHit: crates.some((crate) => crate.name === WHOLE_WORKSPACE && crate.outcome === outcome),
  };
}

/** One sentence on how the crates fared. */
export function headline(verdict: Verdict): string {
  if (verdict.crates.length === 0) return 'No crate had to be checked.';
  const { all, hit, isWholeHit } = whoFared(verdict);
  const total = plural(all.length, 'crate');
  if (verdict.outcome === 'pass') return `${total} passed.`;
  const some = `${hit.length.toLocaleString('en-US')} of ${total}`;
  const who = !isWholeHit ? some : hit.length > 0 ? `${some} and the workspace as a whole` : 'The workspace as a whole';
  return `${who} ${verdict.outcome === 'fail' ? 'failed' : 'could not be checked in full'}.`;
}
