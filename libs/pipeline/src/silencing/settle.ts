import type { Crate } from '@ultrarust/cargo';
import { type Draft, emptyOutput, nameOf, type Stage, type StageOutput } from '@ultrarust/core';
import { excludesFile, lockOn } from '@ultrarust/policy';
import type { Session } from '../session';
import { allowedLints, overriddenSettings, refusedSettings } from './attempts';
import { floorRunsOf } from './floors';
import { Suppressor } from './suppress';

/**
 * One output from all of a job's runs: with the findings of locked rules whatever was set against them, without
 * those that a comment silences, and with what is to be said about such comments and settings.
 */
export function settle(
  session: Session,
  crate: Crate,
  stage: Stage,
  outputsUnder: (session: Session) => StageOutput[],
): StageOutput {
  const policy = session.policyOf(crate);
  const output = outputsUnder(session).reduce(joined, emptyOutput());
  const refused = refusedSettings(policy, stage);
  const attempts = refused.findings;
  const known = new Set(output.findings.map(identityOf));
  const floors = floorRunsOf(session, crate, stage);
  for (const lock of policy.locks) {
    const run = floors.find((each) => each.lock === lock);
    const floor = (run ? outputsUnder(run.session) : []).reduce(joined, emptyOutput());
    const isLocked = ({ rule }: Draft): boolean => lock.rules.includes(rule);
    const uncovered = floor.findings.filter((draft) => isLocked(draft) && !known.has(identityOf(draft)));
    const forced = output.findings.filter(
      ({ rule, file, compiler }) =>
        compiler && excludesFile(policy, file) && lockOn(policy, [rule, ...compiler.groups]) === lock,
    );
    attempts.push(...overriddenSettings(lock, policy, stage, [...uncovered, ...forced]));
    for (const draft of uncovered) known.add(identityOf(draft));
    Object.assign(
      output,
      joined(output, { ...floor, findings: uncovered, notices: [], candidates: floor.candidates?.filter(isLocked) }),
    );
  }
  output.notices.push(...refused.notices);
  if (stage === 'supply-chain') return { ...output, findings: [...output.findings, ...attempts] };

  const suppressor = new Suppressor(session, crate, stage);
  const [findings, candidates] = [suppressor.keep(output.findings), suppressor.keep(output.candidates ?? [])];
  const sawAll = output.errors.length === 0 && !findings.some(({ compiler }) => compiler?.level === 'error');
  if (stage === 'lint') attempts.push(...allowedLints(crate, session.sources.of(crate), policy, findings));
  return { ...output, findings: [...findings, ...suppressor.faults(sawAll), ...attempts], candidates };
}

function joined(a: StageOutput, b: StageOutput): StageOutput {
  return {
    findings: [...a.findings, ...b.findings],
    candidates: [...(a.candidates ?? []), ...(b.candidates ?? [])],
    errors: [...a.errors, ...b.errors],
    notices: [...a.notices, ...b.notices],
    facts: a.facts ?? b.facts,
  };
}

function identityOf(draft: Draft): string {
  return JSON.stringify([nameOf(draft), draft.subject ?? [draft.file, draft.line, draft.col]]);
}
