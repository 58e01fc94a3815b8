import { dashed, LEVELS, PROFILES, type Profile } from '@ultrarust/core';
import * as z from 'zod';
import type { CustomRule } from './custom-schema';
import { hook, hookLayer } from './hook-schema';
import { mods } from './mods-schema';
import { defaultModules, modules } from './modules-schema';
import { plugins } from './packs/source-schema';
import { defaultSupplyChain, supplyChain, supplyChainLayer } from './supply-chain-schema';
import { count, flag, list, oneOf } from './value-schemas';

const itemPath = z
  .string('must be a string')
  .regex(/^(\w+(::\w+)+|\.\w+)$/, 'must be a full path such as "my_crate::Type::method", or ".method"');
const flowKind = oneOf(['sql', 'shell', 'path', 'size']);
const tables = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.array(z.strictObject(shape, 'must be a table with a `path`'), 'must be a list of tables, or `{ replace = [...] }`');
const security = z.strictObject(
  {
    sources: tables({ path: itemPath }),
    sinks: tables({ path: itemPath, kind: flowKind, argument: count.optional() }),
    guards: tables({ path: itemPath, kind: flowKind.optional() }),
  },
  'must be a table',
);

const settings = z.strictObject({
  profile: oneOf(PROFILES),
  'max-complexity': count,
  'max-function-lines': count,
  'max-parameters': count,
  'max-generic-depth': count,
  'max-nesting': count,
  'geiger-unsafe-threshold': count,
  'geiger-transitive-threshold': count,
  'security-checks': flag,
  'supply-chain-checks': flag,
  'module-checks': flag,
  exclude: list,
  include: list,
  tags: list,
  inputs: list,
  locked: list,
  features: list,
  'all-features': flag,
  'no-default-features': flag,
  rules: z.record(z.string(), oneOf(LEVELS), 'must be a table'),
  clippy: z.record(z.string(), z.unknown(), 'must be a table'),
  'supply-chain': supplyChain,
  security,
  modules,
  mods,
  plugins,
  hook,
});

/**
 * Every setting, with a value. Globs are relative to the workspace's root, whichever layer wrote
 * them, and `advisory-db` is absolute. `rules` holds only the levels that a layer set.
 */
export type Settings = z.infer<typeof settings> & {
  /** Written as `[[rules.custom]]`. */
  'custom-rules': CustomRule[];
};

/** What one layer may say. */
export const layerSchema = settings
  .extend({
    security: security.partial(),
    modules: modules.partial(),
    mods: mods.partial(),
    plugins: plugins.partial(),
    hook: hookLayer,
    'supply-chain': supplyChainLayer,
  })
  .partial();

export const KEY_ALIASES: Record<string, keyof Settings> = { 'max-generic-params': 'max-generic-depth' };
export const GLOB_KEYS: readonly string[] = ['exclude', 'include', 'inputs', 'mods.folders'];
/** An entry of `inputs` that starts with this names an environment variable. */
export const VARIABLE_PREFIX = 'env:';
export const PATH_KEYS: readonly string[] = ['supply-chain.advisory-db', 'supply-chain.extra-advisory-dbs'];

export function defaultSettings(profile: Profile): Settings {
  return {
    profile,
    'max-complexity': 12,
    'max-function-lines': 80,
    'max-parameters': 5,
    'max-generic-depth': 4,
    'max-nesting': 4,
    'geiger-unsafe-threshold': 0,
    'geiger-transitive-threshold': 50,
    'security-checks': true,
    'supply-chain-checks': true,
    'module-checks': true,
    exclude: [],
    include: [],
    tags: [],
    inputs: [],
    locked: [],
    features: [],
    'all-features': false,
    'no-default-features': false,
    rules: {},
    'custom-rules': [],
    clippy: {},
    security: { sources: [], sinks: [], guards: [] },
    'supply-chain': defaultSupplyChain(),
    modules: defaultModules(),
    mods: { folders: [] },
    plugins: { sources: [] },
    hook: { git: {}, agent: { plugins: {} } },
  };
}

/** The keys that the table at `path` accepts. */
export function keysAt(path: readonly PropertyKey[]): string[] {
  let schema: unknown = settings;
  for (const key of path) {
    if (schema instanceof z.ZodArray) schema = schema.element;
    else if (schema instanceof z.ZodObject) schema = schema.shape[String(key)];
    if (schema instanceof z.ZodOptional) schema = schema.unwrap();
  }
  return schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
}

/** A key of the top table, as `Settings` spells it. */
export function canonicalTopKey(written: string): string {
  const key = dashed(written);
  return Object.entries(KEY_ALIASES).find(([alias]) => alias === key)?.[1] ?? key;
}
