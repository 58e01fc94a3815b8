import * as z from 'zod';
import { packAlias, pathInPack } from './packs/source-schema';

const A_TABLE = 'must be a table';
const AN_ENTRY = 'must be `{ source = { plugin = "ALIAS", file = "PATH" } }`';

const hookEntry = z.strictObject(
  { source: z.strictObject({ plugin: packAlias, file: pathInPack }, AN_ENTRY) },
  AN_ENTRY,
);

/** A file or folder in one of the workspace's packs. `packFile` finds it. */
export type HookEntry = z.infer<typeof hookEntry>;

/** The provider whose bundles go to every agent that has none of the same name. */
export const DEFAULT_PROVIDER = '_default';

/** Names end up in paths. */
export const HOOK_NAME = /^\w[\w.-]*$/;

const byName = <Value extends z.ZodType>(value: Value) =>
  z.record(
    z.string().regex(HOOK_NAME),
    value,
    'must be a table whose keys have only letters, digits, `.`, `-` and `_`',
  );

/** `git` is by the hook's name; `agent.plugins` is by provider, then by the bundle's name. */
export const hook = z.strictObject(
  { git: byName(hookEntry), agent: z.strictObject({ plugins: byName(byName(hookEntry)) }, A_TABLE) },
  A_TABLE,
);

export const hookLayer = hook.extend({ agent: hook.shape.agent.partial() }).partial();
