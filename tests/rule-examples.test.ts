import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { filesOfExample, nameOf, type RuleMeta } from '@ultrarust/core';
import { checkWholeWorkspace, judge, openSession, RULES, refreshOutsideState, runStages } from '@ultrarust/pipeline';
import { manifest, scratchDir, writeFiles } from '@ultrarust/testing';
import { describe, expect, test, vi } from 'vitest';
import type { Release } from '../libs/supply-chain/src/registry.support';
import { advisory, useRegistry } from '../libs/supply-chain/src/stage.support';

/** The made-up crates that the examples depend on. */
const RELEASES: Release[] = [
  ...['parser@1.0.0', 'parser@1.0.1', 'arena@1.0.0', 'arena@1.0.1', 'codec@1.0.1', 'bytes@1.0.0', 'bytes@2.0.0'],
  ...['abandoned@1.0.0', 'renamed@1.0.0', 'successor@1.0.0'],
].map((spec) => ({ spec: `example-${spec}` }));
RELEASES.push(
  { spec: 'example-codec@1.0.0', yanked: true },
  { spec: 'example-copyleft@1.0.0', licensing: 'license = "GPL-3.0-only"' },
  { spec: 'example-client@1.0.0', dependencies: { 'example-bytes': '1' } },
  { spec: 'example-simd@1.0.0', files: { 'src/lib.rs': 'pub unsafe fn read(at: *const u8) -> u8 { *at }' } },
);
const PATCHED = 'patched = [">= 1.0.1"]';
const ADVISORIES = {
  ...advisory('example-parser', 'RUSTSEC-2000-0001', PATCHED),
  ...advisory('example-arena', 'RUSTSEC-2000-0002', PATCHED, 'informational = "unsound"'),
  ...advisory('example-abandoned', 'RUSTSEC-2000-0003', undefined, 'informational = "unmaintained"'),
  ...advisory('example-renamed', 'RUSTSEC-2000-0004', undefined, 'informational = "notice"'),
};

/** The examples take turns in it, so that what Clippy needs in `target` is built once. */
const dir = scratchDir();

describe.each(RULES.map((rule) => [rule.name, rule] as const))('%s', (name, rule) => {
  test('reports its bad example, and not its good one', async () => {
    if (rule.stage === 'supply-chain') {
      const { url } = await useRegistry(RELEASES, ADVISORIES);
      vi.stubEnv('CARGO_REGISTRIES_ELSEWHERE_INDEX', url);
    }
    const [bad, good] = [await rulesFoundIn(rule, 'bad'), await rulesFoundIn(rule, 'good')];
    expect(bad).toContain(name);
    expect(good).not.toContain(name);
    // Advice that fails to parse or compile, or that only trades one finding for another, is no advice.
    expect(good.filter((other) => !bad.includes(other))).toEqual([]);
  });
});

/** Runs the rule's stage on an example, with the rule on, and lists the rules that have findings. */
async function rulesFoundIn({ name, stage, docs }: RuleMeta, which: 'bad' | 'good'): Promise<string[]> {
  if (!docs) throw new Error(`The rule ${name} has no \`docs\`.`);
  const files = filesOfExample(docs[which]);
  const own = files['Cargo.toml'] ?? '';
  for (const entry of readdirSync(dir)) if (entry !== 'target') rmSync(join(dir, entry), { recursive: true });
  writeFiles(dir, {
    'src/lib.rs': '',
    ...(docs.policy && filesOfExample({ 'ultrarust.toml': docs.policy })),
    ...files,
    'Cargo.toml': /^\[(package|workspace)\]/m.test(own) ? own : manifest('app', own),
    // Strict's Clippy lints would ask a short example for docs on every item.
    'on.toml': `profile = "${stage === 'lint' ? 'recommended' : 'strict'}"\nrules."${name}" = "deny"`,
  });
  const session = openSession(dir, { configFile: join(dir, 'on.toml') });
  const { members } = session.workspace;
  const options = { offline: false, progress: () => {} };
  if (stage === 'supply-chain') await refreshOutsideState(session, members, options);
  const jobs = members.map((crate) => ({ crate, stage }));
  const results = await runStages(session, jobs, options);
  const verdict = judge([...results, ...checkWholeWorkspace(session, results)], session.policyNamed).stages[stage];
  if (which === 'good') expect(verdict.errors).toEqual([]);
  return verdict.findings.map((finding) => (finding.compiler ? nameOf(finding) : finding.rule));
}
