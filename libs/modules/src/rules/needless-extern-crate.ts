import { type Draft, draftOf, type Edit, underscored } from '@ultrarust/core';
import { forEachToken, lex, type MountedFile, type Node, plainName, type SourceFile } from '@ultrarust/syntax';
import type { ModuleRule, Subject } from '../module-rule';
import { nodesOfKind, writtenFiles } from '../structure/written-code';

/** Crates that Cargo does not pass to rustc, so that nothing else brings them in. */
const NOT_FROM_CARGO = ['alloc', 'std', 'core', 'test', 'proc_macro', 'self'];
const NEEDS_EXTERN_CRATE = ['macro_use', 'no_link'];

export const NEEDLESS_EXTERN_CRATE: ModuleRule = {
  meta: {
    name: 'needless_extern_crate',
    stage: 'modules',
    source: 'modules',
    severity: 'low',
    levels: { strict: 'warn', recommended: 'warn' },
    summary: 'An `extern crate` that the 2018 edition made unnecessary.',
    docs: {
      why: 'Cargo already brings each dependency into scope, so the line only suggests that something special is going on.',
      instead: 'Remove it. `--fix` does so where that is safe.',
      bad: {
        'Cargo.toml': `
          [dependencies]
          example-bytes = "2"`,
        'src/lib.rs': `
          extern crate example_bytes;

          pub use example_bytes::Buffer;`,
      },
      good: {
        'Cargo.toml': `
          [dependencies]
          example-bytes = "2"`,
        'src/lib.rs': 'pub use example_bytes::Buffer;',
      },
    },
  },

  check(subject) {
    const oldFiles = subject.source.trees
      .filter(({ root }) => root.target.edition === '2015')
      .flatMap(({ mounts }) => mounts.map(({ file }) => file));
    return writtenFiles(subject)
      .filter(({ file }) => !oldFiles.includes(file) && file.text.includes('extern'))
      .flatMap((mounted) =>
        nodesOfKind(mounted.file, 'extern_crate_declaration').flatMap((item) => judge(subject, mounted, item)),
      );
  },
};

function judge(subject: Subject, mounted: MountedFile, item: Node): Draft[] {
  const name = plainName(item.child('name')?.text ?? 'self');
  const alias = item.child('alias')?.text;
  if (NOT_FROM_CARGO.includes(name) || /\bas\s+_\s*;$/.test(item.text)) return [];
  if (item.attributes.some(({ path }) => NEEDS_EXTERN_CRATE.includes(path))) return [];
  const isDependency = subject.crate.dependencies.some((dependency) => underscored(dependency.name) === name);
  const files = subject.sources.filesOfTarget(mounted.module).map(({ file }) => file);
  if (!isDependency && (name.startsWith('rustc_') || files[0]?.tree.text.includes('rustc_private'))) return [];
  const isRoot = !mounted.module.parent && !item.enclosing('mod_item', 'block');
  // Only this can give a crate another name in all modules under some `cfg`.
  if (alias && isRoot && !item.childOfKind('visibility_modifier') && item.attributes.some(({ path }) => path === 'cfg'))
    return [];
  return [
    draftOf(NEEDLESS_EXTERN_CRATE.meta, mounted.file.locate(item), {
      message: `\`extern crate ${name}\` is not needed in edition ${mounted.module.target.edition}.`,
      ...remedyFor(item, name, mounted.file, { isRoot, files }),
    }),
  ];
}

function remedyFor(
  item: Node,
  name: string,
  file: SourceFile,
  { isRoot, files }: { isRoot: boolean; files: SourceFile[] },
): Pick<Draft, 'fix' | 'edits'> {
  const alias = item.child('alias')?.text;
  const visibility = item.childOfKind('visibility_modifier')?.text;
  const asImport = `${visibility ? `${visibility} ` : ''}use ${name}${alias ? ` as ${alias}` : ''};`;
  const uses = usesOf(alias ?? name, files);
  if (alias && isRoot && uses.startsPath)
    return {
      fix: `Rename the dependency to \`${alias}\` in Cargo.toml, or write \`${asImport}\` and import \`crate::${alias}\` where it is used.`,
    };
  if (alias || visibility) return { fix: `Write \`${asImport}\`.` };
  if (uses.throughModule) return { fix: `Remove it, and start the paths that lead through it with \`${name}::\`.` };
  // A crate that nothing names is not linked.
  if (!uses.startsPath)
    return { fix: `If the crate is there to be linked, say so with \`use ${name} as _;\`. Otherwise remove it.` };
  const isAlone = item.attributes.length === 0 && !item.enclosing('macro_invocation');
  return { fix: 'Remove it.', ...(isAlone && { edits: removalOf(item, file) }) };
}

function usesOf(name: string, files: SourceFile[]): { startsPath: boolean; throughModule: boolean } {
  const uses = { startsPath: false, throughModule: false };
  for (const { tree } of files.filter((file) => file.text.includes(name))) {
    forEachToken(lex(tree.text).tokens, ({ text }, index, siblings) => {
      const next = siblings[index + 1];
      const isAfterPath = siblings[index - 1]?.text === '::';
      if (text === name && isAfterPath) uses.throughModule = true;
      else if (text === name && next?.text === '::') uses.startsPath = true;
      if (text === '::' && next?.text === '{')
        forEachToken(next.children, (inner) => {
          uses.throughModule ||= inner.text === name;
        });
    });
  }
  return uses;
}

/** Takes the item's line with it, if it has one to itself. A doc comment would pass to the next item. */
function removalOf(item: Node, file: SourceFile): Edit[] | undefined {
  const { text, comments } = file.tree;
  const above = comments.findLast(({ end }) => end <= item.start);
  if (above && text.slice(above.end, item.start).trim() === '' && /^\/(\/\/|\*\*)/.test(text.slice(above.start)))
    return undefined;
  const lineStart = text.lastIndexOf('\n', item.start) + 1;
  const rest = /^[ \t]*\r?\n/.exec(text.slice(item.end))?.[0];
  const hasOwnLine = rest !== undefined && text.slice(lineStart, item.start).trim() === '';
  const span = hasOwnLine ? { start: lineStart, end: item.end + rest.length } : item;
  return [{ ...file.locate(span), replacement: '' }];
}
