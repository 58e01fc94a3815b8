import { type Command, Option } from 'commander';
import { type Define, PATH_HELP, repeatable, withRefactorOptions } from './options';

export const defineMods: Define = (program, finish) => {
  const mods = program.command('mods').description('write `mod` and `use` lines as plain Rust');
  const load = () => import('../commands/mods');

  withRefactorOptions(withPackages(mods.command('sync')))
    .description('bring the marked region of each folder that opted in up to date with its files')
    .addOption(
      new Option('--check', 'change nothing; if a region is stale, print the diff and exit 1').conflicts([
        'dryRun',
        'interactive',
      ]),
    )
    .action(async (path, options) => finish(await (await load()).sync(path, options)));

  withRefactorOptions(withPackages(mods.command('expand')))
    .description('replace automod, dirmod, export-magic, mod_interface and proc_use with the lines that they stand for')
    .action(async (path, options) => finish(await (await load()).expand(path, options)));
};

function withPackages(command: Command): Command {
  return command
    .argument('[path]', PATH_HELP)
    .option('-p, --package <name>', 'only this package; repeatable', repeatable)
    .option('-c, --config <file>', "a policy file, laid over the workspace's and the crates' own");
}
