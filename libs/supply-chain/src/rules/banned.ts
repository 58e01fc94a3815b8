import type { RuleMeta } from '@ultrarust/core';
import { matchesSpec } from '../config/entries';
import type { Ban } from '../config/model';
import { dependencyFinding, describe } from '../dependency-finding';
import type { Package } from '../package-graph';
import type { Check, CheckContext } from './check';

export const BANNED: RuleMeta = {
  name: 'banned',
  stage: 'supply-chain',
  source: 'cargo-deny',
  severity: 'high',
  levels: { strict: 'deny', recommended: 'deny' },
  summary: 'A banned crate is among the dependencies.',
  docs: {
    why: 'A crate that the team has decided against can come back unseen through another dependency.',
    instead: 'Use the agreed alternative, or turn off the feature that brings the crate in.',
    policy: `
      [supply-chain.bans]
      deny = [{ crate = "example-parser", reason = "Use example-successor." }]`,
    bad: {
      'Cargo.toml': `
        [dependencies]
        example-parser = "1"`,
    },
    good: {
      'Cargo.toml': `
        [dependencies]
        example-successor = "1"`,
    },
  },
};

export const banned: Check = {
  rules: [BANNED],
  run(context) {
    const { closure, config, output } = context;
    const { deny, allow, allowsMembers } = config.bans;
    for (const pkg of [closure.root, ...closure.packages]) {
      // The profile's bans are about published crates, not about a member of the same name.
      const bans = deny.filter(({ spec, setAt }) => matchesSpec(spec, pkg) && (setAt !== undefined || !pkg.member));
      if (bans.toReversed().some((ban) => reportBan(context, ban, pkg))) continue;

      const isAllowed = (allowsMembers && pkg.member) || allow.entries.some((spec) => matchesSpec(spec, pkg));
      if (isAllowed || allow.entries.length === 0) continue;
      const message = `${describe(pkg)} is not among the crates that ${allow.setAt.join(', ')} allows.`;
      output.findings.push(
        dependencyFinding(BANNED, closure, pkg, { message, fix: 'Remove it, or add it to the list.' }),
      );
    }
  },
};

function reportBan({ closure, output }: CheckContext, ban: Ban, pkg: Package): boolean {
  const { wrappers, onlyDuplicates, advice, setAt } = ban;
  if (onlyDuplicates && !closure.packages.some(({ name, version }) => name === pkg.name && version !== pkg.version)) {
    return false;
  }
  const edge = closure.edges.find(({ from, to }) => to === pkg && !wrappers.includes(from.name));
  // Nothing in its own closure depends on the crate itself, so wrappers say nothing about it.
  if (!edge && (pkg !== closure.root || wrappers.length > 0)) return false;
  const what = onlyDuplicates ? 'is one of several versions, which is banned' : 'is banned';
  const message = `${describe(pkg)} ${what}${setAt === undefined ? '' : ` by ${setAt}`}.`;
  const through = wrappers.map((name) => `\`${name}\``).join(' or ');
  const fix =
    advice ??
    `Remove it from ${edge ? `\`${edge.from.name}\`` : 'the workspace'}${through ? `, or reach it only through ${through}` : ''}.`;
  output.findings.push(dependencyFinding(BANNED, closure, pkg, { message, fix }, edge));
  return true;
}
