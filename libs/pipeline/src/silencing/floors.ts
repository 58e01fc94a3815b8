import type { Crate } from '@ultrarust/cargo';
import { getOrSet, type Stage } from '@ultrarust/core';
import { type Lock, runsStage } from '@ultrarust/policy';
import type { Session } from '../session';

/** A further run of a stage, for the rules of one lock, under the policy that locked them. */
export interface FloorRun {
  lock: Lock;
  session: Session;
}

const sessionsByLayer = new WeakMap<Session, Map<number, Session>>();

/**
 * The further runs that a job needs: none, unless a later layer sets something that might hide a locked rule's
 * findings. Running the rules again is how every such setting, known or not, is kept from doing so.
 */
export function floorRunsOf(session: Session, crate: Crate, stage: Stage): FloorRun[] {
  return session
    .policyOf(crate)
    .locks.filter(({ stages, overrides }) => stages.includes(stage) && overrides.length > 0)
    .map((lock) => ({ lock, session: floorSession(session, lock.layer) }));
}

/** The sessions under which a job runs: its own if the stage is on, and its floors'. */
export function sessionsOf(session: Session, crate: Crate, stage: Stage): Session[] {
  const own = runsStage(session.policyOf(crate), stage) ? [session] : [];
  return [...own, ...floorRunsOf(session, crate, stage).map((run) => run.session)];
}

function floorSession(session: Session, layer: number): Session {
  const known = getOrSet(sessionsByLayer, session, () => new Map());
  return getOrSet(known, layer, () => ({
    ...session,
    policyOf: (crate) =>
      session.policyOf(crate).locks.find((lock) => lock.layer === layer)?.floor ?? session.policyOf(crate),
  }));
}
