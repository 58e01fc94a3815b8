import { namingRule } from '../naming-rule';
import { placeOfLeaf, renaming } from '../public-modules';
import { without } from '../words';

export const API_REDUNDANT_CATEGORY_SUFFIX = namingRule({
  name: 'api_redundant_category_suffix',
  summary:
    'A public name that ends in the generic noun that its module is named for, such as `error::InvalidEmailError`.',
  docs: {
    why: 'The module already says what kind of thing it is.',
    instead: 'Drop the suffix.',
    bad: `
      pub mod error {
          pub struct InvalidEmailError;
      }`,
    good: `
      pub mod error {
          pub struct InvalidEmail;
      }`,
  },

  find: ({ publicModules, vocabulary }) =>
    publicModules
      .filter(({ name }) => vocabulary.isCategory(name))
      .flatMap((owner) =>
        owner.leaves.flatMap((leaf) => {
          const shorter = without(leaf.name, owner.name, 'end');
          const fix = shorter && renaming(owner, leaf, shorter);
          const message = `\`${owner.path}::${leaf.name}\` ends in the category that \`${owner.name}\` already gives.`;
          return fix ? [{ location: placeOfLeaf(leaf), message, fix }] : [];
        }),
      ),
});
