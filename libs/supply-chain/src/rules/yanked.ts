import type { RuleMeta } from '@ultrarust/core';
import { dependencyFinding, describe } from '../dependency-finding';
import type { Package } from '../package-graph';
import { isCratesIo } from '../sources';
import { readYankStatuses } from '../yanked/statuses';
import { type Check, type CheckContext, closureWith } from './check';

export const YANKED: RuleMeta = {
  name: 'yanked',
  stage: 'supply-chain',
  source: 'cargo-audit',
  severity: 'medium',
  levels: { strict: 'deny', recommended: 'warn' },
  summary: 'A version that was yanked from crates.io is locked.',
  docs: {
    why: 'Authors yank a release that is broken or unsafe. Cargo keeps building it for as long as the lockfile names it.',
    instead: 'Run `cargo update` for the package.',
    bad: {
      'Cargo.toml': `
        [dependencies]
        example-codec = "1" # 1.0.0 is yanked`,
      'Cargo.lock': `
        version = 4

        [[package]]
        name = "app"
        version = "0.1.0"
        dependencies = ["example-codec"]

        [[package]]
        name = "example-codec"
        version = "1.0.0"
        source = "registry+https://github.com/rust-lang/crates.io-index"`,
    },
    good: {
      'Cargo.toml': `
        [dependencies]
        example-codec = "1"`,
      'Cargo.lock': `
        version = 4

        [[package]]
        name = "app"
        version = "0.1.0"
        dependencies = ["example-codec"]

        [[package]]
        name = "example-codec"
        version = "1.0.1"
        source = "registry+https://github.com/rust-lang/crates.io-index"`,
    },
  },
};

export const yanked: Check = {
  rules: [YANKED],
  run(context) {
    const statusOf = readYankStatuses(context.request.workspace);
    reportYanked(context, (pkg) => statusOf(pkg) === 'yanked');
  },
};

export function reportYanked(context: CheckContext, isYanked: (pkg: Package) => boolean): void {
  const { request, locked, output } = context;
  const statusOf = readYankStatuses(request.workspace);
  const packages = locked.packages.filter(isCratesIo);
  for (const pkg of packages.filter(isYanked)) {
    output.findings.push(
      dependencyFinding(YANKED, closureWith(context, pkg), pkg, {
        message: `${describe(pkg)} was yanked from crates.io.`,
        fix: `Move to a version that is not yanked: \`cargo update ${pkg.name}@${pkg.version}\`.`,
      }),
    );
  }
  if (packages.some((pkg) => statusOf(pkg) === 'unknown')) {
    output.notices.push(
      'Yanked versions may have been missed: there was no registry index to ask (offline or unreachable).',
    );
  }
}
