import { type Node, opensAsDoc, type SyntaxTree } from '@ultrarust/syntax';

/** Any other attribute may export the item by itself, as `no_mangle` and `wasm_bindgen` do. */
const INERT_ATTRIBUTE =
  /^(doc|derive|cfg|allow|expect|warn|deny|forbid|inline|cold|must_use|repr|non_exhaustive|track_caller|deprecated|path|macro_use|serde|error|from|source|(tracing::)?instrument|(rustfmt|clippy)::\w+)$/;

/** Whether an attribute may make the item reachable with no path to it in any source. */
export function mayExportItself(node: Node): boolean {
  return node.attributes.some(({ path }) => !INERT_ATTRIBUTE.test(path));
}

/** Whether `inner` is the body or the value of its parent, and so no part of an interface. */
export function isImplementation(inner: Node, outer: Node): boolean {
  if (outer.kind === 'function_item') return inner.field === 'body';
  if (outer.kind === 'const_item' || outer.kind === 'static_item') return inner.field === 'value';
  return outer.kind === 'macro_definition';
}

/** Whether the types in this part of an impl must be as visible as the impl. `member` is undefined for its header. */
export function isExposedByImpl(impl: Node, member: Node | undefined): boolean {
  // A trait's impl may mention private types anywhere but in its associated types.
  return impl.child('trait') ? member?.kind === 'type_item' : member === undefined;
}

/** A doc test is compiled as a crate of its own. It is fenced, or indented by four spaces. */
export function wordsInDocTests({ text, comments }: SyntaxTree): string[] {
  const blocks: string[] = text.match(/#!?\[doc\s*=\s*(r#*)?"[\s\S]*?"#*\s*\](\s*#!?\[doc\s*=.*)*/g) ?? [];
  let lastEnd: number | undefined;
  for (const { start, end } of comments) {
    const comment = text.slice(start, end);
    if (!opensAsDoc(comment)) continue;
    // A fence need not be closed, so each item's docs are read alone. Attributes may stand among them.
    const continues = lastEnd !== undefined && /^\s*(#!?\[[\s\S]*\]\s*)?$/.test(text.slice(lastEnd, start));
    blocks.push(continues ? `${blocks.pop()}\n${comment}` : comment);
    lastEnd = end;
  }
  return blocks
    .flatMap((block) =>
      block
        .split(/`{3,}|~{3,}/)
        .flatMap((part, index) => (index % 2 === 1 ? [part] : (part.match(/^\/\/[/!] {5}.*/gm) ?? []))),
    )
    .flatMap((code) => code.match(/[\p{L}\d_]+/gu) ?? []);
}
