import { qualifiedUse, shortened } from '../import-advice';
import { namingRule } from '../naming-rule';

export const NAMESPACE_FLAT_USE_REDUNDANT_LEAF_CONTEXT = namingRule({
  name: 'namespace_flat_use_redundant_leaf_context',
  summary: 'An imported name that is its module and a generic noun, such as `user::UserRepository`.',
  docs: {
    why: 'The name repeats its module only to make up for the import that hides it.',
    instead: 'Shorten the name, and keep the module in the path.',
    bad: `
      mod user {
          pub struct UserRepository;
      }

      use user::UserRepository;

      fn load(_: &UserRepository) {}`,
    good: `
      mod user {
          pub struct Repository;
      }

      fn load(_: &user::Repository) {}`,
  },

  find: ({ flatImports }) =>
    flatImports
      .filter((each) => each.fault === 'redundant-leaf')
      .filter(({ isReexport }) => !isReexport)
      .map((each) => ({
        location: each.location,
        message: `\`${each.binding}\` spells out \`${each.parent}\` only because the import hides that module.`,
        fix: shortened(each, qualifiedUse),
      })),
});
