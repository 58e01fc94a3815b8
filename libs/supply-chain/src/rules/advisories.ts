import { satisfiesRequirement } from '@ultrarust/cargo';
import { type Draft, type RuleMeta, SEVERITIES } from '@ultrarust/core';
import type { Policy, StageRequest } from '@ultrarust/policy';
import type { Advisory } from '../advisories/advisory';
import { DATABASE_LIFE_DAYS, isOldDatabase } from '../advisories/age';
import { cvssSeverity } from '../advisories/cvss';
import { databaseOf } from '../advisories/database';
import { type FunctionUse, functionUse } from '../advisories/functions';
import { type Match, matchAdvisories } from '../advisories/matches';
import { nearestAbove } from '../advisories/ranges';
import type { Closure } from '../closure';
import { isOn } from '../config/config';
import type { Config } from '../config/model';
import { dependencyFinding, describe, withSentence } from '../dependency-finding';
import type { Package } from '../package-graph';
import { isCratesIo } from '../sources';
import { type Check, type CheckContext, closureWith } from './check';

const VULNERABILITY: RuleMeta = {
  name: 'vulnerability',
  stage: 'supply-chain',
  source: 'cargo-audit',
  severity: 'critical',
  levels: { strict: 'deny', recommended: 'deny' },
  summary: 'A dependency has a vulnerability in the RustSec database.',
  docs: {
    why: "A published advisory tells attackers what to try. The finding is named by the advisory's id.",
    instead:
      'Update to a patched version. If the flaw cannot be reached, add the id to `ignore` under `[supply-chain]`, with a reason and an expiry date.',
    bad: {
      'Cargo.toml': `
        [dependencies]
        example-parser = "=1.0.0" # an advisory is fixed in 1.0.1`,
    },
    good: {
      'Cargo.toml': `
        [dependencies]
        example-parser = "1.0.1"`,
    },
  },
};

const UNSOUND: RuleMeta = {
  name: 'unsound',
  stage: 'supply-chain',
  source: 'cargo-audit',
  severity: 'medium',
  levels: { strict: 'deny', recommended: 'warn' },
  summary: 'RustSec reports that safe use of a dependency can cause undefined behaviour.',
  docs: {
    why: 'Code with no `unsafe` in it can still corrupt memory through such a dependency.',
    instead: 'Update to a patched version, or use another crate.',
    bad: {
      'Cargo.toml': `
        [dependencies]
        example-arena = "=1.0.0" # unsound before 1.0.1`,
    },
    good: {
      'Cargo.toml': `
        [dependencies]
        example-arena = "1.0.1"`,
    },
  },
};

const UNMAINTAINED: RuleMeta = {
  name: 'unmaintained',
  stage: 'supply-chain',
  source: 'cargo-audit',
  severity: 'low',
  levels: { strict: 'deny', recommended: 'warn' },
  summary: 'RustSec reports that a dependency is no longer maintained.',
  docs: {
    why: 'Nobody will fix the next flaw that is found in it.',
    instead: 'Move to a maintained crate. The advisory often names one.',
    bad: {
      'Cargo.toml': `
        [dependencies]
        example-abandoned = "1"`,
    },
    good: {
      'Cargo.toml': `
        [dependencies]
        example-successor = "1"`,
    },
  },
};

const NOTICE: RuleMeta = {
  name: 'notice',
  stage: 'supply-chain',
  source: 'cargo-audit',
  severity: 'low',
  levels: { strict: 'deny', recommended: 'warn' },
  summary: 'RustSec has some other notice about a dependency.',
  docs: {
    why: "RustSec uses notices for what users should know but is no flaw in the code, such as a crate's new name.",
    instead: 'Read the advisory and follow it, or ignore its id with a reason.',
    bad: {
      'Cargo.toml': `
        [dependencies]
        example-renamed = "1"`,
    },
    good: {
      'Cargo.toml': `
        [dependencies]
        example-successor = "1"`,
    },
  },
};

export const advisories: Check = {
  rules: [VULNERABILITY, UNSOUND, UNMAINTAINED, NOTICE],
  async run(context) {
    const { locked, policy, config, output } = context;
    if (!checksAdvisories(policy, config)) return;
    await reportAdvisories(context, matchAdvisories(policy, config, locked.packages, output.errors));
  },
};

export async function reportAdvisories(context: CheckContext, matches: Match[]): Promise<void> {
  const { request, locked, config, output } = context;
  for (const match of matches) {
    if (await isWanted(context, match)) output.findings.push(await findingOf(context, match));
  }
  if (await warnsOfAge(request, config, locked)) {
    output.notices.push(
      `The advisory database is over ${DATABASE_LIFE_DAYS} days old, so newer advisories were missed. Update it.`,
    );
  }
}

export function checksAdvisories(policy: Policy, config: Config): boolean {
  return policy.settings['supply-chain'].advisories && advisories.rules.some((rule) => isOn(policy, config, rule));
}

export async function warnsOfAge(
  request: StageRequest,
  config: Config,
  { crate, packages }: Closure,
): Promise<boolean> {
  if (config.advisories.acceptsOldDatabase || !packages.some(isCratesIo)) return false;
  return isOldDatabase(request.workspace, databaseOf(request.policyOf(crate), config));
}

async function isWanted(context: CheckContext, { advisory, pkg }: Match): Promise<boolean> {
  const { policy, config } = context;
  const rule = ruleOf(advisory);
  const { scopes, leastSeverity } = config.advisories;
  const isDirect = (): boolean => closureWith(context, pkg).edges.some(({ from, to }) => from.member && to === pkg);
  if (!isOn(policy, config, rule)) return false;
  if (rule.name in scopes && scopes[rule.name] === (isDirect() ? 'transitive' : 'workspace')) return false;
  const severity = leastSeverity && (await cvssSeverity(advisory.cvss ?? ''));
  return !leastSeverity || !severity || SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(leastSeverity);
}

function ruleOf({ informational }: Advisory): RuleMeta {
  if (informational === undefined) return VULNERABILITY;
  return [UNSOUND, UNMAINTAINED].find(({ name }) => name === informational) ?? NOTICE;
}

async function findingOf(context: CheckContext, match: Match): Promise<Draft> {
  const { advisory, pkg } = match;
  const rule = ruleOf(advisory);
  const link = advisory.id.startsWith('RUSTSEC-') ? ` See https://rustsec.org/advisories/${advisory.id}` : '';
  const draft = dependencyFinding(rule, closureWith(context, pkg), pkg, {
    checkName: advisory.id,
    severity: (await cvssSeverity(advisory.cvss ?? '')) ?? rule.severity,
    message: `${describe(pkg)}${rule === VULNERABILITY ? '' : ` (${rule.name})`}: ${advisory.title}`,
    fix: `${remedy(advisory, pkg)}${link}`,
  });
  const use = functionUse(context.request.workspace, context.locked, match);
  return use ? ranked(draft, use) : draft;
}

/** Confidence orders findings of one severity. It hides none: another dependency may well call the function. */
function ranked(draft: Draft, { functions, mention, isPartial }: FunctionUse): Draft {
  if (!mention) {
    if (isPartial) return withSentence(draft, 'Some source could not be searched for the affected functions.');
    const which = functions.length === 1 ? `\`${functions[0]}\`` : `any of the ${functions.length} affected functions`;
    return withSentence({ ...draft, confidence: 'low' }, `Your code does not name ${which}, though a dependency may.`);
  }
  const { path, byNameOnly, at } = mention;
  const verb = byNameOnly ? 'calls a method named like' : 'names';
  const trace = [{ ...at, message: `this ${verb} \`${path}\`` }, ...(draft.trace ?? [])];
  const sentence = `${at.file}:${at.line} ${verb} the affected \`${path}\`.`;
  return withSentence({ ...draft, confidence: byNameOnly ? 'medium' : 'high', trace }, sentence);
}

function remedy({ patched, unaffected }: Advisory, { name, version }: Package): string {
  const nearest = nearestAbove([...patched, ...unaffected], version);
  if (!nearest) return `No later version is patched. Replace \`${name}\`, or the dependency that brings it in.`;
  const target = nearest.operator === '>' ? `a version after ${nearest.version}` : nearest.version;
  return satisfiesRequirement(nearest.version, version)
    ? `Upgrade to ${target}: \`cargo update ${name}@${version}\`.`
    : `Upgrade to ${target}. That is a breaking release, so the crate that requires \`${name}\` has to ask for it.`;
}
