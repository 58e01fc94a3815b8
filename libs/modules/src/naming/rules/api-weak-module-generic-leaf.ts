import { namingRule } from '../naming-rule';
import { placeOfLeaf } from '../public-modules';

export const API_WEAK_MODULE_GENERIC_LEAF = namingRule({
  name: 'api_weak_module_generic_leaf',
  summary: 'A public generic noun in a module that names no domain, such as `storage::Repository`.',
  docs: {
    why: 'Neither part of the path says what the item is for.',
    instead: 'Move it to a module that is named for its subject.',
    bad: `
      pub mod storage {
          pub struct Repository;
      }`,
    good: `
      pub mod user {
          pub struct Repository;
      }`,
  },

  find: ({ publicModules, vocabulary }) =>
    publicModules
      .filter(({ name }) => vocabulary.isWeak(name))
      .flatMap(({ name, path, leaves }) =>
        leaves
          .filter((leaf) => vocabulary.isGeneric(leaf.name))
          .map((leaf) => ({
            location: placeOfLeaf(leaf),
            message: `Neither \`${name}\` nor \`${leaf.name}\` says what \`${path}::${leaf.name}\` is for.`,
            fix: `Move it to a module named for its subject, \`<subject>::${leaf.name}\`, or put the subject in its name, \`${name}::<Subject>${leaf.name}\`.`,
          })),
      ),
});
