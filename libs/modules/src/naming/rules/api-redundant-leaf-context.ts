import { namingRule } from '../naming-rule';
import { placeOfLeaf, renaming } from '../public-modules';
import { without, withoutModuleWords } from '../words';

export const API_REDUNDANT_LEAF_CONTEXT = namingRule({
  name: 'api_redundant_leaf_context',
  summary: 'A public name that starts or ends with the words of its module, such as `user::UserRepository`.',
  docs: {
    why: 'The repeated word buries the part that tells the item from its neighbours.',
    instead: 'Leave the context to the module.',
    bad: `
      pub mod user {
          pub struct UserRepository;
      }`,
    good: `
      pub mod user {
          pub struct Repository;
      }`,
  },

  find: ({ publicModules, vocabulary }) =>
    publicModules
      .filter(({ name }) => !vocabulary.isWeak(name))
      .flatMap((owner) =>
        owner.leaves.flatMap((leaf) => {
          const hasCategorySuffix = vocabulary.isCategory(owner.name) && without(leaf.name, owner.name, 'end');
          const shorter = !hasCategorySuffix && withoutModuleWords(leaf.name, owner.name);
          const fix = shorter && renaming(owner, leaf, shorter);
          const message = `\`${owner.path}::${leaf.name}\` says \`${owner.name}\` twice, which buries the part that tells it from its neighbours.`;
          return fix ? [{ location: placeOfLeaf(leaf), message, fix }] : [];
        }),
      ),
});
