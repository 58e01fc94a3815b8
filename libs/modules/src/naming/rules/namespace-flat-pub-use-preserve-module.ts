import { qualifiedExport, sentence } from '../import-advice';
import { namingRule } from '../naming-rule';

export const NAMESPACE_FLAT_PUB_USE_PRESERVE_MODULE = namingRule({
  name: 'namespace_flat_pub_use_preserve_module',
  summary: 'A re-export out of a module that should stay visible to callers.',
  docs: {
    why: "Callers lose the module's name, which tells them which kind of thing this is.",
    instead: 'Export the module, and let callers write its name.',
    bad: `
      pub mod http {
          pub struct Client;
      }

      pub use http::Client;`,
    good: `
      pub mod http {
          pub struct Client;
      }`,
  },

  find: ({ flatImports }) =>
    flatImports
      .filter((each) => each.fault === 'preserved-module')
      .filter(({ isReexport }) => isReexport)
      .map((each) => ({
        location: each.location,
        message: `Callers of \`${each.binding}\` cannot see that it belongs to \`${each.parent}\`, a module that the policy keeps visible.`,
        fix: sentence(qualifiedExport(each, each.leaf)),
      })),
});
