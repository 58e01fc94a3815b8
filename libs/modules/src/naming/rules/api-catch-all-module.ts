import { namingRule } from '../naming-rule';

export const API_CATCH_ALL_MODULE = namingRule({
  name: 'api_catch_all_module',
  summary: 'A public module with a name that fits anything, such as `helpers`.',
  docs: {
    why: 'The name tells callers nothing, and the module attracts whatever has no other home.',
    instead: 'Name it for what it holds.',
    bad: `
      pub mod helpers {
          pub fn slugify() {}
      }`,
    good: `
      pub mod text {
          pub fn slugify() {}
      }`,
  },

  find: ({ publicModules, vocabulary }) =>
    publicModules
      .filter(({ name }) => vocabulary.isCatchAll(name))
      .map(({ location, name, path }) => ({
        location,
        message: `\`${path}\` is public, but \`${name}\` does not tell callers what is in it.`,
        fix: 'Name it for what it holds, or make it private and export each item from the module that it serves.',
      })),
});
