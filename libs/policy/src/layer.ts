import { dirname, posix, resolve } from 'node:path';
import { isTable, type KeyPath, type Table, type TomlFile } from '@ultrarust/cargo';
import { dashed, didYouMean, escapeGlob, UserError } from '@ultrarust/core';
import { readCustomRules } from './custom-rules';
import { DEFAULT_PROVIDER } from './hook-schema';
import type { RuleLookup } from './rule-names';
import { canonicalTopKey, GLOB_KEYS, keysAt, layerSchema, PATH_KEYS, VARIABLE_PREFIX } from './schema';

/** Where a value was written. */
export type Origin = { file: TomlFile; keyPath: KeyPath } | { flag: string };

/** One `key = value` of a layer, checked, and with its key in the canonical spelling. */
export interface Assignment {
  path: string[];
  value: unknown;
  /** For a list: whether it replaces the earlier layers' entries instead of extending them. */
  replaces: boolean;
  /** One for a scalar; one per entry for a list. */
  origins: Origin[];
  /** Of the key itself, which an empty list has too. */
  written?: Origin;
}

export interface LayerSource {
  file: TomlFile;
  /** The table that holds the settings. */
  keyPath: KeyPath;
  /** The folder that its globs start from, relative to the workspace's root. */
  base: string;
}

/** Checks a layer and lists what it sets. All its faults are reported together, each with its line. */
export function readLayer({ file, keyPath, base }: LayerSource, lookupRule: RuleLookup): Assignment[] {
  const assignments: Assignment[] = [];
  const written = new Map<string, KeyPath>();
  const problems: { line: number; message: string }[] = [];
  const complain = (at: KeyPath, problem: string): void => {
    problems.push({ line: file.locate(at).line, message: file.error(at, problem).message });
  };

  function canonicalKey(parent: string[], key: string, at: KeyPath): string | undefined {
    if (parent[0] === 'hook' && key === DEFAULT_PROVIDER) return key;
    if (parent[0] !== 'rules') return parent.length === 0 ? canonicalTopKey(key) : dashed(key);
    const found = lookupRule(key);
    if ('name' in found) return found.name;
    complain(at, `unknown rule \`${key}\`.${didYouMean(key, found.nearest ? [found.nearest] : [])}`);
    return undefined;
  }

  /** Returns the table with canonical keys and without `replace` wrappers, as the schema expects it. */
  function normalise(table: Table, parent: string[], parentAt: KeyPath): Table {
    const entries: [string, unknown][] = [];
    for (const [key, raw] of Object.entries(table)) {
      const at = [...parentAt, key];
      if (parent.join('.') === 'rules' && key === 'custom') {
        assignments.push(readCustomRules({ file, keyPath: at }, lookupRule, complain));
        continue;
      }
      const name = canonicalKey(parent, key, at);
      if (name === undefined) continue;
      const path = [...parent, name];
      const earlier = written.get(path.join('.'));
      if (earlier) complain(at, `\`${key}\` repeats \`${earlier.at(-1)}\`. Keep one of them.`);
      written.set(path.join('.'), at);

      const replaces = isTable(raw) && Object.keys(raw).length === 1 && Array.isArray(raw.replace);
      const value = replaces ? raw.replace : raw;
      // The values under [rules] and [clippy] are not ours to take apart.
      if (isTable(value) && parent[0] !== 'rules' && parent[0] !== 'clippy') {
        entries.push([name, normalise(value, path, at)]);
        continue;
      }
      const places = Array.isArray(value)
        ? value.map((_, index) => [...at, ...(replaces ? ['replace'] : []), index])
        : [at];
      const origins = places.map((place) => ({ file, keyPath: place }));
      assignments.push({ path, value, replaces, origins, written: { file, keyPath: at } });
      entries.push([name, value]);
    }
    return Object.fromEntries(entries);
  }

  const checked = layerSchema.safeParse(normalise(file.table(keyPath) ?? {}, [], keyPath));
  for (const issue of checked.error?.issues ?? []) {
    const firstIndex = issue.path.findIndex((part) => typeof part === 'number');
    const path = (firstIndex === -1 ? issue.path : issue.path.slice(0, firstIndex)).map(String);
    const key = path.join('.');
    // An entry of a list has a line of its own, and so have its keys if it is a table.
    const [index, ...inEntry] = issue.path.slice(path.length);
    const entry = assignments.find((each) => each.path.join('.') === key)?.origins[Number(index)];
    const entryAt = entry && 'keyPath' in entry ? [...entry.keyPath, ...inEntry.map(String)] : undefined;
    if (issue.code === 'unrecognized_keys') {
      for (const unknown of issue.keys) {
        const at = entryAt ? [...entryAt, unknown] : (written.get([...path, unknown].join('.')) ?? keyPath);
        complain(at, `unknown key \`${[...path, at.at(-1)].join('.')}\`.${didYouMean(unknown, keysAt(issue.path))}`);
      }
      continue;
    }
    const within = inEntry.length > 0 ? `\`${inEntry.join('.')}\` in ` : '';
    const subject = firstIndex === -1 ? `\`${key}\`` : `${within}an entry of \`${key}\``;
    const at = entryAt ?? written.get(key) ?? keyPath;
    const given = file.get(at);
    const hint =
      issue.code === 'invalid_value' && typeof given === 'string' ? didYouMean(given, issue.values.map(String)) : '';
    complain(at, `${subject} ${issue.message}.${hint}`);
  }
  problems.sort((a, b) => a.line - b.line);
  if (problems.length > 0) throw new UserError(problems.map(({ message }) => message).join('\n'));
  return assignments.map((assignment) => anchor(assignment, file, base));
}

/** With the file and line, unless a flag gave the value. */
export function errorAt(origin: Origin | undefined, message: string): UserError {
  return origin && 'file' in origin ? origin.file.error(origin.keyPath, message) : new UserError(message);
}

/** Rewrites globs and paths so that they mean the same wherever they were written. */
function anchor(assignment: Assignment, file: TomlFile, base: string): Assignment {
  const { path, value } = assignment;
  if (PATH_KEYS.includes(path.join('.'))) {
    const absolute = (written: unknown): string => resolve(dirname(file.path), String(written));
    return { ...assignment, value: Array.isArray(value) ? value.map(absolute) : absolute(value) };
  }
  if (!GLOB_KEYS.includes(path.join('.')) || !Array.isArray(value)) return assignment;
  const globs = value.map((glob: string, index) => {
    const origin = assignment.origins[index];
    if (glob.startsWith('!') && origin && 'file' in origin) {
      throw file.error(
        origin.keyPath,
        `a glob in \`${path.join('.')}\` cannot start with \`!\`. List what it should match.`,
      );
    }
    if (path[0] === 'inputs' && glob.startsWith(VARIABLE_PREFIX)) return glob;
    return posix.join(escapeGlob(base), glob).replace(/(.)\/$/, '$1');
  });
  return { ...assignment, value: globs };
}
