import { COMPILER_LINTS } from '@ultrarust/lint';
import { RULES } from '@ultrarust/pipeline';
import { renderRuleReference } from '@ultrarust/report';
import { policySchema } from './policy-schema';

const INTRODUCTION = `<!-- Written by \`npm run generate\` from each rule's metadata. Edit that, not this page. -->

# Rules

\`ultrarust explain RULE\` prints any entry of this page, and \`ultrarust rules\` lists the levels in your workspace.
[\`[rules]\`](policy.md#settings) changes a level. See also [Clippy's and rustc's lints](clippy.md) and
[custom rules](custom-rules.md).

Each example is run as a test, in a package named \`app\` with the rule turned on. Code with no path above it is
\`src/lib.rs\`. The \`example-*\` crates are made up.

`;

/** The files that are made from the code, by their paths from the repository's root. */
export function generatedFiles(): Record<string, string> {
  const schema = policySchema({ rules: RULES, compilerLints: COMPILER_LINTS });
  return {
    'docs/rules.md': INTRODUCTION + renderRuleReference(RULES),
    'docs/policy.schema.json': `${JSON.stringify(schema, null, 2)}\n`,
  };
}
