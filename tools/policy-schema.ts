import { LEVELS, type RuleMeta } from '@ultrarust/core';
import * as z from 'zod';
import { customRules } from '../libs/policy/src/custom-schema';
import type { RuleCatalog } from '../libs/policy/src/rule-names';
import { defaultSettings, KEY_ALIASES, layerSchema } from '../libs/policy/src/schema';
import { DESCRIPTIONS } from './policy-descriptions';

type Schema = z.core.JSONSchema.JSONSchema;

/** The JSON Schema of `ultrarust.toml`: zod's, widened by the spellings that a layer is read with. */
export function policySchema({ rules, compilerLints }: RuleCatalog): Schema {
  const root = fromZod(layerSchema);
  root.properties = { ...root.properties, rules: { type: 'object', properties: { custom: fromZod(customRules) } } };
  const described = new Set<string>();
  adapt(root, { path: [], pointer: '#', defaults: defaultSettings('strict'), isInList: false }, described);
  const stale = Object.keys(DESCRIPTIONS).filter((key) => !described.has(key));
  if (stale.length > 0)
    throw new Error(`tools/policy-descriptions.ts describes keys that are gone: ${stale.join(', ')}`);

  const aliases = Object.entries(KEY_ALIASES).map(([alias, key]) => [
    spellings([alias]),
    { $ref: `#/properties/${key}` },
  ]);
  root.patternProperties = { ...root.patternProperties, ...Object.fromEntries(aliases) };
  root.properties.rules = rulesTable(root.properties.rules as Schema, rules, compilerLints);
  return { $schema: 'http://json-schema.org/draft-07/schema#', title: 'UltraRust policy', ...root };
}

function fromZod(schema: z.ZodType): Schema {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, { target: 'draft-7', io: 'input', unrepresentable: 'any' });
  return rest;
}

interface Place {
  path: string[];
  pointer: string;
  defaults: unknown;
  /** The entries of a list are read as they are written. */
  isInList: boolean;
}

function adapt(schema: Schema, { path, pointer, defaults, isInList }: Place, described: Set<string>): void {
  const key = path.join('.');
  if (DESCRIPTIONS[key] && !described.has(key)) schema.description = DESCRIPTIONS[key];
  described.add(key);
  if (schema.maximum === Number.MAX_SAFE_INTEGER) delete schema.maximum;
  // Validators differ on whether a pattern knows Unicode's classes.
  if (schema.pattern?.includes('\\p{')) delete schema.pattern;
  if (defaults !== undefined && typeof defaults !== 'object') schema.default = defaults;

  for (const [name, inner] of Object.entries(schema.properties ?? {})) {
    const at = `${pointer}/properties/${name}`;
    const own = (defaults as Record<string, unknown> | undefined)?.[name];
    adapt(inner as Schema, { path: [...path, name], pointer: at, defaults: own, isInList }, described);
    if (!isInList && name.includes('-'))
      schema.patternProperties = { ...schema.patternProperties, [spellings([name])]: { $ref: at } };
  }
  if (schema.type !== 'array') return;
  adapt(schema.items as Schema, { path, pointer: `${pointer}/items`, defaults: undefined, isInList: true }, described);
  if (isInList) return;
  // `items` binds only a list, and the other keywords only a table.
  Object.assign(schema, {
    type: ['array', 'object'],
    properties: { replace: { type: 'array', items: { $ref: `${pointer}/items` } } },
    required: ['replace'],
    additionalProperties: false,
  });
}

function rulesTable(table: Schema, rules: readonly RuleMeta[], compilerLints: readonly string[]): Schema {
  const level: Schema = { enum: [...LEVELS] };
  const ofRustc = compilerLints.filter((name) => !name.startsWith('clippy::'));
  return {
    ...table,
    properties: {
      ...table.properties,
      ...Object.fromEntries(rules.map(({ name, summary }) => [name, { description: summary, ...level }])),
    },
    patternProperties: {
      [spellings([...rules.map(({ name }) => name), ...ofRustc])]: level,
      // A newer toolchain has lints that the catalog lacks.
      '^(clippy|rustc)::[\\w-]+$': level,
      '/': { description: 'A custom rule.', ...level },
    },
    additionalProperties: false,
  };
}

function spellings(names: string[]): string {
  return `^(${names.map((name) => name.replace(/[-_]/g, '[-_]')).join('|')})$`;
}
