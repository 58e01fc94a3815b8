import type { Draft, RuleMeta } from '@ultrarust/core';
import { type AllowedSource, GIT_SPECS } from '../config/model';
import { dependencyFinding, describe, forbiddenBy } from '../dependency-finding';
import type { Package } from '../package-graph';
import { comparableUrl, isCratesIo, urlOf } from '../sources';
import type { Check, CheckContext } from './check';

export const UNKNOWN_SOURCE: RuleMeta = {
  name: 'unknown_source',
  stage: 'supply-chain',
  source: 'cargo-deny',
  severity: 'high',
  levels: { strict: 'deny', recommended: 'warn' },
  summary: 'A dependency comes from a git repository or a registry that is not allowed.',
  docs: {
    why: 'Advisories and yanks cover crates.io. Code from elsewhere is only as safe as whoever controls that place.',
    instead: 'Use the release on crates.io, or allow the source under `[supply-chain.sources]`.',
    bad: {
      'Cargo.toml': `
        [dependencies]
        example-bytes = { version = "2", registry = "elsewhere" }`,
    },
    good: {
      'Cargo.toml': `
        [dependencies]
        example-bytes = "2"`,
    },
  },
};

export const unknownSource: Check = {
  rules: [UNKNOWN_SOURCE],
  run(context) {
    for (const pkg of context.closure.packages) {
      if (pkg.source === undefined) continue;
      const details = looseReference(context, pkg, pkg.source) ?? unknownOrigin(context, pkg, pkg.source);
      if (details) context.output.findings.push(dependencyFinding(UNKNOWN_SOURCE, context.closure, pkg, details));
    }
  },
};

type Details = Pick<Draft, 'message' | 'fix' | 'toolLevel'>;

function unknownOrigin({ policy, config, used }: CheckContext, pkg: Package, source: string): Details | undefined {
  const { sources } = config;
  if (isCratesIo(pkg) && sources.allowsCratesIo) return undefined;
  const kind = source.startsWith('git+') ? 'git' : 'registry';
  const allowing = sources[kind].filter((allowed) => allows(allowed, source));
  for (const { key } of allowing) used.add(key);
  const { level, setAt } = sources.unknown[kind] ?? {};
  if (allowing.length > 0 || (level === 'allow' && !(UNKNOWN_SOURCE.name in policy.settings.rules))) return undefined;

  const origin = `the ${kind === 'git' ? 'git repository' : kind} ${urlOf(source)}`;
  const move = isCratesIo(pkg) ? 'an allowed registry' : 'crates.io, where advisories and yanks cover it';
  return {
    message: `${describe(pkg)} comes from ${origin}, which is not an allowed source${forbiddenBy(setAt)}.`,
    fix: `Depend on a release of \`${pkg.name}\` from ${move}, or add the source to \`allow-${kind}\`.`,
    toolLevel: level === 'allow' ? undefined : level,
  };
}

function looseReference(context: CheckContext, pkg: Package, source: string): Details | undefined {
  const { requiredGitSpec: required } = context.config.sources;
  if (!required || !source.startsWith('git+')) return undefined;
  const written = GIT_SPECS.find((spec) => source.includes(`?${spec}=`)) ?? 'any';
  if (GIT_SPECS.indexOf(written) >= GIT_SPECS.indexOf(required.least)) return undefined;
  const unknown = unknownOrigin(context, pkg, source);
  const loose = `${describe(pkg)} is not pinned to a ${required.least}${forbiddenBy(required.setAt)}.`;
  return {
    message: [loose, unknown?.message].join(' ').trim(),
    fix: [`Add \`${required.least}\` to the dependency.`, unknown?.fix].join(' ').trim(),
    toolLevel: 'deny',
  };
}

function allows({ url, isPrefix }: AllowedSource, source: string): boolean {
  const [allowed = '', actual = ''] = [url, source].map(comparableUrl);
  if (!isPrefix) return actual === allowed;
  // An organisation is the same over SSH and HTTPS.
  const [parent, path] = [allowed, actual].map((each) => `${each.replace(/^\w+:\/\//, '')}/`);
  return parent !== undefined && path?.startsWith(parent) === true;
}
