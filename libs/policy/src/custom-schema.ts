import * as z from 'zod';
import { flag, oneOf, text } from './value-schemas';

const A_CODE = 'must be a name such as "team/no-todo": letters, digits and `_-/.:`';
const strings = z.array(text, 'must be a list of strings');

const customRule = z
  .strictObject(
    {
      code: z.string(A_CODE).regex(/^[A-Za-z0-9][\w./:-]*$/, A_CODE),
      pattern: text.optional(),
      query: text.optional(),
      message: text,
      suggestion: text.optional(),
      severity: oneOf(['error', 'warning', 'info']).optional(),
      extensions: strings.optional(),
      languages: strings.optional(),
      enabled: flag.optional(),
    },
    'must be a table with a `code`, a `message`, and a `pattern` or a `query`',
  )
  .refine(
    ({ pattern, query }) => (pattern === undefined) !== (query === undefined),
    'needs either a `pattern` or a `query`',
  );

/** `[[rules.custom]]` */
export const customRules = z.array(customRule, 'must be a list of tables, or `{ replace = [...] }`');
export type CustomRule = z.infer<typeof customRule>;
export const CUSTOM_RULE_KEYS: readonly string[] = Object.keys(customRule.shape);
