import { type Define, withPolicyOptions } from './options';

export const defineExplain: Define = (program) => {
  withPolicyOptions(
    program.command('explain').argument('<rule>', "a rule, a lint, an error's code or an advisory's id"),
  )
    .description('say what a rule finds, why it matters and what to write instead')
    .action(async (rule, path, options) => (await import('../commands/explain')).explain(rule, path, options));
};
