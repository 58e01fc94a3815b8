import { modulePath } from '@ultrarust/syntax';
import { namingRule } from '../naming-rule';
import { isProduction } from '../surfaces';

export const API_ORGANIZATIONAL_SUBMODULE_FLATTEN = namingRule({
  name: 'api_organizational_submodule_flatten',
  summary: 'A public module that only files away one generic noun, such as `partials::error::Error`.',
  docs: {
    why: 'The path shows callers how the files are arranged, which is of no use to them.',
    instead: 'Make the module private, and re-export the item.',
    bad: `
      pub mod partials {
          pub mod error {
              pub struct Error;
          }
      }`,
    good: `
      pub mod partials {
          mod error {
              pub struct Error;
          }

          pub use error::Error;
      }`,
  },
  inWarnMode: 'deny',

  find: ({ publicModules, vocabulary }) =>
    publicModules.flatMap(({ location, module, name, path, parent, leaves }) => {
      if (!parent.parent || !vocabulary.isOrganizational(name)) return [];
      const [only, another] = new Set(leaves.map((leaf) => leaf.name));
      const hasPublicChild = module.children.some((child) => child.visibility === 'public' && isProduction(child));
      if (!only || another || hasPublicChild || !vocabulary.isGeneric(only)) return [];
      return [
        {
          location,
          message: `\`${path}::${only}\` shows callers how the files are arranged: \`${name}\` holds nothing else.`,
          fix: `Write \`mod ${name}; pub use ${name}::${only};\`, which gives \`${modulePath(parent)}::${only}\`.`,
        },
      ];
    }),
});
