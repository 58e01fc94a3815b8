import { isDeepStrictEqual } from 'node:util';
import { isTable, type KeyPath, type Table } from '@ultrarust/cargo';
import { parse } from 'smol-toml';
import { type AST, parseTOML } from 'toml-eslint-parser';

/*
 * Edits that keep a TOML text's comments and layout. TOML has many ways to write one table, so each edit
 * tries its forms in order of neatness, and takes the first that parses to the intended data.
 * All give undefined if none does.
 */

type Place =
  | { path: KeyPath; kind: 'table'; node: AST.TOMLTable }
  | { path: KeyPath; kind: 'pair'; node: AST.TOMLKeyValue }
  | { path: KeyPath; kind: 'element'; node: AST.TOMLContentNode };

/** Sets a key that is not there yet. */
export function withKey(text: string, path: KeyPath, value: Table | Table[]): string | undefined {
  const places = placesIn(text);
  const eol = eolOf(text);
  const pair = (from: number): string => `${dotted(path.slice(from))} = ${valueText(value, eol)}`;
  const parent = path.slice(0, -1);
  const around = places.filter((place) => startsWith(parent, place.path)).reverse();

  const inline = around.flatMap(({ path: at, node }) => {
    if (node.type !== 'TOMLKeyValue' || node.value.type !== 'TOMLInlineTable') return [];
    const last = node.value.body.at(-1);
    const added = `${dotted(path.slice(at.length))} = ${valueText(value)}`;
    return [last ? insert(text, last.range[1], `, ${added}`) : insert(text, node.value.range[0] + 1, ` ${added} `)];
  });
  const inTables = around.flatMap(({ path: at, node }) =>
    node.type === 'TOMLTable'
      ? [
          {
            isParent: at.length === parent.length,
            text: insert(text, lineEnd(text, node.range[1]), eol + pair(at.length)),
          },
        ]
      : [],
  );
  return firstThatGives(
    changed(text, parent, (table) => ({ ...(table as Table), [String(path.at(-1))]: value })),
    [
      ...inline,
      ...inTables.filter(({ isParent }) => isParent).map((each) => each.text),
      withSection(text, [`[${dotted(parent)}]`, pair(parent.length)]),
      ...inTables.map((each) => each.text),
      `${pair(0)}${eol}${text}`,
    ],
  );
}

/** Adds a table to the end of a list, which need not be there yet. */
export function withEntry(text: string, path: KeyPath, entry: Table): string | undefined {
  const place = placesIn(text).find((each) => startsWith(each.path, path));
  if (!place) return withKey(text, path, [entry]);
  const intended = changed(text, path, (list) => [...(Array.isArray(list) ? list : []), entry]);
  const pairs = Object.entries(entry).map(([key, value]) => `${dotted([key])} = ${valueText(value)}`);
  if (place.kind !== 'pair' || place.node.value.type !== 'TOMLArray')
    return firstThatGives(intended, [withSection(text, [`[[${dotted(path)}]]`, ...pairs])]);

  const { elements, range } = place.node.value;
  const last = elements.at(-1);
  if (!last) return firstThatGives(intended, [insert(text, range[0] + 1, valueText(entry))]);
  const indent = text.slice(lineStart(text, last.range[0]), last.range[0]);
  const below = insert(text, lineEnd(text, last.range[1]), `${eolOf(text)}${indent}${valueText(entry)},`);
  const beside = insert(text, last.range[1], `, ${valueText(entry)}`);
  return firstThatGives(intended, [...(indent.trim() ? [] : [below, insert(below, last.range[1], ',')]), beside]);
}

/** Takes out a key or an entry, and then what is left empty around it, up to but not including the table `within`. */
export function without(text: string, path: KeyPath, within: KeyPath): string | undefined {
  const key = path.at(-1);
  const intended = changed(text, path.slice(0, -1), (parent) =>
    Array.isArray(parent)
      ? parent.filter((_, index) => index !== key)
      : Object.fromEntries(Object.entries(parent as Table).filter(([name]) => name !== key)),
  );
  let result = cutAll(text, path);
  for (let length = path.length - 1; length > within.length; length--) {
    const parent = path.slice(0, length);
    const isEmpty = pruned(parent.reduce<unknown>((table, name) => (table as Table)[name], intended)) === undefined;
    const hasComment = placesIn(result).some(
      ({ path: at, node }) => startsWith(at, parent) && result.slice(...node.range).includes('#'),
    );
    if (!isEmpty || hasComment) break;
    result = cutAll(result, parent);
  }
  return firstThatGives(intended, [result]);
}

function cutAll(text: string, path: KeyPath): string {
  const all = placesIn(text).filter((place) => startsWith(place.path, path));
  const isInside = (inner: Place, outer: Place): boolean =>
    inner !== outer && outer.node.range[0] <= inner.node.range[0] && inner.node.range[1] <= outer.node.range[1];
  return all.filter((place) => !all.some((outer) => isInside(place, outer))).reduceRight(cut, text);
}

function cut(text: string, { node }: Place): string {
  let [start, end] = node.range;
  const commaAfter = /^\s*,[ \t]*/.exec(text.slice(end))?.[0];
  const commaBefore = /,[ \t]*$/.exec(text.slice(lineStart(text, start), start))?.[0];
  if (commaAfter) end += commaAfter.length;
  else if (commaBefore) start -= commaBefore.length;
  const [before, after] = [text.slice(0, lineStart(text, start)), text.slice(lineEnd(text, end))];
  const rest = text.slice(before.length, start) + text.slice(end, lineEnd(text, end));
  if (rest.trim() !== '') return text.slice(0, start) + text.slice(end);
  const following = after.replace(/^\r?\n/, '');
  if (node.type !== 'TOMLTable' || !/^(\r?\n|$)/.test(following)) return before + following;
  // A section takes along the blank line that set it apart.
  return before === '' ? following.replace(/^\r?\n/, '') : before.replace(/(?<=\n)\r?\n$/, '') + following;
}

function placesIn(text: string): Place[] {
  const inValue = (path: KeyPath, value: AST.TOMLContentNode): Place[] => {
    if (value.type === 'TOMLInlineTable') return value.body.flatMap((pair) => inPair(path, pair));
    if (value.type !== 'TOMLArray') return [];
    return value.elements.map((node, index) => ({ path: [...path, index], kind: 'element', node }));
  };
  const inPair = (parent: KeyPath, node: AST.TOMLKeyValue): Place[] => {
    const path = [...parent, ...node.key.keys.map((key) => (key.type === 'TOMLBare' ? key.name : key.value))];
    return [{ path, kind: 'pair', node }, ...inValue(path, node.value)];
  };
  return parseTOML(text, { tomlVersion: '1.1' }).body[0].body.flatMap((node): Place[] =>
    node.type === 'TOMLKeyValue'
      ? inPair([], node)
      : [
          { path: node.resolvedKey, kind: 'table', node },
          ...node.body.flatMap((pair) => inPair(node.resolvedKey, pair)),
        ],
  );
}

function firstThatGives(intended: unknown, candidates: string[]): string | undefined {
  return candidates.find((candidate) => {
    try {
      // Of the two parsers, this is the one that rejects a header for a table that dotted keys made.
      placesIn(candidate);
      return isDeepStrictEqual(pruned(dataOf(candidate)), pruned(intended));
    } catch {
      return false;
    }
  });
}

function changed(text: string, path: KeyPath, change: (value: unknown) => unknown): unknown {
  const walk = (value: unknown, [key, ...rest]: KeyPath): unknown =>
    key === undefined ? change(value) : { ...(value as Table), [key]: walk((value as Table | undefined)?.[key], rest) };
  return walk(dataOf(text), path);
}

/** Without empty tables and lists, which say nothing. */
function pruned(value: unknown): unknown {
  if (Array.isArray(value)) return value.length === 0 ? undefined : value.map(pruned);
  if (!isTable(value)) return value;
  const entries = Object.entries(value).flatMap(([key, inner]) => {
    const kept = pruned(inner);
    return kept === undefined ? [] : [[key, kept]];
  });
  return entries.length === 0 ? undefined : Object.fromEntries(entries);
}

function withSection(text: string, lines: string[]): string {
  const eol = eolOf(text);
  const gap = text === '' ? '' : text.endsWith('\n') ? eol : eol + eol;
  return `${text}${gap}${lines.join(eol)}${eol}`;
}

/** With `eol`, a list has a line for each entry. */
function valueText(value: unknown, eol?: string): string {
  if (Array.isArray(value)) {
    const entries = value.map((entry) => valueText(entry));
    return eol ? `[${eol}${entries.map((entry) => `  ${entry},${eol}`).join('')}]` : `[${entries.join(', ')}]`;
  }
  if (!isTable(value)) return JSON.stringify(value);
  const pairs = Object.entries(value).map(([key, inner]) => `${dotted([key])} = ${valueText(inner)}`);
  return `{ ${pairs.join(', ')} }`;
}

const dataOf = (text: string): Table => parse(text, { integersAsBigInt: 'asNeeded' });
const dotted = (path: KeyPath): string =>
  path.map((key) => (/^[\w-]+$/.test(String(key)) ? key : JSON.stringify(key))).join('.');
const startsWith = (path: KeyPath, prefix: KeyPath): boolean => prefix.every((key, index) => path[index] === key);
const insert = (text: string, at: number, added: string): string => text.slice(0, at) + added + text.slice(at);
const eolOf = (text: string): string => (text.includes('\r\n') ? '\r\n' : '\n');
const lineStart = (text: string, at: number): number => text.slice(0, at).lastIndexOf('\n') + 1;
const lineEnd = (text: string, at: number): number => at + text.slice(at).search(/\r?\n|$/);
