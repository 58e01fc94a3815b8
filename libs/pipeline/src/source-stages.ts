import type { Crate } from '@ultrarust/cargo';
import { type Draft, emptyOutput, type Stage, type StageOutput } from '@ultrarust/core';
import { checkCustomRules, checkSourceLints } from '@ultrarust/lint';
import { checkModules } from '@ultrarust/modules';
import { coversFile, isEnabled } from '@ultrarust/policy';
import { checkSecurity } from '@ultrarust/security';
import { type MountedFile, UNPARSED_CODE, unparsedCode } from '@ultrarust/syntax';
import type { Session } from './session';

/** The part of a stage that reads a crate's source. It starts no process and runs none of the checked code. */
export function checkSource({ workspace, policyOf, sources }: Session, crate: Crate, stage: Stage): StageOutput {
  if (stage === 'supply-chain') return emptyOutput();
  const policy = policyOf(crate);
  const source = sources.of(crate);
  const checkFile = (mounted: MountedFile): Draft[] => [
    ...(isEnabled(policy, UNPARSED_CODE) ? unparsedCode(mounted.file) : []),
    ...(stage === 'lint' ? checkSourceLints({ mounted, crate: source, sources, policy }) : []),
  ];
  const isCovered = ({ file }: Draft): boolean => coversFile(policy, file);
  const structure: Omit<StageOutput, 'errors'> =
    stage === 'modules' ? checkModules({ workspace, crate, source, sources, policy, policyOf }) : emptyOutput();
  const custom = stage === 'lint' ? checkCustomRules(sources, source, policy) : emptyOutput();
  return {
    findings: [
      ...custom.findings,
      ...source.files.filter(({ file }) => coversFile(policy, file.name)).flatMap(checkFile),
      ...(stage === 'security' ? checkSecurity(workspace, sources, crate, policy) : []),
      // `include` narrows the rules about source. Those about the manifest stay.
      ...structure.findings.filter((draft) => draft.file === crate.manifest.shownAs || isCovered(draft)),
    ],
    errors: [...source.errors, ...custom.errors],
    notices: [...structure.notices, ...custom.notices],
    facts: structure.facts,
    candidates: structure.candidates?.filter(isCovered),
  };
}
