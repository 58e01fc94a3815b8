import { UserError, VERSION } from '@ultrarust/core';
import { Command, CommanderError } from 'commander';
import { defineBaseline } from './define/baseline';
import { defineCache } from './define/cache';
import { defineCheck } from './define/check';
import { defineConfig } from './define/config';
import { defineExplain } from './define/explain';
import { defineHook } from './define/hook';
import { defineInit } from './define/init';
import { defineMods } from './define/mods';
import { defineModules } from './define/modules';
import { definePlugin } from './define/plugin';
import { defineReport } from './define/report';
import { defineRules } from './define/rules';
import { defineShard } from './define/shard';
import { defineSplit } from './define/split';
import { defineVisibility } from './define/visibility';
import { EXIT } from './exit';

const COMMANDS = [
  defineCheck,
  defineBaseline,
  defineConfig,
  defineRules,
  defineExplain,
  defineInit,
  defineHook,
  defineModules,
  defineSplit,
  defineMods,
  defineVisibility,
  defineReport,
  defineShard,
  definePlugin,
  defineCache,
];

/** Runs the CLI on the arguments after the program's name, and gives the exit code. */
export async function main(args: string[]): Promise<number> {
  // A reader that stops early, as `head` does, is no fault.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  let exitCode: number = EXIT.pass;
  try {
    await createProgram((code) => {
      exitCode = code;
    }).parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.pass : EXIT.incomplete;
    const { printable } = await import('@ultrarust/report');
    const text =
      error instanceof UserError
        ? error.message
        : `UltraRust itself failed, which is a bug.\n${error instanceof Error ? error.stack : error}`;
    process.stderr.write(`error: ${printable(text).replaceAll('\n', '\n       ')}\n`);
    return EXIT.incomplete;
  }
}

export function createProgram(finish: (exitCode: number) => void): Command {
  const program = new Command('ultrarust')
    .description('The merge gate for Cargo workspaces: supply chain, lint, security and module policy.')
    .version(VERSION)
    .exitOverride()
    .showHelpAfterError('Add --help for usage.')
    .addHelpText(
      'after',
      '\n`ultrarust [PATH]` is short for `ultrarust check [PATH]`; `ultrarust check --help` lists its options.',
    );
  for (const define of COMMANDS) define(program, finish);
  return program;
}
