import { isDeepStrictEqual } from 'node:util';
import { isTable, type Table } from '@ultrarust/cargo';
import { LineIndex, UserError } from '@ultrarust/core';
import { applyEdits, type JSONPath, modify, type ParseError, parse, printParseErrorCode } from 'jsonc-parser';
import type { HookGroup } from './part';

/** The entries under `hooks` in an agent's settings. `name` is the file's, for errors. */
export function groupsOf(text: string, name: string): HookGroup[] {
  return Object.entries(hooksOf(text, name)).flatMap(([event, groups]) =>
    Array.isArray(groups) ? groups.map((group): HookGroup => [event, group]) : [],
  );
}

export function groupsMissingFrom(present: HookGroup[], wanted: HookGroup[]): HookGroup[] {
  return wanted.filter((group) => !present.some((each) => isDeepStrictEqual(each, group)));
}

/** Appends those that are missing, and keeps the rest of the text as it is written. */
export function withGroups(text: string, name: string, groups: HookGroup[]): string {
  return groups.reduce((result, [event, group]) => {
    if (!Array.isArray(hooksOf(result, name)[event] ?? []))
      throw new UserError(`${name}: \`hooks.${event}\` must be a list. Nothing was changed.`);
    const isMissing = groupsMissingFrom(groupsOf(result, name), [[event, group]]).length > 0;
    return isMissing ? edited(result, ['hooks', event, -1], group) : result;
  }, text);
}

export function withoutGroups(text: string, name: string, groups: HookGroup[]): string {
  return groups.reduce((result, [event, group]) => {
    const hooks = hooksOf(result, name);
    const listed = hooks[event];
    const index = Array.isArray(listed) ? listed.findIndex((each) => isDeepStrictEqual(each, group)) : -1;
    if (!Array.isArray(listed) || index === -1) return result;
    if (listed.length > 1) return edited(result, ['hooks', event], listed.toSpliced(index, 1));
    return edited(result, Object.keys(hooks).length > 1 ? ['hooks', event] : ['hooks'], undefined);
  }, text);
}

function hooksOf(text: string, name: string): Table {
  const errors: ParseError[] = [];
  const settings: unknown = parse(text.replace(/^\ufeff/, ' '), errors, { allowTrailingComma: true });
  const [first] = errors;
  if (first) {
    const { line } = new LineIndex(text).locate(name, first.offset, first.offset);
    throw new UserError(`${name}:${line}: invalid JSON (${printParseErrorCode(first.error)}). Nothing was changed.`);
  }
  const hooks = isTable(settings) ? (settings.hooks ?? {}) : undefined;
  if (!isTable(hooks)) throw new UserError(`${name} and its \`hooks\` must be objects. Nothing was changed.`);
  return hooks;
}

function edited(text: string, keyPath: JSONPath, value: unknown): string {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = { insertSpaces: !indent.startsWith('\t'), tabSize: indent.length };
  return applyEdits(text, modify(text, keyPath, value, { formattingOptions }));
}
