import { type Draft, groupBy, type RuleMeta } from '@ultrarust/core';
import compare from 'semver/functions/compare.js';
import type { Closure } from '../closure';
import { matchesSpec } from '../config/entries';
import { dependencyFinding, forbiddenBy, traceOf } from '../dependency-finding';
import type { Package } from '../package-graph';
import { packagesUnder } from '../skip-tree';
import type { Check } from './check';

const DUPLICATE: RuleMeta = {
  name: 'duplicate',
  stage: 'supply-chain',
  source: 'cargo-deny',
  severity: 'low',
  levels: { strict: 'deny', recommended: 'allow' },
  summary: 'A crate depends on several versions of one package.',
  docs: {
    why: 'Each version is compiled, shipped and audited on its own, and their types do not mix.',
    instead: 'Agree on one version, or list the crate in `skip` under `[supply-chain.bans]`.',
    bad: {
      'Cargo.toml': `
        [dependencies]
        example-client = "1" # needs example-bytes 1
        example-bytes = "2"`,
    },
    good: {
      'Cargo.toml': `
        [dependencies]
        example-client = "1"
        example-bytes = "1"`,
    },
  },
};

export const duplicate: Check = {
  rules: [DUPLICATE],
  run({ request, build, config: { bans }, used, output }) {
    const closure = build.without(bans.duplicatesIncludeDev ? [] : ['dev']);
    const trees = bans.skipTrees.map((tree) => ({ ...tree, covered: packagesUnder(request.workspace, tree) }));
    const skipsOf = (pkg: Package): { key: string }[] => [
      ...bans.skip.filter(({ spec }) => matchesSpec(spec, pkg)),
      ...trees.filter(({ covered }) => covered.has(pkg)),
    ];
    for (const all of groupBy(closure.packages, (pkg) => pkg.name).values()) {
      if (all.length < 2) continue;
      for (const { key } of all.flatMap(skipsOf)) used.add(key);
      const copies = all.filter((pkg) => skipsOf(pkg).length === 0);
      output.findings.push(...duplicateFinding(closure, copies, bans.setAt.duplicate));
    }
  },
};

/** One finding, or none if `copies` have but one version. */
export function duplicateFinding(closure: Closure, copies: Package[], setAt: string | undefined): Draft[] {
  const [oldest, ...newer] = copies.sort((a, b) => compare(a.version, b.version));
  const versions = [...new Set(copies.map(({ version }) => version))];
  if (!oldest || versions.length < 2) return [];
  const { name } = oldest;
  // The finding stands at the oldest, since that is the one to move.
  return [
    dependencyFinding(DUPLICATE, closure, oldest, {
      subject: `${name}@${versions.join(',')}`,
      message: `\`${name}\` is used in ${versions.length} versions: ${versions.join(', ')}${forbiddenBy(setAt)}.`,
      fix: `Upgrade what needs the older one; \`cargo tree --target all --all-features -i ${name}@${oldest.version}\` lists it.`,
      trace: [...newer.reverse(), oldest].flatMap((pkg) => traceOf(closure, closure.reachedBy.get(pkg)).slice(-1)),
    }),
  ];
}
