import { draftOf, relativePath } from '@ultrarust/core';
import type { ModuleRule } from '../module-rule';

export const MISSING_MODULE_FILE: ModuleRule = {
  meta: {
    name: 'missing_module_file',
    stage: 'modules',
    source: 'modules',
    severity: 'high',
    levels: { strict: 'deny', recommended: 'deny' },
    summary: 'A `mod x;` with no file, or with both `x.rs` and `x/mod.rs`, under any `cfg`.',
    docs: {
      why: 'Behind a `cfg`, the build breaks only on the platform or with the feature that you did not try.',
      instead: 'Give the module exactly one file, or remove the declaration.',
      bad: `
        #[cfg(windows)]
        mod console;`,
      good: {
        'src/lib.rs': `
          #[cfg(windows)]
          mod console;`,
        'src/console.rs': 'pub fn enable_colors() {}',
      },
    },
  },

  check({ workspace, source }) {
    return source.trees
      .flatMap(({ unresolved }) => unresolved)
      .map(({ file, declaration, problem, candidates }) => {
        const names = candidates.map((path) => relativePath(workspace.root, path));
        const details =
          problem === 'missing'
            ? {
                message: `Module \`${declaration.name}\` has no file.`,
                fix: `Create ${names.join(' or ')}, or remove the declaration.`,
              }
            : {
                message: `Module \`${declaration.name}\` has two files: ${names.join(' and ')}.`,
                fix: 'Merge them into one.',
              };
        return draftOf(MISSING_MODULE_FILE.meta, file.locate(declaration), details);
      });
  },
};
