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
  },

  check(subject) {
    const limit = subject.policy.settings.modules['max-file-lines'];
    return writtenFiles(subject).flatMap(({ file }) => {
      const excess = excessOf(file, { start: 0, end: file.tree.text.length }, limit);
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
