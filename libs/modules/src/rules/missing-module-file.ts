import { join, sep } from 'node:path';
import { draftOf, relativePath } from '@ultrarust/core';
import { reportsConfidence } from '@ultrarust/policy';
import { type Attribute, type SourceFile, type Span, stringValue, walk } from '@ultrarust/syntax';
import type { ModuleRule, Subject } from '../module-rule';
import { partsOf, textOf } from '../structure/cfg';

const SET_BY_THE_TOOLCHAIN = /^(unix|windows|test|doc|doctest|debug_assertions|proc_macro|miri|clippy|true)$/;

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

  check(subject) {
    const { workspace, source, policy } = subject;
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
        const confidence = isForAnotherBuild(subject, file, declaration, candidates) ? 'medium' : 'high';
        return draftOf(MISSING_MODULE_FILE.meta, file.locate(declaration), { ...details, confidence });
      })
      .filter(({ confidence }) => reportsConfidence(policy, confidence));
  },
};

/**
 * Whether the module has a file, and lacks only that of a `cfg_attr` path under a name that someone must pass
 * with `--cfg`. Such a build, as on docs.rs or in a monorepo, often has the files laid out differently.
 */
function isForAnotherBuild({ source }: Subject, file: SourceFile, declaration: Span, missing: string[]): boolean {
  const mounts = source.trees.flatMap((tree) => tree.mounts);
  if (missing.length > 1 || !mounts.some(({ module }) => module.declaration?.item === declaration)) return false;
  const script = mounts
    .filter(({ module }) => module.target.kind === 'build')
    .map((mount) => mount.file.text.replace(/check-cfg.*/g, ''))
    .join('\n');
  const isSetByHand = (name: string): boolean =>
    /^\w+$/.test(name) && !SET_BY_THE_TOOLCHAIN.test(name) && !script.includes(name);
  const namesMissingFile = ({ path, arguments: [value] }: Attribute): boolean =>
    path === 'path' && missing.some((each) => each.endsWith(tailOf(stringValue(value?.text ?? '""'))));
  return attributesAt(file, declaration)
    .filter(namesMissingFile)
    .some(({ conditions = [] }) => conditions.flatMap(partsOf).map(textOf).some(isSetByHand));
}

/** What a relative path ends in, whichever folder it starts from. */
function tailOf(path: string): string {
  return join(sep, path);
}

function attributesAt({ tree }: SourceFile, { start }: Span): Attribute[] {
  const attributes: Attribute[] = [];
  walk(tree.root, (node) => {
    if (node.kind === 'mod_item' && node.start === start) attributes.push(...node.attributes);
    return node.start <= start && start < node.end;
  });
  return attributes;
}
