import { readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { isTable, tryGit } from '@ultrarust/cargo';
import { compareText } from '@ultrarust/core';
import type { Changes } from '@ultrarust/pipeline';
import { parse } from 'smol-toml';

const SETTINGS_FILES: [pattern: RegExp, what: string][] = [
  [/(^|\/)ultrarust-baseline\.jsonl$/, 'the baseline'],
  [/(^|\/)ultrarust\.lock$/, 'the pack lockfile'],
  [/(^|\/)(ultrarust|linthis)[\w-]*\.toml$/, 'the policy'],
  [/(^|\/)(\.?(clippy|deny)\.toml|\.cargo\/(config|(config|audit|deny)\.toml))$/, 'a settings file of the checks'],
  [/^\.\w+\/(hooks\/ultrarust\.sh|settings\.json)$/, "a file of the agent's hooks"],
];

const POLICY_TABLES = [
  ['lints'],
  ['workspace', 'lints'],
  ['workspace', 'exclude'],
  ...['workspace', 'package'].flatMap((table) =>
    ['ultrarust', 'ultrarusty', 'modum'].map((name) => [table, 'metadata', name]),
  ),
];

const SUPPRESSION =
  /ultrarust\s*:\s*allow\s*\([^)]*\)|#!?\[\s*(?:cfg_attr\s*\([^\]]*?)?\b(?:allow|expect)\s*\([^)"]*\)?/g;

/**
 * The changes since the commit `base` that can hide a finding without mending it, one line for each.
 * `policyFiles` are further paths that settings were read from, such as those of a pack in the repository.
 */
export async function silencingIn(
  { top, paths }: Changes,
  base: string | undefined,
  policyFiles: string[],
): Promise<string[]> {
  const before = async (path: string): Promise<string> => {
    const run = base === undefined ? undefined : await tryGit(top, ['cat-file', 'blob', `${base}:${path}`]);
    return run?.exitCode === 0 ? run.stdout : '';
  };
  const now = (path: string): string =>
    statSync(join(top, path), { throwIfNoEntry: false })?.isFile() ? readFileSync(join(top, path), 'utf8') : '';

  const settings: string[] = [];
  const suppressions: string[] = [];
  for (const path of paths.toSorted(compareText)) {
    const what = SETTINGS_FILES.find(([pattern]) => pattern.test(path))?.[1];
    if (posix.basename(path) === 'Cargo.toml') {
      const [earlier, later] = [tablesOf(await before(path)), tablesOf(now(path))];
      const altered = POLICY_TABLES.filter((_keys, index) => !isDeepStrictEqual(earlier[index], later[index]));
      settings.push(...altered.map((keys) => `${path}: \`${keys.join('.')}\` changed`));
    } else if (what !== undefined || policyFiles.includes(path)) {
      settings.push(`${path}: ${what ?? 'the policy'} changed`);
    } else if (path.endsWith('.rs')) {
      const found = suppressionsOf(now(path));
      const known = found.length === 0 ? [] : suppressionsOf(await before(path)).map(({ text }) => text);
      for (const { text, line } of found) {
        if (known.includes(text)) known.splice(known.indexOf(text), 1);
        else suppressions.push(`${path}:${line}: added \`${text}\``);
      }
    }
  }
  return [...settings, ...suppressions];
}

function suppressionsOf(source: string): { text: string; line: number }[] {
  return [...source.matchAll(SUPPRESSION)].map((match) => ({
    text: match[0].replace(/\s+/g, ' ').replace(/^#!?\[/, ''),
    line: source.slice(0, match.index).split('\n').length,
  }));
}

/** A manifest that does not parse has none; the check reports that. */
function tablesOf(manifest: string): unknown[] {
  try {
    const root = parse(manifest);
    return POLICY_TABLES.map((keys) =>
      keys.reduce<unknown>((value, key) => (isTable(value) ? value[key] : undefined), root),
    );
  } catch {
    return [];
  }
}
