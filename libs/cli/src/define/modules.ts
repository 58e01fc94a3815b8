import { type Command, Option } from 'commander';
import { type Define, integerFrom, PATH_HELP, repeatable } from './options';

const LAYOUTS = ['dot', 'neato', 'twopi', 'circo', 'fdp', 'sfdp', 'none'];

const CONTENT = {
  types: 'structs, enums, unions and type aliases',
  traits: 'traits',
  fns: 'functions; with --types, methods too',
  tests: 'test modules and test functions; implies --cfg-test',
  orphans: 'files that no target mounts',
};
const GRAPH_CONTENT = {
  modules: 'modules (the default)',
  uses: 'an edge for what each uses (the default)',
  externs: 'the other crates that are used',
  sysroot: 'the standard library',
};

export const defineModules: Define = (program, finish) => {
  const modules = program.command('modules').description('show the modules of a package or a workspace, with no build');
  const load = () => import('../commands/modules');

  withContent(withSelection(modules.command('tree').alias('structure'), ['text', 'json']), CONTENT)
    .description('print the tree of modules and items')
    .action(async (path, options) => finish((await load()).tree(path, options)));

  const graph = modules.command('graph').alias('dependencies');
  withContent(withSelection(graph, ['dot', 'svg', 'mermaid', 'json']), { ...CONTENT, ...GRAPH_CONTENT })
    .description("draw what uses what: a package's modules, or a workspace's packages")
    .addOption(new Option('--layout <engine>', 'the Graphviz engine').choices(LAYOUTS).default('dot'))
    .option('--all-edges', 'in a picture of several packages, keep the edges that a longer path implies')
    .option('--acyclic', 'if sibling modules depend on each other, draw the cycle and exit 1')
    .action(async (path, options) => finish(await (await load()).graph(path, options)));

  withSelection(modules.command('orphans'), ['text', 'json'])
    .description('list the files that no target mounts under any cfg')
    .option('--deny', 'exit 1 if there is one')
    .action(async (path, options) => finish((await load()).orphans(path, options)));
};

function withSelection(command: Command, formats: string[]): Command {
  return command
    .argument('[path]', PATH_HELP)
    .option('--manifest-path <path>', 'the same as path, or its Cargo.toml')
    .option('-p, --package <name>', 'only this package; repeatable', repeatable)
    .option('--lib', 'only the library')
    .option('--bin <name>', 'only this binary')
    .option('-F, --features <list>', 'turn on these features; repeatable', (list, earlier: string[] = []) => [
      ...earlier,
      ...list.split(/[\s,]+/).filter(Boolean),
    ])
    .option('--all-features', 'turn on every feature')
    .option('--no-default-features', 'leave the default features off')
    .option('--target <triple>', "take this platform's cfg values (default: this machine's)")
    .option('--cfg-test', 'set cfg(test), as `cargo test` does')
    .addOption(
      new Option(
        '-f, --format <format>',
        `the format (default: by the output's extension, else ${formats[0]})`,
      ).choices(formats),
    )
    .addOption(new Option('-j, --json', 'the same as --format json').implies({ format: 'json' }))
    .option('-o, --output <file>', 'write to this file');
}

function withContent(command: Command, content: Record<string, string>): Command {
  command
    .option('--focus-on <use-tree>', 'only these paths and what is in them, such as "crate::net::{tcp, udp}"')
    .option('--max-depth <n>', 'at most this many levels below the crate or the focus', integerFrom(0));
  for (const [name, what] of Object.entries(content))
    command.option(`--${name}`, `show ${what}`).addOption(new Option(`--no-${name}`).hideHelp());
  return command.addHelpText('after', '\nEach option that shows something has a --no- form, such as --no-types.');
}
