import { type Node, walk } from '@ultrarust/syntax';
import type { SourceRule } from '../source-rule';

export const PUBLIC_API_LIFETIMES: SourceRule = {
  meta: {
    name: 'public_api_lifetimes',
    stage: 'lint',
    source: 'ultrarust',
    severity: 'medium',
    levels: { strict: 'deny', recommended: 'allow' },
    summary: 'A public function that takes a reference and returns one with an elided lifetime.',
    docs: {
      why: 'What a result borrows from is part of a public contract. Elision leaves the reader to work it out.',
      instead: 'Name the lifetime.',
      bad: `
        pub fn trimmed(text: &str) -> &str {
            text.trim()
        }`,
      good: `
        pub fn trimmed<'a>(text: &'a str) -> &'a str {
            text.trim()
        }`,
    },
  },
  kinds: ['function_item', 'function_signature_item'],

  visit(node, { report }) {
    const [name, returned] = [node.child('name'), node.child('return_type')];
    const owner = node.parent?.parent;
    if (!name || !returned || !isPublic(owner?.kind === 'trait_item' ? owner : node)) return;
    if (referencesIn(node.child('parameters')).length === 0 || !referencesIn(returned).some(isElided)) return;
    report(name, {
      message: `\`${name.text}\` is public and returns a reference without saying what it borrows from.`,
      fix: `Name the lifetime on the parameter and on the result, as in \`fn ${name.text}<'a>(…: &'a T) -> &'a U\`.`,
    });
  },
};

function isPublic(item: Node): boolean {
  return item.childOfKind('visibility_modifier')?.text === 'pub';
}

function isElided(reference: Node): boolean {
  return (reference.childOfKind('lifetime')?.text ?? "'_") === "'_";
}

function referencesIn(root: Node | undefined): Node[] {
  const references: Node[] = [];
  if (!root) return references;
  walk(root, (node) => {
    if (node.kind === 'reference_type' || (node.kind === 'self_parameter' && node.text.startsWith('&')))
      references.push(node);
    // The references in `Fn(&str) -> &str` have lifetimes of their own.
    return node.kind !== 'function_type';
  });
  return references;
}
