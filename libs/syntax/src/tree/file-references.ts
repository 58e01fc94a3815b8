import { stringValue } from '../parse/literals';
import { macroName } from '../parse/macro-bodies';
import { type Node, walk } from '../parse/node';
import { forEachToken, splitTokens, type Token } from '../parse/tokens';
import type { FileReference } from './outline';

const READING_MACROS = ['include_str', 'include_bytes'];

/** The files that code or attributes below `root` read as data. */
export function dataReferences(root: Node): FileReference[] {
  const references: (FileReference | undefined)[] = [];
  if (!READING_MACROS.some((name) => root.text.includes(name))) return [];
  walk(root, (node) => {
    if (node.kind === 'macro_invocation' && READING_MACROS.includes(macroName(node)))
      references.push(fileReference(node.tokens));
    for (const attribute of node.attributes) {
      forEachToken(attribute.arguments, (token, index, siblings) => {
        if (READING_MACROS.includes(token.text)) references.push(fileReference(siblings[index + 2]?.children ?? []));
      });
    }
  });
  return references.filter((reference) => reference !== undefined);
}

/** Reads `"a.rs"` or a `concat!` of strings and the package's folder. Other paths are known only to a build. */
export function fileReference(tokens: readonly Token[]): FileReference | undefined {
  const [argument = []] = splitTokens(tokens, ',');
  const parts = argumentsOf(argument, 'concat') ?? [argument];
  const fromPackage = argumentsOf(parts[0] ?? [], 'env')?.[0]?.[0]?.text === '"CARGO_MANIFEST_DIR"';
  const literals = parts.slice(fromPackage ? 1 : 0).flat();
  if (literals.length === 0 || literals.some((token) => token.kind !== 'string')) return undefined;
  const path = literals.map((token) => stringValue(token.text)).join('');
  return { path: fromPackage ? `./${path}` : path, fromPackage };
}

function argumentsOf(call: readonly Token[], macro: string): Token[][] | undefined {
  const [name, bang, group] = call.slice(-3);
  return name?.text === macro && bang?.text === '!' && group ? splitTokens(group.children, ',') : undefined;
}
