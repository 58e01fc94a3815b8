import { type Draft, draftOf } from '@ultrarust/core';
import { reportsConfidence } from '@ultrarust/policy';
import type { ModuleRule } from '../module-rule';
import { type Orphan, orphansOf } from '../orphans';

export const ORPHAN_FILE: ModuleRule = {
  meta: {
    name: 'orphan_file',
    stage: 'modules',
    source: 'modules',
    severity: 'medium',
    levels: { strict: 'deny', recommended: 'warn' },
    summary: "A `.rs` file among a library's or a binary's sources that no target mounts.",
    docs: {
      why: 'The file looks like part of the crate, but it is never compiled and its tests never run.',
      instead: 'Declare it with `mod`, or delete it.',
      bad: {
        'src/lib.rs': 'pub fn total() {}',
        'src/tax.rs': 'pub const RATE: u32 = 20;',
      },
      good: {
        'src/lib.rs': `
          pub mod tax;

          pub fn total() {}`,
        'src/tax.rs': 'pub const RATE: u32 = 20;',
      },
    },
  },

  check(subject) {
    return orphansOf(subject)
      .filter(({ confidence }) => reportsConfidence(subject.policy, confidence))
      .map((orphan) => {
        const { file, confidence, reason, suspect } = orphan;
        // The file is most likely in use and is checked like any other, so the profile alone must not fail a merge for it.
        const doubt: Partial<Draft> = suspect ? { severity: 'low', toolLevel: 'warn', trace: [suspect] } : {};
        return draftOf(
          ORPHAN_FILE.meta,
          { file, line: 1, col: 1, endLine: 1, endCol: 1 },
          { subject: file, confidence, message: reason, fix: fixFor(orphan), ...doubt },
        );
      });
  },
};

function fixFor({ name, declareIn, suspect }: Orphan): string {
  if (suspect)
    return 'If the call mounts it, put `// ultrarust: allow(orphan_file) -- reason` on its first line. If not, declare or delete it.';
  if (!/^[_\p{XID_Start}]\p{XID_Continue}*$/u.test(name))
    return 'Delete the file, or give it a name that a module can have and declare it.';
  return `Add \`mod ${name};\` to ${declareIn ?? 'its parent module'}, or delete the file.`;
}
