import type { Stage } from '@ultrarust/core';
import { judge, openSession, runStages } from '@ultrarust/pipeline';
import { vi } from 'vitest';
import { TOOL_STAGES } from '../libs/pipeline/src/tool-stages';

/** Runs the stages in this process, and of `lint` only the rules that read source, so that no cargo is started. */
export async function checkSourceOf(root: string, stages: Stage[] = ['lint', 'security', 'modules']) {
  const clippy = vi.spyOn(TOOL_STAGES, 'lint', 'get').mockReturnValue(undefined);
  try {
    const session = openSession(root, { offline: true });
    const baseline = session.baseline();
    const jobs = session.workspace.members.flatMap((crate) => stages.map((stage) => ({ crate, stage })));
    const results = await runStages(session, jobs, { offline: true, progress: () => {} });
    const verdict = judge(results, session.policyNamed, baseline);
    const findings = stages.flatMap((stage) => verdict.stages[stage].findings.map((each) => ({ ...each, stage })));
    return {
      outcome: verdict.outcome,
      findings,
      brief: findings.map(({ rule, file, line }) => `${rule} ${file}:${line}`),
      errors: [...new Set(results.flatMap(({ errors }) => errors))],
    };
  } finally {
    clippy.mockRestore();
  }
}
