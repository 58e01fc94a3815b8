import { qualifiedUse, sentence } from '../import-advice';
import { namingRule } from '../naming-rule';

export const NAMESPACE_FLAT_USE_PRESERVE_MODULE = namingRule({
  name: 'namespace_flat_use_preserve_module',
  summary: 'An import out of a module that should stay visible where it is used, such as `http::Client`.',
  docs: {
    why: "The module's name is what tells the reader which kind of thing this is.",
    instead: 'Keep the module in the path.',
    bad: `
      pub mod http {
          pub struct Client;
      }

      use http::Client;

      pub fn fetch(_: &Client) {}`,
    good: `
      pub mod http {
          pub struct Client;
      }

      pub fn fetch(_: &http::Client) {}`,
  },

  find: ({ flatImports }) =>
    flatImports
      .filter((each) => each.fault === 'preserved-module')
      .filter(({ isReexport }) => !isReexport)
      .map((each) => ({
        location: each.location,
        message: `Where \`${each.binding}\` is used, nothing shows that it belongs to \`${each.parent}\`, a module that the policy keeps visible.`,
        fix: sentence(qualifiedUse(each, each.leaf)),
      })),
});
