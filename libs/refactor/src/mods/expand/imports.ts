import type { Crate } from '@ultrarust/cargo';
import { groupBy, underscored } from '@ultrarust/core';
import type { Session } from '@ultrarust/pipeline';
import { type Expansion, lex, MOUNTING_MACROS, type Module, type Node, type SourceFile, walk } from '@ultrarust/syntax';
import type MagicString from 'magic-string';
import { hasToken, macroCallsIn } from '../../tokens';
import { removeLines, uniqueAttributes } from './edits';

type Import = Module['parts'][number]['scope']['imports'][number];

/** Removes the imports that bring in nothing but macros of which no call is left. Other crates may use a `pub` one. */
export function removeMacroImports(
  { sources }: Session,
  crate: Crate,
  replaced: ReadonlySet<Node>,
  editorOf: (file: SourceFile) => MagicString,
): void {
  const { trees, files } = sources.of(crate);
  const stillCalled = new Set(files.flatMap(({ file }) => macrosCalledIn(file, replaced)));
  const isDead = (entry: Import, module: Module): boolean => {
    if (entry.visibility === 'public' || entry.madeBy) return false;
    const [first = ''] = entry.path;
    if (entry.externCrate || (entry.name === '*' && entry.path.length === 1)) {
      const names = macrosOf(crate, first);
      return names.length > 0 && !names.some((name) => stillCalled.has(name));
    }
    if (entry.name === '*' || stillCalled.has(entry.name)) return false;
    const found = sources.resolveImport(module, entry.path);
    return found.length > 0 && found.every((each) => each.kind === 'external' && MOUNTING_MACROS.has(each.path));
  };

  const seen = new Set<Node>();
  const visit = (module: Module): void => {
    for (const { file, scope } of module.parts) {
      const dead = scope.imports.filter((entry) => isDead(entry, module));
      for (const [node, entries] of groupBy(dead, (entry) => declarationOf(file, entry))) {
        if (!node || seen.has(node)) continue;
        seen.add(node);
        const all = scope.imports.filter(({ start }) => node.start <= start && start < node.end);
        if (all.length > entries.length) removeFromList(editorOf(file), node, entries);
        else removeLines(editorOf(file), { start: uniqueAttributes(node)[0]?.start ?? node.start, end: node.end });
      }
    }
    module.children.forEach(visit);
  };
  for (const { root } of trees) visit(root);
}

/** What the user still has to do about each crate whose macros were expanded. */
export function leftovers(
  { sources }: Session,
  crate: Crate,
  expanded: Expansion[],
  textOf: (file: SourceFile) => string,
): string[] {
  const packages = new Set(expanded.map(({ macro }) => macro.split('::')[0]));
  return crate.dependencies
    .filter((dependency) => packages.has(underscored(dependency.package)))
    .map(({ name, keyPath }) => {
      const place = `${crate.manifest.shownAs}:${crate.manifest.locate(keyPath).line}`;
      const user = sources.of(crate).files.find(({ file }) => hasWord(textOf(file), underscored(name)));
      return user
        ? `  Left for you: remove the uses of \`${name}\`, as in ${user.file.name}, and then the dependency at ${place}.`
        : `  Left for you: remove the dependency \`${name}\` at ${place}.`;
    });
}

/** The names of the mounting macros in the dependency that the crate calls `name`. */
function macrosOf({ dependencies }: Crate, name: string): string[] {
  const dependency = dependencies.find((each) => underscored(each.name) === name);
  const prefix = `${underscored(dependency?.package ?? '')}::`;
  return [...MOUNTING_MACROS.keys()].filter((path) => path.startsWith(prefix)).map((path) => path.slice(prefix.length));
}

function macrosCalledIn(file: SourceFile, replaced: ReadonlySet<Node>): string[] {
  const gone: Node[] = [];
  walk(file.tree.root, (node) => {
    if (replaced.has(node)) gone.push(node);
    return !replaced.has(node);
  });
  return macroCallsIn(lex(file.tree.text).tokens)
    .filter(({ start }) => !gone.some((node) => node.start <= start && start < node.end))
    .map(({ text }) => text);
}

function declarationOf(file: SourceFile, { start }: Import): Node | undefined {
  let found: Node | undefined;
  walk(file.tree.root, (node) => {
    const holds = node.start <= start && start < node.end;
    if (holds && ['use_declaration', 'extern_crate_declaration'].includes(node.kind)) found = node;
    return holds;
  });
  return found;
}

function removeFromList(editor: MagicString, declaration: Node, entries: Import[]): void {
  walk(declaration, (node) => {
    if (node.parent?.kind !== 'use_list' || node.kind === 'scoped_use_list') return;
    const written = node.text.replace(/\s+as\s+/, ' ').split(/\s*::\s*| /);
    const isIt = ({ name, path }: Import): boolean =>
      written.at(-1) === name && (name !== '*' || written.at(-2) === path.at(-1));
    if (!entries.some(isIt)) return;
    const comma = /^\s*,/.exec(editor.original.slice(node.end))?.[0].length ?? 0;
    removeLines(editor, { start: node.start, end: node.end + comma });
  });
}

function hasWord(text: string, word: string): boolean {
  return text.includes(word) && hasToken(lex(text).tokens, word);
}
