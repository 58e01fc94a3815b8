import { PROFILES } from '@ultrarust/core';
import { Option } from 'commander';
import { type Define, integerFrom } from './options';

export const defineInit: Define = (program) => {
  program
    .command('init')
    .description('add Nx and the UltraRust plugin to a repository, with or without a package.json')
    .argument('[path]', "the repository's root", '.')
    .option('--from <spec>', 'where npm gets UltraRust: a tarball or a git URL (default: a copy of this installation)')
    .addOption(new Option('--profile <profile>', 'write this profile to a new ultrarust.toml').choices(PROFILES))
    .addOption(new Option('--ci <provider>', 'write a CI workflow, unless there is one').choices(['github', 'gitlab']))
    .option('--shards <n>', 'with --ci: split the work over this many runners', integerFrom(2))
    .option('--baseline', "record today's findings, so that only new ones fail (default: ask, in a terminal)")
    .option('--no-baseline', 'do not ask')
    .action(async (path, options) => (await import('../commands/init')).init(path, options));
};
