import { Argument, type Command, InvalidArgumentError } from 'commander';
import { type Define, repeatable } from './options';

const AGENTS = ['claude', 'gemini'];

export const defineHook: Define = (program, finish) => {
  const hook = program
    .command('hook')
    .description('check what changed before a commit, a push or a coding agent stops');
  withChoice(hook.command('install'))
    .description("set up git's and coding agents' hooks, and the packs' bundles; existing hooks are kept")
    .option('-y, --yes', "install the packs' bundles without asking")
    .action(async (path, options) => finish(await (await import('../commands/hook')).install(path, options)));
  withChoice(hook.command('uninstall'))
    .description('undo what install did in this clone')
    .action(async (path, options) => finish(await (await import('../commands/hook')).uninstall(path, options)));
  hook
    .command('run')
    .description('what the installed hooks call')
    .addArgument(new Argument('<hook>').choices(['pre-commit', 'pre-push', 'agent', 'pre-commit-framework']))
    .argument('[path]', "the workspace's folder", '.')
    .option('--remote <name>', 'for pre-push: the remote that is pushed to')
    .action(async (name, path, options) =>
      finish(await (await import('../commands/hook-run')).runHook(name, path, options)),
    );
};

function withChoice(command: Command): Command {
  return command
    .argument('[path]', "the workspace's folder", '.')
    .option('--git', "only git's hooks, unless --agent is given too")
    .option(
      '--agent <name>',
      `only this agent's: ${AGENTS.join(' or ')}; repeatable`,
      (name, earlier: string[] = []) => {
        if (!AGENTS.includes(name)) throw new InvalidArgumentError(`The agents are ${AGENTS.join(' and ')}.`);
        return repeatable(name, earlier);
      },
    )
    .option('-n, --dry-run', 'print the diff and change nothing');
}
