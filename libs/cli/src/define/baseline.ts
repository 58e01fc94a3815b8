import { type Define, withPolicyOptions, withScopeOptions } from './options';

export const defineBaseline: Define = (program) => {
  withScopeOptions(withPolicyOptions(program.command('baseline')))
    .description("record today's findings, so that only new ones fail")
    .option('--prune', 'only drop the entries that have been mended; accept nothing new')
    .action(async (path, options) => (await import('../commands/baseline')).baseline(path, options));
};
