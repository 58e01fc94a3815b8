import { qualifiedExport, shortened } from '../import-advice';
import { namingRule } from '../naming-rule';

export const NAMESPACE_FLAT_PUB_USE_REDUNDANT_LEAF_CONTEXT = namingRule({
  name: 'namespace_flat_pub_use_redundant_leaf_context',
  summary: 'A re-exported name that is its module and a generic noun.',
  docs: {
    why: 'The name repeats its module only to make up for the re-export that hides it.',
    instead: 'Export the module, and shorten the name.',
    bad: `
      pub mod user {
          pub struct UserRepository;
      }

      pub use user::UserRepository;`,
    good: `
      pub mod user {
          pub struct Repository;
      }`,
  },

  find: ({ flatImports }) =>
    flatImports
      .filter((each) => each.fault === 'redundant-leaf')
      .filter(({ isReexport }) => isReexport)
      .map((each) => ({
        location: each.location,
        message: `\`${each.binding}\` spells out \`${each.parent}\` only because the re-export hides that module from callers.`,
        fix: shortened(each, qualifiedExport),
      })),
});
