import type { Crate } from '@ultrarust/cargo';
import { type Stage, type StageOutput, sha256 } from '@ultrarust/core';
import { runClippy } from '@ultrarust/lint';
import { excludesFile, lockOn, type StageRequest } from '@ultrarust/policy';
import { checkSupplyChain } from '@ultrarust/supply-chain';
import { InputFiles } from './inputs/files';
import { unhashedReads } from './inputs/unhashed-reads';
import type { Session } from './session';

type ToolStage = (
  request: StageRequest,
  session: Session,
  cachedFrom: string | undefined,
) => Promise<Map<Crate, StageOutput>>;

/** The stages that start cargo. Each takes all its crates at once, so that they share one invocation. */
export const TOOL_STAGES: Partial<Record<Stage, ToolStage>> = { 'supply-chain': checkSupplyChain, lint };

async function lint(
  request: StageRequest,
  session: Session,
  cachedFrom: string | undefined,
): Promise<Map<Crate, StageOutput>> {
  const files = new InputFiles(session);
  const untrackedInputsOf = async (crate: Crate): Promise<string> =>
    sha256(JSON.stringify([files.digest(await files.besidesCode(crate, false)), files.variables(crate)]));
  const outputs = await runClippy({ ...request, untrackedInputsOf });
  for (const [crate, output] of outputs) {
    if (cachedFrom !== undefined)
      output.errors.push(...(await unhashedReads(session, files, crate, output, cachedFrom)));
    const policy = session.policyOf(crate);
    // Excluding a file does not excuse it from compiling, nor from a lint that an earlier layer locks.
    output.findings = output.findings.filter(
      ({ compiler, file, rule }) =>
        compiler?.level === 'error' ||
        !excludesFile(policy, file) ||
        !excludesFile(lockOn(policy, [rule, ...(compiler?.groups ?? [])])?.floor ?? policy, file),
    );
  }
  return outputs;
}
