import { modulePath } from '@ultrarust/syntax';
import { namingRule } from '../naming-rule';
import { sameWords } from '../words';

export const API_MISSING_PARENT_SURFACE_EXPORT = namingRule({
  name: 'api_missing_parent_surface_export',
  summary: 'A public module whose main item its parent does not export, such as `partials::button::Button`.',
  docs: {
    why: "Callers must say the same word twice to name the module's main item.",
    instead: 'Re-export it from the parent.',
    bad: `
      pub mod partials {
          pub mod button {
              pub struct Button;
          }
      }`,
    good: `
      pub mod partials {
          pub mod button {
              pub struct Button;
          }

          pub use button::Button;
      }`,
  },

  find: ({ publicModules, vocabulary }) =>
    publicModules.flatMap(({ location, name, path, parent, leaves, parentLeaves }) => {
      if (!parent.parent || vocabulary.isOrganizational(name)) return [];
      const [main, rival] = new Set(leaves.map((leaf) => leaf.name).filter((leaf) => sameWords(leaf, name)));
      if (!main || rival || main === name || parentLeaves.some((leaf) => leaf.name === main)) return [];
      // The re-export would break `api_weak_module_generic_leaf`.
      if (vocabulary.isWeak(parent.name) && vocabulary.isGeneric(main)) return [];
      return [
        {
          location,
          message: `Callers must write \`${path}::${main}\`, as \`${parent.name}\` does not export this module's main item.`,
          fix: `Add \`pub use ${name}::${main};\` here, which gives \`${modulePath(parent)}::${main}\`.`,
        },
      ];
    }),
});
