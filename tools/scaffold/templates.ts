import type { Stage } from '@ultrarust/core';

export interface Names {
  /** As the policy spells it: `no_panics`. */
  rule: string;
  constant: string;
  camel: string;
}

interface Template {
  /** The file that lists the stage's rules, from the lib's `src`, and the list's name. */
  list: { file: string; name: string };
  exported(names: Names): string;
  source(names: Names): string;
  test(names: Names): string;
}

const RUST_EXAMPLES = { bad: "'pub fn bad() {}'", good: "'pub fn good() {}'" };
const MESSAGES = "message: 'TODO: what is wrong here.',\nfix: 'TODO: what to do about it.',";
const IS_FAULTY = 'function isFaulty(_node: Node): boolean {\n// TODO: write the rule.\nreturn false;\n}';

/** Each gives a rule that is wired up to report, but whose test for a fault is still to be written. */
export const TEMPLATES: Record<Stage, Template> = {
  lint: {
    list: { file: 'source-lints.ts', name: 'RULES' },
    exported: ({ constant }) => constant,
    source: ({ rule, constant }) => `
      import type { Node } from '@ultrarust/syntax';
      import type { SourceRule } from '../source-rule';

      export const ${constant}: SourceRule = {
        meta: ${meta(rule, 'lint', 'ultrarust', RUST_EXAMPLES)},
        kinds: ['function_item'],

        visit(node, { report }) {
          if (!isFaulty(node)) return;
          report(node, {
            ${MESSAGES}
          });
        },
      };

      ${IS_FAULTY}`,
    test: ({ rule }) => markedTest(rule, './rules.support', '//~ high'),
  },

  security: {
    list: { file: 'rules/index.ts', name: 'RULES' },
    exported: ({ camel }) => camel,
    source: ({ rule, camel }) => `
      import type { Node } from '@ultrarust/syntax';
      import { type Report, type SecurityRule, securityMeta } from '../rule';

      export const ${camel}: SecurityRule = {
        meta: securityMeta({
          name: '${rule}',
          severity: 'high',
          // TODO: the number of the weakness in the CWE list.
          cwe: 710,
          ${description(RUST_EXAMPLES)}
        }),
        // TODO: for a rule about data flow, start from \`crate.hits\`, as sql-injection.ts does.
        check(crate) {
          return crate.files.flatMap((mounted) =>
            mounted.file.tree.root.children.filter(isFaulty).map((node): Report => ({
              mounted, node, at: node, confidence: 'high',
              ${MESSAGES}
            })),
          );
        },
      };

      ${IS_FAULTY}`,
    test: ({ rule }) => markedTest(rule, '../security.support', '//~ high'),
  },

  modules: {
    list: { file: 'check.ts', name: 'RULES' },
    exported: ({ constant }) => constant,
    source: ({ rule, constant }) => `
      import { draftOf } from '@ultrarust/core';
      import type { Node } from '@ultrarust/syntax';
      import type { ModuleRule } from '../module-rule';
      import { writtenFiles } from '../structure/written-code';

      export const ${constant}: ModuleRule = {
        meta: ${meta(rule, 'modules', 'modules', RUST_EXAMPLES)},

        check(subject) {
          return writtenFiles(subject).flatMap(({ file }) =>
            file.tree.root.children.filter(isFaulty).map((node) =>
              draftOf(${constant}.meta, file.locate(node), {
                ${MESSAGES}
              }),
            ),
          );
        },
      };

      ${IS_FAULTY}`,
    test: ({ rule }) => markedTest(rule, '../modules.support', '//~'),
  },

  'supply-chain': {
    list: { file: 'rules/index.ts', name: 'CHECKS' },
    exported: ({ camel }) => camel,
    source: ({ rule, constant, camel }) => `
      import type { RuleMeta } from '@ultrarust/core';
      import { dependencyFinding } from '../dependency-finding';
      import type { Package } from '../package-graph';
      import type { Check } from './check';

      const ${constant}: RuleMeta = ${meta(rule, 'supply-chain', 'cargo-deny', {
        bad: `{ 'Cargo.toml': '[dependencies]\\nexample-bytes = "1"' }`,
        good: `{ 'Cargo.toml': '[dependencies]\\nexample-bytes = "2"' }`,
      })};

      export const ${camel}: Check = {
        rules: [${constant}],
        run({ closure, output }) {
          for (const pkg of closure.packages.filter(isFaulty)) {
            output.findings.push(dependencyFinding(${constant}, closure, pkg, {
              ${MESSAGES}
            }));
          }
        },
      };

      function isFaulty(_pkg: Package): boolean {
        // TODO: write the rule.
        return false;
      }`,
    test: ({ rule }) => `
      import { manifest } from '@ultrarust/testing';
      import { expect, test } from 'vitest';
      import { check, project, useRegistry } from '../stage.support';

      test('reports the line that brings the dependency in', async () => {
        await useRegistry([{ spec: 'example-bytes@1.0.0' }]);
        const { app } = await check(project({ 'Cargo.toml': manifest('app', '[dependencies]\\nexample-bytes = "1"') }));
        expect(app.errors).toEqual([]);
        expect(app.findings.map(({ rule, line }) => [rule, line])).toEqual([['${rule}', 7]]);
      });`,
  },
};

function meta(rule: string, stage: Stage, source: string, examples: typeof RUST_EXAMPLES): string {
  return `{
    name: '${rule}',
    stage: '${stage}',
    source: '${source}',
    severity: 'medium',
    levels: { strict: 'deny', recommended: 'warn' },
    ${description(examples)}
  }`;
}

function description({ bad, good }: typeof RUST_EXAMPLES): string {
  return `summary: 'TODO: one sentence on what the rule finds.',
    docs: {
      why: 'TODO: why it matters.',
      instead: 'TODO: what to do instead.',
      bad: ${bad},
      good: ${good},
    },`;
}

function markedTest(rule: string, support: string, marker: string): string {
  return `
    import { test } from 'vitest';
    import { expectMarked } from '${support}';

    test('reports the marked lines, and no others', () => {
      expectMarked('${rule}', \`\n    pub fn bad() {} ${marker}\n    pub fn good() {}\`);
    });`;
}
