import { MODES, PROFILES, STAGES } from '@ultrarust/core';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseStages } from '../stage-names';

/** Adds a command's arguments and help. Its action imports the command's code, which keeps `--help` quick. */
export type Define = (program: Command, finish: (exitCode: number) => void) => void;

const FORMATS = ['human', 'json', 'sarif', 'github', 'gitlab', 'junit', 'cargo-json', 'html'] as const;
export type Format = (typeof FORMATS)[number];

export const PATH_HELP = "a workspace's or a package's folder (default: .)";

const EXIT_CODES = `
Exit codes:
  0  pass
  1  a finding at level "deny"
  2  the check could not be done in full; what was found is still reported`;

export function withPolicyOptions(command: Command): Command {
  return command
    .argument('[path]', PATH_HELP)
    .option('--project-dir <dir>', 'the same as path')
    .option('-c, --config <file>', "a policy file, laid over the workspace's and the crates' own")
    .addOption(new Option('--profile <profile>', 'the profile, whatever the policy says').choices(PROFILES))
    .addOption(new Option('--mode <mode>', 'the level of the naming rules (default: $MODUM)').choices(MODES));
}

/** For a command that ends in a verdict. */
export function withReportOptions(command: Command): Command {
  return command
    .addOption(new Option('-f, --format <format>', 'the format of the report').choices(FORMATS).default('human'))
    .addOption(new Option('-j, --json', 'the same as --format json').implies({ format: 'json' }))
    .option('-o, --output <file>', 'write the report to this file')
    .option('-v, --verbose', 'show every finding, however many')
    .addHelpText('after', EXIT_CODES);
}

/** The parser of an option that is a whole number. */
export function integerFrom(least: number): (value: string) => number {
  return (value) => {
    if (/^\d+$/.test(value) && Number(value) >= least) return Number(value);
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
  };
}

/** For a command that changes source. */
export function withRefactorOptions(command: Command): Command {
  return command
    .option('-n, --dry-run', 'print the diff and change nothing')
    .addOption(new Option('-I, --interactive', 'print the diff and ask before applying it').conflicts('dryRun'))
    .option('--no-verify', 'do not compile before and after')
    .option('--features <list>', 'verify with these features; repeatable', repeatable)
    .option('--all-features', 'verify with all features only')
    .option('--no-default-features', 'verify without the default features')
    .option('--target <triple>', 'verify for this platform')
    .option('--offline', 'keep cargo off the network');
}

/** The parser of an option that may be given several times. */
export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** For a command that runs the stages. */
export function withScopeOptions(command: Command): Command {
  return command
    .option('-s, --stage <stage>', `${STAGES.join(', ')} or all; repeatable`, (value, earlier: string[] = []) => {
      const stages = parseStages(value);
      if (!stages) throw new InvalidArgumentError(`The stages are ${STAGES.join(', ')} and all.`);
      return [...earlier, ...stages];
    })
    .option('-p, --package <name>', 'check only this package; repeatable', repeatable)
    .option('--offline', 'use no network: neither for cargo nor for the advisory database');
}
