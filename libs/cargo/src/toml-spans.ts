import { type AST, ParseError, parseTOML } from 'toml-eslint-parser';
import { derivedOnce } from './cache-file';

type Path = (string | number)[];

/** A shorter text is parsed sooner than it is looked up. */
const LEAST_CACHED_LENGTH = 500;

/**
 * The offsets of every key and array element, by its path as JSON. smol-toml keeps no positions,
 * so this second, slower parse runs only for files that a message has to point into.
 */
export function keySpans(text: string): Map<string, [number, number]> {
  if (text.length < LEAST_CACHED_LENGTH) return findSpans(text);
  return new Map(derivedOnce('toml-spans-1', text, () => [...findSpans(text)]));
}

function findSpans(text: string): Map<string, [number, number]> {
  const spans = new Map<string, [number, number]>();

  function record(path: Path, range: [number, number]): void {
    for (let length = path.length; length > 0; length--) {
      const key = JSON.stringify(path.slice(0, length));
      if (spans.has(key)) return;
      spans.set(key, range);
    }
  }

  function visitPair(parent: Path, pair: AST.TOMLKeyValue): void {
    const path = [...parent, ...pair.key.keys.map((key) => (key.type === 'TOMLBare' ? key.name : key.value))];
    record(path, pair.range);
    visitValue(path, pair.value);
  }

  function visitValue(path: Path, value: AST.TOMLContentNode): void {
    if (value.type === 'TOMLInlineTable') for (const pair of value.body) visitPair(path, pair);
    if (value.type !== 'TOMLArray') return;
    for (const [index, element] of value.elements.entries()) {
      record([...path, index], element.range);
      visitValue([...path, index], element);
    }
  }

  for (const node of topLevelOf(text)) {
    if (node.type === 'TOMLKeyValue') {
      visitPair([], node);
      continue;
    }
    record(node.resolvedKey, node.key.range);
    for (const pair of node.body) visitPair(node.resolvedKey, pair);
  }
  return spans;
}

/** Empty where the two parsers disagree, so that a message points at the file's start rather than being lost. */
function topLevelOf(text: string): AST.TOMLTopLevelTable['body'] {
  try {
    return parseTOML(text, { tomlVersion: '1.1' }).body[0].body;
  } catch (error) {
    if (error instanceof ParseError) return [];
    throw error;
  }
}
