import { isTable, type Table } from '@ultrarust/cargo';
import type { Level, RuleMeta } from '@ultrarust/core';
import { describeOrigin, levelOf, type Origin, type Policy } from '@ultrarust/policy';
import { printableLine } from './terminal';

const COMMENT_COLUMN = 44;
const TOOL_FILES = 'deny.toml or audit.toml';

/** A resolved policy as TOML, with a comment on each value that says where it came from. */
export function renderPolicy(policy: Policy, rules: readonly RuleMeta[], toolLevels: Record<string, Level>): string {
  const levels = Object.fromEntries(rules.map((rule) => [rule.name, levelOf(policy, rule)]));
  const { 'custom-rules': custom, ...written } = policy.settings;
  const settings: Table = {
    ...written,
    rules: { ...levels, ...toolLevels, ...written.rules, ...(custom.length > 0 && { custom }) },
  };
  const fromTools = Object.keys(toolLevels).map((rule): [string, Origin[]] => [
    `rules.${rule}`,
    [{ flag: TOOL_FILES }],
  ]);
  const origins = new Map([...fromTools, ...policy.origins]);
  origins.set('rules.custom', origins.get('custom-rules') ?? []);
  return `${tableLines({ ...policy, origins }, settings, [])
    .map(printableLine)
    .join('\n')}\n`;
}

function tableLines(policy: Policy, table: Table, path: string[]): string[] {
  const entries = Object.entries(table).filter(([, value]) => value !== undefined);
  const isSection = (entry: [string, unknown]): entry is [string, Table] =>
    isTable(entry[1]) && !policy.origins.has([...path, entry[0]].join('.'));
  const values = entries
    .filter((entry) => !isSection(entry))
    .flatMap(([key, value]) => valueLines(policy, [...path, key], value));
  const sections = entries.filter(isSection).flatMap(([key, value]) => tableLines(policy, value, [...path, key]));
  const header = path.length > 0 && values.length > 0 ? ['', `[${path.map(keyText).join('.')}]`] : [];
  return [...header, ...values, ...sections];
}

function valueLines(policy: Policy, path: string[], value: unknown): string[] {
  const origins = policy.origins.get(path.join('.'));
  const key = keyText(path.at(-1) ?? '');
  const fallback = origins ? 'replaced' : path[0] === 'profile' ? 'default' : `${policy.settings.profile} profile`;
  const commented = (text: string, index: number): string => {
    const origin = origins?.[index];
    return `${text.padEnd(COMMENT_COLUMN - 1)} # ${origin ? describeOrigin(origin) : fallback}`;
  };
  // Read back as a plain list, it would extend what a stage has below the policy.
  const [open, close] = policy.replaced.has(path.join('.')) ? ['{ replace = ', ' }'] : ['', ''];
  if (!Array.isArray(value) || value.length === 0) return [commented(`${key} = ${open}${valueText(value)}${close}`, 0)];
  const entries = value.map((entry, index) => commented(`  ${valueText(entry)},`, index));
  return [`${key} = ${open}[`, ...entries, `]${close}`];
}

function keyText(key: string): string {
  return /^[\w-]+$/.test(key) ? key : JSON.stringify(key);
}

function valueText(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(valueText).join(', ')}]`;
  if (value instanceof Date) return value.toISOString();
  if (!isTable(value)) return typeof value === 'string' ? JSON.stringify(value) : String(value);
  return `{ ${Object.entries(value)
    .map(([key, inner]) => `${keyText(key)} = ${valueText(inner)}`)
    .join(', ')} }`;
}
