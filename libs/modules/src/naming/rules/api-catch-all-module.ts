import { namingRule } from '../naming-rule';

export const API_CATCH_ALL_MODULE = namingRule({
  name: 'api_catch_all_module',
  summary: 'A public module with a name that fits anything, such as `helpers`.',

  find: ({ publicModules, vocabulary }) =>
    publicModules
      .filter(({ name }) => vocabulary.isCatchAll(name))
      .map(({ location, name, path }) => ({
        location,
        message: `\`${path}\` is public, but \`${name}\` does not tell callers what is in it.`,
        fix: 'Name it for what it holds, or make it private and export each item from the module that it serves.',
      })),
});
