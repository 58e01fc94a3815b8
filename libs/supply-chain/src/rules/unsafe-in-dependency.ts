import { plural, type RuleMeta } from '@ultrarust/core';
import { dependencyFinding, describe } from '../dependency-finding';
import type { FetchedPackage } from '../metadata';
import type { Package } from '../package-graph';
import { totalOf } from '../unsafe/count';
import { platformsOf } from '../unsafe/platform';
import type { UnsafeUsage } from '../unsafe/scan';
import { unsafeUsageOf } from '../unsafe/usage';
import type { Check, CheckContext } from './check';
import { fetchedOf } from './fetched-of';

const UNSAFE_IN_DEPENDENCY: RuleMeta = {
  name: 'unsafe-in-dependency',
  stage: 'supply-chain',
  source: 'cargo-geiger',
  severity: 'medium',
  levels: { strict: 'deny', recommended: 'allow' },
  summary: 'A dependency has more unsafe code than the threshold, or an amount that cannot be counted.',
  docs: {
    why: "The compiler does not check `unsafe` code, so a mistake in a dependency's is a memory fault in your program.",
    instead:
      'Use a crate with less of it. Or review it, and then raise the threshold or ignore the crate with a reason.',
    bad: {
      'Cargo.toml': `
        [dependencies]
        example-simd = "1" # has unsafe blocks`,
    },
    good: {
      'Cargo.toml': `
        [dependencies]
        example-bytes = "2"`,
    },
  },
};

export const unsafeInDependency: Check = {
  rules: [UNSAFE_IN_DEPENDENCY],
  async run(context) {
    const { request, build, config } = context;
    const platforms = await platformsOf(request.workspace, config.graph.targets);
    reportUnsafe(context, (pkg, files) =>
      unsafeUsageOf(pkg, files, { features: build.selection.featuresOf(pkg), platforms }, request.progress),
    );
  },
};

export function reportUnsafe(
  context: CheckContext,
  usageOf: (pkg: Package, files: FetchedPackage) => UnsafeUsage,
): void {
  const { closure, policy, output } = context;
  // The lint stage judges the unsafe code of members.
  for (const pkg of closure.packages.filter(({ member }) => !member)) {
    const files = fetchedOf(context, pkg);
    if (!files) continue;
    const direct = closure.edges.find(({ from, to }) => from === closure.root && to === pkg);
    const key = direct ? 'geiger-unsafe-threshold' : 'geiger-transitive-threshold';
    const threshold = policy.settings[key];
    const usage = usageOf(pkg, files);
    if (totalOf(usage.counts) <= threshold && usage.unparsed.length === 0) continue;

    const message = `${describe(pkg)} has ${describeUsage(usage)}.`;
    const waiver =
      usage.unparsed.length === 0 ? `raise \`${key}\`, now ${threshold}` : 'set the rule to "warn" for this crate';
    const fix = `Replace it, or review it and ${waiver}.`;
    output.findings.push(dependencyFinding(UNSAFE_IN_DEPENDENCY, closure, pkg, { message, fix }, direct));
  }
}

function describeUsage({ counts, unparsed: [unparsed] }: UnsafeUsage): string {
  const total = totalOf(counts);
  const shown = total.toLocaleString('en-US');
  if (unparsed !== undefined) return `an unknown unsafe count (at least ${shown}), as its ${unparsed} does not parse`;
  const parts = Object.entries(counts).flatMap(([kind, count]) => (count > 0 ? [plural(count, kind)] : []));
  return `an unsafe count of ${shown}: ${parts.join(', ')}`;
}
