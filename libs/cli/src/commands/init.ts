import { existsSync, realpathSync } from 'node:fs';
import { type Profile, plural, relativePath, UserError } from '@ultrarust/core';
import { type CiProvider, initRepository } from '@ultrarust/nx-plugin';
import { printable } from '@ultrarust/report';
import { ask } from '../ask';

interface InitOptions {
  from?: string;
  profile?: Profile;
  ci?: CiProvider;
  shards?: number;
  /** Undefined to ask, if there is somebody to ask. */
  baseline?: boolean;
}

export async function init(path: string, { from, profile, ci, shards, baseline }: InitOptions): Promise<void> {
  if (shards !== undefined && ci === undefined) throw new UserError('--shards needs --ci github or --ci gitlab.');
  const report = (line: string): void => void process.stderr.write(`${printable(line)}\n`);
  const { nx, crates, roots } = await initRepository({
    root: existsSync(path) ? realpathSync.native(path) : path,
    from,
    profile,
    ci,
    shards,
    report,
  });
  const question = "Record today's findings in a baseline, so that only new ones fail? This runs all four stages.";
  const records = baseline ?? (process.stdin.isTTY && process.stderr.isTTY && (await ask(question)));
  for (const root of records ? roots : []) await (await import('./baseline')).baseline(root, {});
  const commands = roots.map((root) =>
    `  ultrarust baseline ${printable(relativePath(process.cwd(), root))}\n`.replace(/ \.\n/, '\n'),
  );
  const offer = records
    ? ''
    : `\nFor existing code, first record today's findings, so that only new ones fail:\n\n${commands.join('')}`;
  process.stdout.write(`
UltraRust is set up for ${plural(crates, 'crate')}. Commit the changes, and run:

  ${nx} run-many -t ultrarust    to check every crate
  ${nx} affected -t ultrarust    to check what a branch changed
${offer}`);
}
