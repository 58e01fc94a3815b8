import { type Draft, draftOf, type RuleMeta } from '@ultrarust/core';
import type { SourceFile } from './tree/source-file';

/** Every stage that reads source reports this, so that none passes over code in silence. */
export const UNPARSED_CODE: RuleMeta = {
  name: 'unparsed_code',
  stage: 'lint',
  inEverySourceStage: true,
  source: 'ultrarust',
  severity: 'info',
  levels: { strict: 'warn', recommended: 'warn' },
  summary: 'Code that the parser does not understand, and that the source rules may therefore have missed.',
  docs: {
    why: 'No finding in such code does not mean that it is clean.',
    instead: 'Correct the syntax. If the code compiles, write it another way or review it by hand.',
    bad: `
      pub fn double(n: u32) -> u32 {
          let = n * 2;
          n
      }`,
    good: `
      pub fn double(n: u32) -> u32 {
          n * 2
      }`,
  },
};

export function unparsedCode(file: SourceFile): Draft[] {
  return file.tree.errors.map((span) =>
    draftOf(UNPARSED_CODE, file.locate(span), {
      message:
        'This code could not be parsed, so the source rules may miss what is in it. The rest of the file was checked.',
      fix: 'Correct the syntax. If the code compiles, the parser lacks this syntax: write it another way, or review it by hand.',
    }),
  );
}
