import { draftOf } from '@ultrarust/core';
import { reportsConfidence } from '@ultrarust/policy';
import type { ModuleRule } from '../module-rule';
import { excessOf } from '../structure/size';
import { writtenFiles } from '../structure/written-code';

export const LARGE_FILE: ModuleRule = {
  meta: {
    name: 'large_file',
    stage: 'modules',
    source: 'modules',
    severity: 'low',
    levels: { strict: 'warn', recommended: 'warn' },
    summary: 'A file of more than `max-file-lines` lines that no tool generated.',
    docs: {
      why: 'A long file usually holds several topics, and is where merges conflict.',
      instead: 'Give each topic a module. `ultrarust split` proposes them and moves the code.',
      policy: `
        [modules]
        max-file-lines = 3`,
      bad: `
        pub struct Order;
        pub struct OrderLine;
        pub struct Invoice;
        pub struct InvoiceLine;`,
      good: {
        'src/lib.rs': `
          pub mod invoice;
          pub mod order;`,
        'src/invoice.rs': `
          pub struct Invoice;
          pub struct Line;`,
        'src/order.rs': `
          pub struct Order;
          pub struct Line;`,
      },
    },
  },

  check(subject) {
    const limit = subject.policy.settings.modules['max-file-lines'];
    return writtenFiles(subject).flatMap(({ file }) => {
      const excess = excessOf(file, { start: 0, end: file.text.length }, limit);
      if (!excess || !reportsConfidence(subject.policy, excess.confidence)) return [];
      return draftOf(LARGE_FILE.meta, file.locate({ start: 0, end: 0 }), {
        subject: file.name,
        confidence: excess.confidence,
        message: `This file has ${excess.description}.`,
        fix: `Split it into modules: \`ultrarust split --input ${file.name} --max-lines ${limit}\`.`,
      });
    });
  },
};
