import type { Command } from 'commander';
import type { Define } from './options';

const commands = () => import('../commands/plugin');

export const definePlugin: Define = (program, finish) => {
  const plugin = program.command('plugin').description('manage the packs that share policy between repositories');
  const inWorkspace = (name: string): Command =>
    plugin.command(name).option('--project-dir <dir>', 'a folder of the workspace (default: .)');

  inWorkspace('add')
    .description("list a pack in the workspace's policy, and pin it")
    .argument('<alias>', 'what the workspace calls it')
    .argument('<url>', 'a git repository or a folder')
    .option('--ref <ref>', 'a tag, a branch or a commit (default: the default branch)')
    .option('--preset <name>', "one of the pack's presets")
    .action(async (alias, url, options) => (await commands()).pluginAdd(alias, url, options));
  inWorkspace('remove')
    .description('take a pack and its hook entries out of the policy and the lockfile')
    .argument('<alias>')
    .action(async (alias, options) => (await commands()).pluginRemove(alias, options));
  inWorkspace('init')
    .description('fetch the listed packs, and pin those that are new or changed')
    .option('--offline', 'use only the cache and packs on this machine')
    .action(async (options) => (await commands()).pluginPin([], options));
  inWorkspace('list')
    .description('show each pack, with its version and commit')
    .action(async (options) => finish((await commands()).pluginList(options)));
  inWorkspace('update')
    .description('pin packs to the commit that their ref names now')
    .argument('[alias...]', 'default: all')
    .action(async (aliases, options) => (await commands()).pluginPin(aliases.length > 0 ? aliases : 'all', options));
  plugin
    .command('clean')
    .description('delete the cached packs of all workspaces; they are fetched again when needed')
    .action(async () => (await commands()).pluginClean());
};
