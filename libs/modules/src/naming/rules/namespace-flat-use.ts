import { qualifiedUse, sentence } from '../import-advice';
import { namingRule } from '../naming-rule';

export const NAMESPACE_FLAT_USE = namingRule({
  name: 'namespace_flat_use',
  summary: 'An import of a generic noun, such as `storage::Repository`, that hides its module.',
  docs: {
    why: 'A bare `Repository` or `Error` could be any of several.',
    instead: 'Import the module, and write its name before the noun.',
    bad: `
      pub mod user {
          pub struct Repository;
      }

      use user::Repository;

      pub fn load(_: &Repository) {}`,
    good: `
      pub mod user {
          pub struct Repository;
      }

      pub fn load(_: &user::Repository) {}`,
  },

  find: ({ flatImports }) =>
    flatImports
      .filter((each) => each.fault === 'generic-leaf')
      .filter(({ isReexport }) => !isReexport)
      .map((each) => ({
        location: each.location,
        message: `A bare \`${each.binding}\` does not say which one it is: the import hides \`${each.parent}\`.`,
        fix: sentence(qualifiedUse(each, each.leaf)),
      })),
});
