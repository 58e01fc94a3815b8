import { isTable, type Table } from '@ultrarust/cargo';
import { PROFILES } from '@ultrarust/core';
import type { Assignment, Origin } from './layer';
import { NAMING_LISTS } from './modules-schema';
import type { Policy } from './policy';
import { defaultSettings, type Settings } from './schema';

/** A setting that only one rule reads turns that rule on, or it would do nothing in silence. `[rules]` still wins. */
const IMPLIED_RULES: { rule: string; key: string; holds?: (settings: Settings) => boolean }[] = [
  { rule: 'barrel_exports', key: 'modules.style', holds: ({ modules }) => modules.style === 'barrel' },
  { rule: 'scattered_impl', key: 'modules.impl-scope' },
];

/** Later assignments win: scalars override, tables merge, lists extend. */
export function merge(assignments: Assignment[]): Policy {
  const chosen = assignments.findLast(({ path }) => path[0] === 'profile')?.value;
  const settings = defaultSettings(PROFILES.find((profile) => profile === chosen) ?? 'strict');
  const origins = new Map<string, Origin[]>();
  const replaced = new Set<string>();
  for (const assignment of assignments) {
    const key = assignment.path.join('.');
    const name = assignment.path.at(-1) ?? '';
    const table = tableAt(settings, assignment.path.slice(0, -1));
    const earlier = table[name];
    const { value, replaces } = assignment;
    const isNamingList = assignment.path[0] === 'modules' && NAMING_LISTS.some((list) => list === name);
    const extend = Array.isArray(earlier) && Array.isArray(value) && !replaces && !isNamingList;
    table[name] = extend ? [...earlier, ...value] : value;
    origins.set(key, [...((extend && origins.get(key)) || []), ...assignment.origins]);
    if (replaces) replaced.add(key);
  }
  for (const { rule, key, holds } of IMPLIED_RULES) {
    const origin = origins.get(key);
    if (!origin || holds?.(settings) === false || rule in settings.rules) continue;
    settings.rules[rule] = 'warn';
    origins.set(`rules.${rule}`, origin);
  }
  return { settings, origins, replaced, locks: [], refused: [] };
}

function tableAt(root: Table, path: string[]): Table {
  let table = root;
  for (const key of path) {
    const inner = table[key];
    const next: Table = isTable(inner) ? inner : {};
    table[key] = next;
    table = next;
  }
  return table;
}
