import { type Module, modulePath, rootOf } from '@ultrarust/syntax';
import { namingRule } from '../naming-rule';

export const NAMESPACE_PARENT_SURFACE = namingRule({
  name: 'namespace_parent_surface',
  summary: 'An import that reaches into a module for an item that its parent already exports.',
  docs: {
    why: 'The item gets a second path, which breaks when the item moves.',
    instead: 'Import it from the parent.',
    bad: `
      mod error {
          pub struct Error;
      }

      pub use error::Error;

      mod parse {
          use crate::error::Error;
      }`,
    good: `
      mod error {
          pub struct Error;
      }

      pub use error::Error;

      mod parse {
          use crate::Error;
      }`,
  },

  find: ({ flatImports }) =>
    flatImports
      .filter((each) => each.fault === 'parent-surface')
      .map(({ location, importer, surface, parent, leaf }) => ({
        location,
        message: `\`${modulePath(surface)}\` already exports \`${leaf}\`. Reaching into \`${parent}\` gives it a second path, and ties this module to where it is kept.`,
        fix: `Write \`${throughSurface(importer, surface, leaf)}\`.`,
      })),
});

/** Where an import would hide the surface's name in turn, this is a path for the code instead. */
function throughSurface(importer: Module, surface: Module, leaf: string): string {
  if (surface === rootOf(importer)) return `use crate::${leaf};`;
  return surface === importer.parent ? `use super::${leaf};` : `${surface.name}::${leaf}`;
}
