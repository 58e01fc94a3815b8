import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '@ultrarust/core';
import * as z from 'zod';
import { isOn } from '../config/config';
import { fetchPackages } from '../metadata';
import { banned } from '../rules/banned';
import type { Check, CheckContext } from '../rules/check';
import { duplicate } from '../rules/duplicate';
import { license } from '../rules/license';
import { unknownSource } from '../rules/unknown-source';
import { wildcard } from '../rules/wildcard';
import { denyConfig } from './deny-config';
import { DIAGNOSTIC, type Diagnostic, findingsOf } from './deny-findings';
import { jsonLines, oncePerRun, runCargoTool, takesFlag, toolFailure, withScratchFolder } from './run';

const SUMMARY = z.object({
  type: z.literal('summary'),
  fields: z.record(z.string(), z.object({ errors: z.number() })),
});
const LOG = z.object({ type: z.literal('log'), fields: z.object({ message: z.string() }) });

const CHECKS_OF_DENY: Record<string, Check[]> = {
  licenses: [license],
  bans: [banned, duplicate, wildcard],
  sources: [unknownSource],
};

/** Runs cargo-deny with the crate as the root of its graph. Advisories are left to cargo-audit. */
export const deny: Check = {
  rules: Object.values(CHECKS_OF_DENY).flatMap((checks) => checks.flatMap(({ rules }) => rules)),
  async run(context) {
    const { request, policy, config, fetched, output } = context;
    if (fetched.size === 0) return;
    // cargo-deny reads the whole workspace, even for a crate that needs no download.
    const { error } = await oncePerRun(request, 'download', () => fetchPackages(request, 'everything'));
    if (error !== undefined) throw new UserError(error);

    const on = deny.rules.filter((rule) => isOn(policy, config, rule));
    const wanted = Object.entries(CHECKS_OF_DENY)
      .filter(([, checks]) => checks.some(({ rules }) => rules.some((rule) => on.includes(rule))))
      .map(([name]) => name);
    const findings = findingsOf(context, await runDeny(context, wanted));
    output.findings.push(...findings.filter(({ rule }) => on.some(({ name }) => name === rule)));
  },
};

async function runDeny(
  { request, closure: { crate }, policy, config }: CheckContext,
  checks: string[],
): Promise<Diagnostic[]> {
  const { root } = request.workspace;
  request.progress(`Running cargo-deny on ${crate.name}`);
  // Before 0.20, `--config` belongs to the subcommand.
  const configFirst = await takesFlag(request, 'cargo-deny', '--config');
  const { exitCode, stderr } = await withScratchFolder((dir) => {
    const path = join(dir, 'deny.toml');
    writeFileSync(path, denyConfig(root, policy, config));
    const flags = ['--format', 'json', '--frozen', '--manifest-path', join(crate.dir, 'Cargo.toml')];
    const command = configFirst ? ['--config', path, 'check'] : ['check', '--config', path];
    return runCargoTool('cargo-deny', [...flags, ...command, ...checks], { cwd: root });
  });
  const diagnostics = jsonLines(stderr, DIAGNOSTIC).map(({ fields }) => fields);
  const errors = diagnostics.filter(({ severity }) => severity === 'error');

  // The exit code cannot tell findings from a failure. The summary can, and it shows whether each error was read.
  const [summary] = jsonLines(stderr, SUMMARY);
  const counted = checks.reduce((sum, name) => sum + (summary?.fields[name]?.errors ?? Number.NaN), 0);
  if (counted === errors.length && (exitCode === 0 || counted > 0)) return diagnostics;

  const said = [
    ...errors.map(({ message, labels }) => [message, ...labels.map(({ span }) => `\`${span}\``)].join(' ')),
    ...jsonLines(stderr, LOG).map(({ fields }) => fields.message),
  ];
  throw toolFailure('cargo-deny', exitCode, said.join('\n') || stderr, root);
}
