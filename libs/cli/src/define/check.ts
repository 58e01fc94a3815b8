import { existsSync } from 'node:fs';
import { STAGES, UserError } from '@ultrarust/core';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { distance } from 'fastest-levenshtein';
import { parseStages } from '../stage-names';
import { type Define, repeatable, withPolicyOptions, withReportOptions } from './options';

export const defineCheck: Define = (program, finish) => {
  withReportOptions(withPolicyOptions(program.command('check', { isDefault: true })))
    .description('check a workspace or a package (the default command)')
    .option('-s, --stage <stage>', `${STAGES.join(', ')} or all; repeatable`, (value, earlier: string[] = []) => {
      const stages = parseStages(value);
      if (!stages) throw new InvalidArgumentError(`The stages are ${STAGES.join(', ')} and all.`);
      return [...earlier, ...stages];
    })
    .option('-p, --package <name>', 'check only this package; repeatable', repeatable)
    .option('--offline', 'use no network: neither for cargo nor for the advisory database')
    .option('--no-cache', "neither read nor write UltraRust's own cache")
    .option('--fix', "apply Clippy's machine-applicable suggestions and the built-in rules' safe edits, then check")
    .addOption(
      new Option('--dry-run', 'with --fix: print the diff in place of the report, and change nothing').conflicts([
        'format',
        'json',
        'output',
      ]),
    )
    .option('--no-verify', 'with --fix: do not compile before and after')
    .action(async (path, options) => {
      rejectMistypedCommand(path, program);
      finish(await (await import('../commands/check')).check(path, options));
    });
};

/** `check` is the default command, so a mistyped one arrives as its path. */
function rejectMistypedCommand(path: string | undefined, program: Command): void {
  if (path === undefined || existsSync(path)) return;
  const command = program.commands.map((each) => each.name()).find((name) => distance(name, path) <= 2);
  if (command) throw new UserError(`${path} does not exist. Did you mean the command \`${command}\`?`);
}
