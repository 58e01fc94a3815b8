import { getOrSet } from '@ultrarust/core';
import { type MountedFile, type Node, type SourceFile, walk } from '@ultrarust/syntax';
import type { Subject } from '../module-rule';

const GENERATED_PATH = /(^|[/_.])generated(\/|\.rs$)/;
const GENERATED_MARK =
  /@generated|\bdo not (edit|modify)\b|\bauto(matically)?[- ]?generated (by|from|file|code)|\b(file|code) (is|was) (auto\w*[- ]?)?generated|^\W*(code )?generated (by|from|with)\b/im;
const HEADER_LENGTH = 1500;
/** One walk finds these for all rules. */
const OFTEN_ASKED = new Set(['source_file', 'mod_item', 'impl_item', 'extern_crate_declaration', 'macro_definition']);

const oftenAskedByFile = new WeakMap<SourceFile, Node[]>();

/** The crate's files, less those that a tool wrote: nobody can restructure them. */
export function writtenFiles({ source }: Subject): MountedFile[] {
  return source.files.filter(({ file }) => !isGenerated(file));
}

/** The nodes of these kinds, outside macro definitions, whose code belongs to whoever calls them. */
export function nodesOfKind(file: SourceFile, ...kinds: string[]): Node[] {
  if (!kinds.every((kind) => OFTEN_ASKED.has(kind))) return collect(file, new Set(kinds));
  return getOrSet(oftenAskedByFile, file, () => collect(file, OFTEN_ASKED)).filter(({ kind }) => kinds.includes(kind));
}

function collect({ tree }: SourceFile, kinds: ReadonlySet<string>): Node[] {
  const found: Node[] = [];
  walk(tree.root, (node) => {
    if (kinds.has(node.kind)) found.push(node);
    return node.kind !== 'macro_definition';
  });
  return found;
}

export function inherentImpls(file: SourceFile): Node[] {
  return nodesOfKind(file, 'impl_item').filter((node) => !node.child('trait'));
}

/** Such as `impl<T> Stack<T>`, with the span of that text. */
export function headerOf(impl: Node): { text: string; start: number; end: number } {
  const end = impl.child('type')?.end ?? impl.end;
  return { text: impl.text.slice(0, end - impl.start).replaceAll(/\s+/g, ' '), start: impl.start, end };
}

/** Names an impl in a way that lasts while its lines change. */
export function identityOf(impl: Node, file: SourceFile): string {
  const { text } = headerOf(impl);
  const alike = inherentImpls(file).filter((other) => headerOf(other).text === text);
  return `${file.name} ${text} ${alike.indexOf(impl) + 1}`;
}

export function isGenerated({ name, tree }: SourceFile): boolean {
  const header = tree.comments.filter(({ start }) => start < (tree.root.children[0]?.start ?? HEADER_LENGTH));
  return (
    GENERATED_PATH.test(name) ||
    header.some(({ start, end }) => start < HEADER_LENGTH && GENERATED_MARK.test(tree.text.slice(start, end)))
  );
}
