import { posix } from 'node:path';
import {
  byGravity,
  byPlace,
  compareText,
  type JudgedFinding,
  type Location,
  STAGES,
  type Stage,
  type StageVerdict,
  sha256,
  type Verdict,
} from '@ultrarust/core';
import { qualifiedName } from '../graph/nodes';
import type { GateTask } from '../tasks/task';

/** One verdict from those of several Cargo workspaces, keyed by their folders. Its paths start at Nx's root. */
export function combineVerdicts(byWorkspace: Map<string, Verdict>, known: GateTask[]): Verdict {
  const verdicts = [...byWorkspace]
    .sort(([a], [b]) => compareText(a, b))
    .map(([workspace, verdict]) => rebase(verdict, workspace, crateNamer(workspace, known)));
  const has = (outcome: Verdict['outcome']): boolean => verdicts.some((verdict) => verdict.outcome === outcome);
  return {
    outcome: has('incomplete') ? 'incomplete' : has('fail') ? 'fail' : 'pass',
    crates: verdicts.flatMap(({ crates }) => crates).sort((a, b) => compareText(a.name, b.name)),
    stages: byStage((stage) => combineStage(verdicts.map(({ stages }) => stages[stage]))),
  };
}

/** Gives a crate's name in the combined verdict, which tells it from a namesake in another workspace. */
export function crateNamer(workspace: string, known: GateTask[]): (crate: string) => string {
  const elsewhere = new Set(known.filter((gate) => gate.workspace !== workspace).map(({ crate }) => crate));
  return (name) => (workspace !== '.' && elsewhere.has(name) ? qualifiedName(name, workspace) : name);
}

function combineStage(parts: StageVerdict[]): StageVerdict {
  const has = (status: StageVerdict['status']): boolean => parts.some((part) => part.status === status);
  return {
    status: has('incomplete') ? 'incomplete' : has('complete') ? 'complete' : 'skipped',
    pass: parts.every(({ pass }) => pass),
    findings: parts.flatMap(({ findings }) => findings).sort((a, b) => byGravity(a, b) || byPlace(a, b)),
    baselined: parts.reduce((sum, { baselined }) => sum + baselined, 0),
    errors: parts.flatMap(({ errors }) => errors),
    notices: [...new Set(parts.flatMap(({ notices }) => notices))],
  };
}

function rebase(verdict: Verdict, workspace: string, rename: (crate: string) => string): Verdict {
  if (workspace === '.') return verdict;
  const move = <Place extends Location>(place: Place): Place => ({ ...place, file: posix.join(workspace, place.file) });
  const rebaseFinding = (finding: JudgedFinding): JudgedFinding => ({
    ...move(finding),
    crate: rename(finding.crate),
    crates: finding.crates.map(rename),
    // Two workspaces can have the same fault at the same path, and CI tools show equal fingerprints once.
    fingerprint: sha256(`${workspace}\n${finding.fingerprint}`).slice(0, finding.fingerprint.length),
    trace: finding.trace?.map(move),
    edits: finding.edits?.map(move),
  });
  return {
    ...verdict,
    crates: verdict.crates.map((crate) => ({ ...crate, name: rename(crate.name) })),
    stages: byStage((stage) => {
      const own = verdict.stages[stage];
      const errors = own.errors.map(({ message, crates }) => ({ message, crates: crates.map(rename) }));
      return { ...own, findings: own.findings.map(rebaseFinding), errors };
    }),
  };
}

function byStage(verdictOf: (stage: Stage) => StageVerdict): Verdict['stages'] {
  return Object.fromEntries(STAGES.map((stage) => [stage, verdictOf(stage)])) as Verdict['stages'];
}
