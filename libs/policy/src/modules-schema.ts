import { MODES } from '@ultrarust/core';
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

/** The words that the naming rules go by. A layer that sets one of these lists replaces it, as in modum. */
export const NAMING_LISTS = [
  'generic-nouns',
  'catch-all-modules',
  'weak-modules',
  'organizational-modules',
  'namespace-preserving-modules',
] as const;

const CATCH_ALL_MODULES = ['common', 'misc', 'helpers', 'helper', 'types', 'util', 'utils'];

export const modules = z.strictObject(
  {
    layers: z.array(layer, 'must be a list of tables, or `{ replace = [...] }`'),
    'max-file-lines': count,
    'max-impl-lines': count,
    'impl-scope': oneOf(['file', 'module', 'crate']),
    style: oneOf(['free', 'barrel']),
    domains: list,
    'used-dependencies': list,
    // Only layers have it: a resolved policy holds the levels that it stands for, under `rules`.
    mode: oneOf(MODES).optional(),
    'generic-nouns': list,
    'catch-all-modules': list,
    'weak-modules': list,
    'organizational-modules': list,
    'namespace-preserving-modules': list,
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
    'generic-nouns': ['Id', 'Repository', 'Service', 'Error', 'Command', 'Request', 'Response'],
    'catch-all-modules': [...CATCH_ALL_MODULES],
    'weak-modules': [...CATCH_ALL_MODULES, 'storage', 'transport', 'infra'],
    'organizational-modules': ['error', 'errors'],
    'namespace-preserving-modules': [
      'auth',
      'command',
      'components',
      'email',
      'error',
      'http',
      'page',
      'partials',
      'policy',
      'query',
      'repo',
      'store',
      'storage',
      'transport',
      'infra',
    ],
  };
}
