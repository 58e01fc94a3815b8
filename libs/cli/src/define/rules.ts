import { type Define, withPolicyOptions } from './options';

export const defineRules: Define = (program) => {
  withPolicyOptions(program.command('rules'))
    .description('list the rules, with their levels in each profile and in this workspace')
    .option('-p, --package <name>', "this package's levels, rather than the workspace's")
    .option('-j, --json', 'print JSON')
    .action(async (path, options) => (await import('../commands/rules')).rules(path, options));
};
