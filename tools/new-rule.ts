// Starts a rule: npm run new-rule -- STAGE NAME
import { fileURLToPath } from 'node:url';
import { STAGES, UserError } from '@ultrarust/core';
import { RULES } from '@ultrarust/pipeline';
import { scaffoldRule } from './scaffold/scaffold';

try {
  const [stage, name, ...rest] = process.argv.slice(2);
  if (stage === undefined || name === undefined || rest.length > 0)
    throw new UserError(`Usage: npm run new-rule -- STAGE NAME, where STAGE is one of ${STAGES.join(', ')}.`);
  const root = fileURLToPath(new URL('..', import.meta.url));
  const [source, test, list] = scaffoldRule(
    root,
    stage,
    name,
    RULES.map((rule) => rule.name),
  );
  console.log(`Wrote ${source} and its test, and listed the rule in ${list}. Next:
  1. Fill in each TODO, and the examples.
  2. npx vitest run ${test}
  3. npm run generate`);
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = 2;
}
