import type { Crate, DependencyKind } from '@ultrarust/cargo';
import { draftOf, type Location, type RuleMeta } from '@ultrarust/core';
import { matchesSpec } from '../config/entries';
import { dependencyFinding, describe, subjectOf } from '../dependency-finding';
import { isPrivate, stillHolds } from '../licenses/clarified';
import { declaredLicense, type Licensed } from '../licenses/declared';
import { isSatisfied } from '../licenses/expression';
import type { Package } from '../package-graph';
import { comparableUrl } from '../sources';
import type { Check, CheckContext } from './check';
import { fetchedOf } from './fetched-of';

export const LICENSE: RuleMeta = {
  name: 'license',
  stage: 'supply-chain',
  source: 'cargo-deny',
  severity: 'high',
  levels: { strict: 'deny', recommended: 'warn' },
  summary: 'A package has no licence, or none that is allowed.',
  docs: {
    why: "A dependency's licence binds whatever you ship with it, and code with no licence grants no rights.",
    instead: 'Use another crate, or accept the licence under `[supply-chain.licenses]`.',
    bad: {
      'Cargo.toml': `
        [dependencies]
        example-copyleft = "1" # GPL-3.0-only`,
    },
    good: {
      'Cargo.toml': `
        [dependencies]
        example-successor = "1" # MIT`,
    },
  },
};

export const license: Check = {
  rules: [LICENSE],
  async run(context) {
    const { build, config, output } = context;
    const { allow, includeDev, includeBuild } = config.licenses;
    const leftOut: DependencyKind[] = [];
    if (!includeDev) leftOut.push('dev');
    if (!includeBuild) leftOut.push('build');
    const closure = build.without(leftOut);
    const allowed = `Allowed${allow.setAt.length > 0 ? ` (${allow.setAt.join(', ')})` : ''}: ${allow.entries.join(', ') || 'none'}.`;
    for (const pkg of [closure.root, ...closure.packages]) {
      if (isExempt(context, pkg)) continue;
      const licensed = pkg.crate ?? fetchedOf(context, pkg);
      const problem = licensed && (await findProblem(context, pkg, licensed));
      if (!problem) continue;

      const remedy = pkg.member
        ? `Give \`${pkg.name}\` an allowed \`license\`, or \`publish = false\`${config.licenses.ignoresPrivate ? '' : ' and `private.ignore` in deny.toml'} if it is private.`
        : `Replace \`${pkg.name}\`, or the dependency that brings it in.`;
      const details = { message: `${describe(pkg)} ${problem}.`, fix: `${remedy} ${allowed}` };
      if (pkg !== closure.root) {
        output.findings.push(dependencyFinding(LICENSE, closure, pkg, details));
        continue;
      }
      output.findings.push(draftOf(LICENSE, licenseLocation(closure.crate), { ...details, subject: subjectOf(pkg) }));
    }
  },
};

export function licenseLocation({ manifest }: Crate): Location {
  const key = ['license', 'license-file'].find((name) => manifest.get(['package', name]) !== undefined) ?? 'name';
  return manifest.locate(['package', key]);
}

export function isExempt({ request, config: { licenses } }: CheckContext, { member, crate, source }: Package): boolean {
  if (source !== undefined) return licenses.ignoredSources.some((url) => comparableUrl(url) === comparableUrl(source));
  return member && crate !== undefined && licenses.ignoresPrivate && isPrivate(request.workspace, crate, licenses);
}

async function findProblem(context: CheckContext, pkg: Package, licensed: Licensed): Promise<string | undefined> {
  const { config, used } = context;
  const { allow, exceptions, clarifications } = config.licenses;
  const written = clarifications.filter(({ spec }) => matchesSpec(spec, pkg));
  const clarification = written.findLast((each) => stillHolds(each, licensed.dir));
  // One that has lapsed needs a review, not removal.
  for (const { key } of written) used.add(key);
  const lapse = written.length > 0 && !clarification ? '. Its clarification has lapsed, as a licence file changed' : '';
  const declared = clarification ?? (await declaredLicense(licensed));
  if ('problem' in declared) return `${declared.problem}${lapse}`;
  if (await isSatisfied(declared.expression, allow.entries)) return undefined;

  const own = exceptions.filter(({ spec }) => matchesSpec(spec, pkg));
  for (const { key } of own) used.add(key);
  const satisfied = await isSatisfied(declared.expression, [...allow.entries, ...own.flatMap((each) => each.allow)]);
  if (satisfied) return undefined;
  const fault = satisfied === undefined ? 'is not an SPDX expression' : 'is not allowed';
  return `has the ${clarification ? 'clarified ' : ''}licence \`${declared.expression}\`, which ${fault}${lapse}`;
}
