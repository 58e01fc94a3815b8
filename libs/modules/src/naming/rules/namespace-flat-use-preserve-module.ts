import { qualifiedUse, sentence } from '../import-advice';
import { namingRule } from '../naming-rule';

export const NAMESPACE_FLAT_USE_PRESERVE_MODULE = namingRule({
  name: 'namespace_flat_use_preserve_module',
  summary: 'An import out of a module that should stay visible where it is used, such as `http::Client`.',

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
