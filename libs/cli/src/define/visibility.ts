import { Option } from 'commander';
import { type Define, PATH_HELP, repeatable, withRefactorOptions } from './options';

export const defineVisibility: Define = (program, finish) => {
  const visibility = program.command('visibility').description('change visibility in bulk');
  const load = () => import('../commands/visibility');

  const narrow = visibility
    .command('narrow')
    .description('give everything the least visibility that the workspace needs')
    .argument('[path]', PATH_HELP)
    .option('-p, --package <name>', 'change only this package; repeatable', repeatable)
    .option(
      '--workspace-only',
      'narrow the public API of published crates too, as if the workspace were their only user',
    );
  withRefactorOptions(narrow).action(async (path, options) => finish(await (await load()).narrow(path, options)));

  const set = visibility
    .command('set')
    .description('give one visibility to the items of a module, or to the fields or methods of a type')
    .argument('<item>', 'the module or type, such as crate::net or my_crate::net::Pool')
    .argument('[path]', PATH_HELP)
    .requiredOption('--to <visibility>', 'private, pub(super), pub(crate), pub(in PATH) or pub')
    .option('-p, --package <name>', 'the package that `crate` means', repeatable)
    .option('--fields', "the type's fields (the default, if it has any)")
    .addOption(new Option('--methods', "the functions and constants of the type's inherent impls").conflicts('fields'));
  withRefactorOptions(set).action(async (item, path, options) => finish(await (await load()).set(item, path, options)));
};
