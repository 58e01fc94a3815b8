import { type Module, type Node, plainName, type SourceFile, segmentsOf, walk } from '@ultrarust/syntax';
import type { Naming } from '../analysis';
import { namingRule } from '../naming-rule';
import { isInStd } from '../words';

export const NAMESPACE_REDUNDANT_QUALIFIED_GENERIC = namingRule({
  name: 'namespace_redundant_qualified_generic',
  summary: 'A path in code whose module only repeats a generic noun, such as `response::Response`.',
  docs: {
    why: 'The path is longer and says no more.',
    instead: "Import the name, or use a parent's re-export of it.",
    bad: `
      mod response {
          pub struct Response;
      }

      fn send(_: response::Response) {}`,
    good: `
      mod response {
          pub struct Response;
      }

      use response::Response;

      fn send(_: Response) {}`,
  },

  find: (naming) =>
    naming.subject.source.files.flatMap((mounted) =>
      repetitivePathsIn(mounted.file, naming).flatMap(({ node, path }) => {
        const [parent = '', leaf = ''] = path.slice(-2);
        const module = moduleAround(node, mounted.file, naming.modules);
        if (!module || mounted.isTestCode(node) || meansAnother(module, parent, leaf)) return [];
        const full = inFull(path, module);
        if (isInStd(full)) return [];
        return [
          {
            location: mounted.file.locate(node),
            message: `In \`${parent}::${leaf}\`, the module adds nothing to the name.`,
            fix: `Import \`${full.join('::')}\` and write \`${leaf}\`, or use a parent module's re-export of it.`,
          },
        ];
      }),
    ),
});

function repetitivePathsIn(file: SourceFile, { vocabulary }: Naming): { node: Node; path: string[] }[] {
  const found: { node: Node; path: string[] }[] = [];
  walk(file.tree.root, (node) => {
    if (node.kind === 'use_declaration' || node.kind === 'macro_definition') return false;
    if (node.kind !== 'scoped_identifier' && node.kind !== 'scoped_type_identifier') return true;
    const leaf = plainName(node.child('name')?.text ?? '');
    const path = (vocabulary.isGeneric(leaf) && segmentsOf(node)) || [];
    const parent = path.at(-2) ?? '';
    // With a capital it is a type, as in `Error::Error`.
    if (/^\p{Ll}/u.test(parent) && vocabulary.onlyRepeats(parent, leaf)) found.push({ node, path });
    return true;
  });
  return found;
}

/** Parents come before their children in `modules`, so the last that fits is the innermost. */
function moduleAround(node: Node, file: SourceFile, modules: Module[]): Module | undefined {
  return modules.findLast(({ declaration, parts }) =>
    declaration?.item.body && declaration.file === file
      ? declaration.item.start <= node.start && node.end <= declaration.item.end
      : parts.some((part) => part.file === file && part.scope === file.outline.scope),
  );
}

/** With its first name replaced by what the module imports under it. */
function inFull([first = '', ...rest]: string[], { parts }: Module): string[] {
  const imported = parts.flatMap(({ scope }) => scope.imports).find(({ name }) => name === first);
  return [...(imported?.path ?? [first]), ...rest];
}

/** In `impl error::Error for Error`, the path is all that tells the two apart. */
function meansAnother({ parts }: Module, parent: string, leaf: string): boolean {
  return parts.some(
    ({ scope }) =>
      scope.items.some(({ name }) => name === leaf) ||
      scope.imports.some(({ name, path }) => name === leaf && path.at(-2) !== parent),
  );
}
