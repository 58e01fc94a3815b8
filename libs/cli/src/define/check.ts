import { existsSync } from 'node:fs';
import { UserError } from '@ultrarust/core';
import { type Command, Option } from 'commander';
import { distance } from 'fastest-levenshtein';
import { type Define, withPolicyOptions, withReportOptions, withScopeOptions } from './options';

export const defineCheck: Define = (program, finish) => {
  withReportOptions(withScopeOptions(withPolicyOptions(program.command('check', { isDefault: true }))))
    .description('check a workspace or a package (the default command)')
    .option('--since <ref>', 'check only what is affected by the changes since the merge base with this ref')
    .option('--no-baseline', 'also report the findings that the baseline accepts')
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
