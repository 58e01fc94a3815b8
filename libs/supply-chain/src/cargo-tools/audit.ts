import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '@ultrarust/core';
import * as z from 'zod';
import { parseAdvisory } from '../advisories/advisory';
import { advisoryFiles } from '../advisories/database';
import { databasesFor, type Match } from '../advisories/matches';
import { type Package, packageId } from '../package-graph';
import { advisories, checksAdvisories, reportAdvisories } from '../rules/advisories';
import type { Check, CheckContext } from '../rules/check';
import { reportYanked, yanked } from '../rules/yanked';
import { isCratesIo } from '../sources';
import { jsonLines, oncePerRun, runCargoTool, takesFlag, toolFailure, withScratchFolder } from './run';

const ENTRY = z.object({
  advisory: z.object({ id: z.string() }).nullish(),
  package: z.object({ name: z.string(), version: z.string(), source: z.string().nullish() }),
});
const REPORT = z.object({
  vulnerabilities: z.object({ list: z.array(ENTRY) }),
  warnings: z.record(z.string(), z.array(ENTRY)),
});

/** cargo-audit says which advisories match. Their text is read from the same database. */
export const auditAdvisories: Check = {
  rules: advisories.rules,
  async run(context) {
    const { request, locked, policy, config } = context;
    if (!checksAdvisories(policy, config)) return;
    for (const [database, packages] of databasesFor(policy, config, locked.packages)) {
      // This comes first, as cargo-audit takes an empty database for a clean result.
      const files = advisoryFiles(
        database,
        packages.map(({ name }) => name),
      );
      // Before 0.22.2 the search for yanks cannot be turned off. Those entries have no advisory, and are passed over.
      const skipYanks = (await takesFlag(request, 'cargo-audit', '--no-yanked')) ? ['--no-yanked'] : [];
      const report = await oncePerRun(request, `advisories ${database.dir}`, () =>
        runAudit(context, ['--db', database.dir, ...skipYanks]),
      );
      const entries = [report.vulnerabilities.list, ...Object.values(report.warnings)].flat();
      const matches = entries.flatMap((entry): Match[] => {
        const pkg = packages.find((candidate) => isAbout(entry, candidate));
        if (!pkg || !entry.advisory) return [];
        const path = `crates/${pkg.name}/${entry.advisory.id}.md`;
        const file = files.find((candidate) => candidate.path === path);
        if (!file) throw new UserError(`cargo-audit reported ${entry.advisory.id}, but the database has no ${path}.`);
        return [{ advisory: parseAdvisory(file), pkg }];
      });
      await reportAdvisories(context, matches);
    }
  },
};

/** cargo-audit reads cargo's copy of the index, which the refresh brought up to date. */
export const auditYanked: Check = {
  rules: yanked.rules,
  async run(context) {
    if (!context.locked.packages.some(isCratesIo)) return;
    const { warnings, stderr } = await oncePerRun(context.request, 'yanked', () =>
      withScratchFolder((emptyDatabase) => {
        for (const folder of ['crates', 'rust']) mkdirSync(join(emptyDatabase, folder));
        return runAudit(context, ['--db', emptyDatabase]);
      }),
    );
    reportYanked(context, (pkg) => warnings.yanked?.some((entry) => isAbout(entry, pkg)) ?? false);
    if (/yanked|index/.test(stderr)) {
      context.output.notices.push('Yanked versions may have been missed: cargo-audit could not read the index.');
    }
  },
};

async function runAudit(
  { request }: CheckContext,
  flags: string[],
): Promise<z.infer<typeof REPORT> & { stderr: string }> {
  const { root } = request.workspace;
  request.progress('Running cargo-audit');
  const args = ['--json', '--no-fetch', '--stale', '--file', 'Cargo.lock', ...flags];
  const { exitCode, stdout, stderr } = await runCargoTool('cargo-audit', args, { cwd: root });
  const [report] = jsonLines(stdout, REPORT);
  // 1 stands for findings and for a failure alike.
  if (!report || exitCode > 1) throw toolFailure('cargo-audit', exitCode, stderr, root);
  return { ...report, stderr };
}

function isAbout(entry: z.infer<typeof ENTRY>, { id }: Package): boolean {
  return packageId(entry.package) === id;
}
