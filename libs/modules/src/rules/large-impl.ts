import { draftOf } from '@ultrarust/core';
import { reportsConfidence } from '@ultrarust/policy';
import type { ModuleRule } from '../module-rule';
import { excessOf } from '../structure/size';
import { headerOf, identityOf, inherentImpls, writtenFiles } from '../structure/written-code';

export const LARGE_IMPL: ModuleRule = {
  meta: {
    name: 'large_impl',
    stage: 'modules',
    source: 'modules',
    severity: 'low',
    levels: { strict: 'warn', recommended: 'warn' },
    summary: 'An inherent impl of more than `max-impl-lines` lines.',
    docs: {
      why: 'A type with that many methods usually has several jobs.',
      instead: 'Give each job a type, or at least an impl of its own.',
      policy: `
        [modules]
        max-impl-lines = 4`,
      bad: `
        pub struct Shop;

        impl Shop {
            pub fn order(&self) {}
            pub fn cancel(&self) {}
            pub fn bill(&self) {}
        }`,
      good: `
        pub struct Orders;

        impl Orders {
            pub fn order(&self) {}
            pub fn cancel(&self) {}
        }

        pub struct Billing;

        impl Billing {
            pub fn bill(&self) {}
        }`,
    },
  },

  check(subject) {
    const limit = subject.policy.settings.modules['max-impl-lines'];
    return writtenFiles(subject).flatMap(({ file }) =>
      // The impl of a trait has to be one block.
      inherentImpls(file).flatMap((impl) => {
        const excess = excessOf(file, impl, limit);
        if (!excess || !reportsConfidence(subject.policy, excess.confidence)) return [];
        const header = headerOf(impl);
        return draftOf(LARGE_IMPL.meta, file.locate(header), {
          subject: identityOf(impl, file),
          confidence: excess.confidence,
          message: `\`${header.text}\` has ${excess.description}.`,
          fix: `Split it into groups of methods: \`ultrarust split --input ${file.name} --split-impl-blocks --max-impl-lines ${limit}\`.`,
        });
      }),
    );
  },
};
