import * as z from 'zod';
import { count, flag, list, oneOf, text } from './value-schemas';

const selector = z
  .string('must be a string')
  .regex(
    /^(tag:[^:\s].*|[\p{L}\p{N}_*-]+(::[\p{L}\p{N}_*]+)*)$/u,
    'must be "tag:NAME", a crate\'s name or a path such as "app::db"; `*` stands for any text',
  );
const selectors = z.array(selector, 'must be a list of strings');

const layer = z
  .strictObject(
    {
      from: selector,
      only: selectors.optional(),
      deny: selectors.optional(),
      reason: text.optional(),
      tests: flag.optional(),
    },
    'must be a table with `from`, and `only` or `deny`',
  )
  .refine(({ only, deny }) => only !== undefined || deny !== undefined, 'needs `only` or `deny`');

export const modules = z.strictObject(
  {
    layers: z.array(layer, 'must be a list of tables, or `{ replace = [...] }`'),
    'max-file-lines': count,
    'max-impl-lines': count,
    'impl-scope': oneOf(['file', 'module', 'crate']),
    style: oneOf(['free', 'barrel']),
    domains: list,
    'used-dependencies': list,
  },
  'must be a table',
);

export function defaultModules(): z.infer<typeof modules> {
  return {
    layers: [],
    'max-file-lines': 1000,
    'max-impl-lines': 500,
    'impl-scope': 'module',
    style: 'free',
    domains: [],
    'used-dependencies': [],
  };
}
