import type { Crate } from '@ultrarust/cargo';
import { type Draft, draftOf, groupBy, type RuleMeta, sha256, UserError } from '@ultrarust/core';
import { isEnabled, runsStage, type StageRequest } from '@ultrarust/policy';
import { configOf, exceptionsOf, hasExpired, isOn } from './config/config';
import type { Exception } from './config/model';
import { CHECKS, checksCrate } from './rules';
import { advisories } from './rules/advisories';
import { EXPIRED_EXCEPTION, UNUSED_EXCEPTION } from './rules/exceptions';

/** What the stage records of a crate whose check ran to the end. */
export interface Facts {
  /** The keys of the exceptions that excused something. */
  usedExceptions: string[];
}

interface Standing {
  exception: Exception;
  /** Its last day, if that has passed. */
  expiredOn?: string;
  /** The crates in which it could excuse something. */
  crates: Crate[];
}

/**
 * Finds the exceptions that have expired, or that none of `request.crates` used. One is not called
 * unused while a crate that it applies to has no facts.
 */
export function checkExceptions(request: StageRequest, factsOf: (crate: Crate) => unknown): Draft[] {
  return standingsOf(request).flatMap(({ exception: { key, label, at, unusedLevel }, expiredOn, crates }) => {
    const subject = sha256(key).slice(0, 16);
    if (expiredOn !== undefined) {
      const fix = 'Deal with what it ignored and remove it, or review it and set a later `expires`.';
      return [draftOf(EXPIRED_EXCEPTION, at, { message: `${label} expired after ${expiredOn}.`, fix, subject })];
    }
    const mayUse = (crate: Crate): boolean =>
      (factsOf(crate) as Partial<Facts> | null | undefined)?.usedExceptions?.includes(key) ?? true;
    if (crates.some(mayUse)) return [];
    const toolLevel = unusedLevel === 'allow' ? undefined : unusedLevel;
    const message = `${label} excuses nothing.`;
    return [draftOf(UNUSED_EXCEPTION, at, { message, fix: 'Remove it.', subject, toolLevel })];
  });
}

/** A digest of all that `checkExceptions` reads besides the facts. */
export function exceptionsDigest(request: StageRequest): string {
  const standings = standingsOf(request).map((each) => ({ ...each, crates: each.crates.map(({ name }) => name) }));
  return sha256(JSON.stringify(standings));
}

function standingsOf(request: StageRequest): Standing[] {
  const held = request.crates.flatMap((crate) => exceptionsInForce(request, crate).map((each) => ({ crate, each })));
  return [...groupBy(held, ({ each }) => each.key).values()].flatMap((group) => {
    const [{ each: exception }] = group;
    const expiredOn = hasExpired(exception) ? exception.expires : undefined;
    const rule = expiredOn === undefined ? UNUSED_EXCEPTION : EXPIRED_EXCEPTION;
    if (!isReported(request, rule, exception)) return [];
    return [{ exception, expiredOn, crates: group.map(({ crate }) => crate) }];
  });
}

function isReported({ policyOf }: StageRequest, rule: RuleMeta, { unusedLevel }: Exception): boolean {
  const policy = policyOf();
  return isEnabled(policy, rule) && (unusedLevel !== 'allow' || rule.name in policy.settings.rules);
}

/** An exception to a rule that is off has had no chance to be used. */
function exceptionsInForce(request: StageRequest, crate: Crate): ReturnType<typeof exceptionsOf> {
  const policy = request.policyOf(crate);
  if (!runsStage(policy, 'supply-chain')) return [];
  try {
    const config = configOf(request, crate);
    if (!checksCrate(request, crate)) return [];
    const on = CHECKS.filter((check) => check !== advisories || policy.settings['supply-chain'].advisories)
      .flatMap(({ rules }) => rules)
      .filter((rule) => isOn(policy, config, rule));
    return exceptionsOf(config).filter(({ rules }) => on.some(({ name }) => rules.includes(name)));
  } catch (error) {
    // The crate's own stage reports the fault, and is incomplete.
    if (error instanceof UserError) return [];
    throw error;
  }
}
