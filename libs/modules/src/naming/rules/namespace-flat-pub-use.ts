import { qualifiedExport, sentence } from '../import-advice';
import { namingRule } from '../naming-rule';

export const NAMESPACE_FLAT_PUB_USE = namingRule({
  name: 'namespace_flat_pub_use',
  summary: 'A re-export of a generic noun that hides its module.',
  docs: {
    why: 'Callers get a generic name without the module that says which one it is.',
    instead: 'Export the module.',
    bad: `
      mod user {
          pub struct Repository;
      }

      pub use user::Repository;`,
    good: `
      pub mod user {
          pub struct Repository;
      }`,
  },

  find: ({ flatImports }) =>
    flatImports
      .filter((each) => each.fault === 'generic-leaf')
      .filter(({ isReexport }) => isReexport)
      .map((each) => ({
        location: each.location,
        message: `Callers get a bare \`${each.binding}\`: the re-export hides \`${each.parent}\`, which says which one it is.`,
        fix: sentence(qualifiedExport(each, each.leaf)),
      })),
});
