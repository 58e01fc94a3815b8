import type { Location } from '@ultrarust/core';
import { type Node, plainName, type SourceFile, type Span, walk } from '@ultrarust/syntax';

/** The item that is written at `span`, unless it is part of a macro's definition or made by a macro. */
export function writtenItemAt(file: SourceFile, span: Span): Node | undefined {
  let node: Node | undefined = file.tree.root;
  while (node && node.kind !== 'macro_definition') {
    node = node.children.find(({ start, end }) => start <= span.start && span.end <= end);
    if (node?.start === span.start && /_item$|^use_declaration$/.test(node.kind)) return node;
  }
  return undefined;
}

/** Where an item or a `use` binds `name`: a long import list is thus marked at the name at fault. */
export function placeOfName(file: SourceFile, span: Span, name: string): Location {
  const item = writtenItemAt(file, span);
  let found = item?.child('name');
  if (item?.kind === 'use_declaration') {
    walk(item, (node) => {
      const endsPath = !/^\s*(::|as\s)/.test(file.text.slice(node.end, item.end));
      if (node.kind === 'identifier' && plainName(node.text) === name && endsPath) found ??= node;
    });
  }
  return file.locate(found ?? span);
}
