import type { Crate, Dependency, Workspace } from '@ultrarust/cargo';
import { type Draft, draftOf, type RuleMeta } from '@ultrarust/core';
import { dependencyFinding, describe, forbiddenBy, subjectOf } from '../dependency-finding';
import type { Check } from './check';

export const WILDCARD: RuleMeta = {
  name: 'wildcard',
  stage: 'supply-chain',
  source: 'cargo-deny',
  severity: 'medium',
  levels: { strict: 'deny', recommended: 'warn' },
  summary: 'A dependency accepts any version.',
  docs: {
    why: 'The next update may take a release with breaking changes, and crates.io refuses to publish such a requirement.',
    instead: 'Require the version that you use.',
    bad: {
      'Cargo.toml': `
        [dependencies]
        example-bytes = "*"`,
    },
    good: {
      'Cargo.toml': `
        [dependencies]
        example-bytes = "2"`,
    },
  },
};

export const wildcard: Check = {
  rules: [WILDCARD],
  run({ request: { workspace }, closure, config: { bans, graph }, output }) {
    const isForbidden = (crate: Crate, dependency: Dependency): boolean =>
      isWildcard(dependency, workspace) &&
      !(graph.excludeDev && dependency.kind === 'dev') &&
      !(bans.allowsWildcardPaths && isNeverPublished(crate, dependency));
    for (const dependency of closure.crate.dependencies.filter((own) => isForbidden(closure.crate, own))) {
      const location = closure.crate.manifest.locate(dependency.keyPath);
      output.findings.push(
        draftOf(WILDCARD, location, explain(`\`${closure.crate.name}\``, dependency, bans.setAt.wildcard)),
      );
    }
    // A member answers for its own manifest. Other crates on disk have no check of their own.
    for (const pkg of closure.packages.filter(({ member }) => !member)) {
      for (const dependency of pkg.crate?.dependencies ?? []) {
        if (dependency.kind === 'dev' || !pkg.crate || !isForbidden(pkg.crate, dependency)) continue;
        const subject = `${subjectOf(pkg)} ${dependency.keyPath.join('.')}`;
        output.findings.push(
          dependencyFinding(WILDCARD, closure, pkg, {
            ...explain(describe(pkg), dependency, bans.setAt.wildcard),
            subject,
          }),
        );
      }
    }
  },
};

/** To Cargo, a dependency with no `version` has the requirement `*`. */
function isWildcard({ requirement = '*', path }: Dependency, { members }: Workspace): boolean {
  return /^\s*[*xX](\.[*xX])*\s*$/.test(requirement) && !members.some(({ dir }) => dir === path);
}

function isNeverPublished({ published }: Crate, { path, git, kind }: Dependency): boolean {
  return (path !== undefined || git !== undefined) && (!published || kind === 'dev');
}

function explain(dependent: string, dependency: Dependency, setAt: string | undefined): Pick<Draft, 'message' | 'fix'> {
  return {
    message: `${dependent} accepts any version of \`${dependency.package}\`${forbiddenBy(setAt)}.`,
    fix:
      dependency.requirement === undefined
        ? 'Add a `version` to the dependency.'
        : `Replace \`${dependency.requirement}\` with the version that the code is written for.`,
  };
}
