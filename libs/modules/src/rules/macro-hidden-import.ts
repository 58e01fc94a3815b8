import { draftOf } from '@ultrarust/core';
import { type MountedFile, macroName, type Node, splitTokens, type Token } from '@ultrarust/syntax';
import type { ModuleRule, Subject } from '../module-rule';
import { nodesOfKind, writtenFiles } from '../structure/written-code';

export const MACRO_HIDDEN_IMPORT: ModuleRule = {
  meta: {
    name: 'macro_hidden_import',
    stage: 'modules',
    source: 'modules',
    severity: 'low',
    levels: { strict: 'allow', recommended: 'allow' },
    summary: 'A macro call that only expands to `use` or `mod` lines.',
    docs: {
      why: 'Readers, rustfmt and text searches cannot see the lines that the macro stands for.',
      instead: 'Write the lines out.',
      bad: `
        macro_rules! imports {
            () => {
                use std::collections::BTreeMap;
            };
        }

        imports!();`,
      good: 'use std::collections::BTreeMap;',
    },
  },

  check(subject) {
    const known = subject.source.trees.flatMap(({ expansions }) => expansions);
    const local = subject.source.files.flatMap(({ file }) => nodesOfKind(file, 'macro_definition'));
    return writtenFiles(subject).flatMap((mounted) =>
      nodesOfKind(mounted.file, 'macro_invocation').flatMap((call) => {
        const path = call.child('macro');
        if (!path || !standsAsItem(call)) return [];
        const isKnown = known.some(({ file, call: { start } }) => file === mounted.file && start === call.start);
        const rules = isKnown ? [] : definitionsOf(call, mounted, local, subject).flatMap(expansionsOf);
        if (!isKnown && !(rules.some((rule) => rule.length > 0) && rules.flat().every(isImport))) return [];
        return draftOf(MACRO_HIDDEN_IMPORT.meta, mounted.file.locate(path), {
          message: `\`${path.text}!\` only stands for \`use\` or \`mod\` lines, which readers, rustfmt and searches cannot see.`,
          fix: isKnown ? 'Write the lines out: `ultrarust mods expand`.' : 'Write the lines out in place of the call.',
        });
      }),
    );
  },
};

function standsAsItem({ parent }: Node): boolean {
  return /^(source_file|declaration_list|expression_statement|block|macro_invocation)$/.test(parent?.kind ?? '');
}

function definitionsOf(call: Node, mounted: MountedFile, local: Node[], { sources }: Subject): Node[] {
  const path = call.child('macro');
  const found = path ? mounted.resolve(path) : [];
  const resolved = found.flatMap((each) => (each.kind === 'item' ? (sources.definitionOf(each)?.node ?? []) : []));
  if (resolved.length > 0 || path?.kind !== 'identifier') return resolved;
  // A `macro_rules!` is also in scope by the order of the text, which has no path.
  return local.filter((definition) => definition.child('name')?.text === macroName(call));
}

/** The statements of each rule. */
function expansionsOf(definition: Node): Token[][][] {
  return definition.children
    .filter(({ kind }) => kind === 'macro_rule')
    .map(({ tokens }) => splitTokens(unrolled(tokens.findLast(({ kind }) => kind === 'group')?.children ?? []), ';'));
}

/** Without attributes, and with each `$(…)*` written once. */
function unrolled(tokens: readonly Token[]): Token[] {
  const isRepetition = (index: number): boolean => tokens[index]?.text === '(' && tokens[index - 1]?.text === '$';
  return tokens.flatMap((token, index) => {
    if (isRepetition(index)) return unrolled(token.children);
    const isMark = isRepetition(index + 1) || (isRepetition(index - 1) && /^[*+?]$/.test(token.text));
    const isAttribute = token.text === '#' || (token.text === '[' && tokens[index - 1]?.text === '#');
    return isMark || isAttribute ? [] : [token];
  });
}

function isImport(statement: Token[]): boolean {
  const text = statement.map((token) => token.text).join(' ');
  return /^(pub (\( )?|\$ \w+ )?(use |extern crate |mod (\$ )?[\w#]+$)/.test(text);
}
