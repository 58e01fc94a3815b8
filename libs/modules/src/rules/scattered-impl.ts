import { draftOf } from '@ultrarust/core';
import { modulePath } from '@ultrarust/syntax';
import type { ModuleRule } from '../module-rule';
import { modulesAt } from '../structure/modules';
import { headerOf, identityOf, inherentImpls, writtenFiles } from '../structure/written-code';

export const SCATTERED_IMPL: ModuleRule = {
  meta: {
    name: 'scattered_impl',
    stage: 'modules',
    source: 'modules',
    severity: 'low',
    levels: { strict: 'allow', recommended: 'allow' },
    summary: 'An inherent impl outside the file or module of its type, as `impl-scope` says.',
    docs: {
      why: "Readers look for a type's methods beside the type.",
      instead: 'Move the impl there, or make its methods an extension trait.',
      bad: `
        pub mod cart {
            pub struct Cart;
        }

        mod checkout {
            impl crate::cart::Cart {
                pub fn pay(&self) {}
            }
        }`,
      good: `
        pub mod cart {
            pub struct Cart;

            impl Cart {
                pub fn pay(&self) {}
            }
        }`,
    },
  },

  check(subject) {
    const scope = subject.policy.settings.modules['impl-scope'];
    // rustc itself keeps an inherent impl in its type's crate.
    if (scope === 'crate') return [];
    const written = writtenFiles(subject);
    return written.flatMap((mounted) =>
      inherentImpls(mounted.file).flatMap((impl) => {
        const type = impl.child('type');
        const types = (type ? mounted.resolveThroughAliases(type) : []).filter((found) => found.kind === 'item');
        const here = modulesAt(mounted, ['self'], impl).map(modulePath);
        const isHome = types.some(({ file, module }) =>
          scope === 'file' ? file === mounted.file : here.includes(modulePath(module)),
        );
        const [home] = types;
        if (!home || isHome || !written.some(({ file }) => file === home.file)) return [];
        // Methods for tests belong with the tests.
        if (mounted.isTestCode(impl) && home.module.presence !== 'test') return [];
        const place = scope === 'file' ? home.file.name : `\`${modulePath(home.module)}\``;
        return draftOf(SCATTERED_IMPL.meta, mounted.file.locate(headerOf(impl)), {
          subject: identityOf(impl, mounted.file),
          message: `This impl is outside ${place}, the ${scope} that defines \`${home.item.name}\`.`,
          fix: `Move it to ${place}, or make its methods an extension trait.`,
        });
      }),
    );
  },
};
