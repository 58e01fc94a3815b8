import { byPlace, type Finding, groupBy, type StageResult } from '@ultrarust/core';
import { RULES, stagesOf } from '../catalog';
import { levelFor } from '../judge';
import type { Session } from '../session';
import { type Baseline, canBeAccepted, identityOf } from './baseline';
import { type Entry, keyOf, withoutRepeats } from './file';

/**
 * The baseline that accepts what `results` found; with `pruneOnly`, just what the old one accepted too.
 * An entry for a crate or a stage that was not checked is kept.
 */
export function nextBaseline(session: Session, results: StageResult[], pruneOnly: boolean): Entry[] {
  const old = session.baseline();
  const perCrate = results.flatMap(({ findings }) => {
    const reported = findings.filter(
      (each) => canBeAccepted(each) && levelFor(each, session.policyNamed(each.crate)) !== 'allow',
    );
    return [...groupBy(reported, ({ crate }) => crate).values()].flatMap((own) =>
      entriesFor(pruneOnly ? [...old.match(own).keys()] : own),
    );
  });
  const checked = new Set(results.map(({ stage, crate }) => `${stage} ${crate}`));
  const kept = old.entries.filter((entry) => !wasChecked(entry, old, session, checked));
  // Crates that share a file or a dependency report the same findings, and each is judged alone.
  return withoutRepeats([...perCrate, ...kept]);
}

function entriesFor(findings: Finding[]): Entry[] {
  const identities = findings.toSorted(byPlace).map(identityOf);
  return [...groupBy(identities, keyOf).values()].map((same) => ({ ...same[0], count: same.length }));
}

function wasChecked(entry: Entry, old: Baseline, { workspace }: Session, checked: Set<string>): boolean {
  const meta = RULES.find(({ name }) => name === entry.rule);
  const stages = meta ? stagesOf(meta) : ['lint'];
  // Any crate may be the one that reaches a dependency, or a sink in another's file.
  const isShared = entry.in === undefined || meta?.stage === 'security';
  const owner = isShared ? undefined : old.ownerOf(entry.file);
  const crates = owner === undefined ? workspace.members.map(({ name }) => name) : [owner];
  return stages.every((stage) => crates.every((crate) => checked.has(`${stage} ${crate}`)));
}
