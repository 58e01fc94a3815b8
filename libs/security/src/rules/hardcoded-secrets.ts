import type { MountedFile, Node, Span } from '@ultrarust/syntax';
import { atMost } from '../confidence';
import { type Report, type SecurityRule, securityMeta } from '../rule';
import { findSecrets } from '../secrets/scan';
import type { Secret } from '../secrets/secret';
import { wordsOf } from '../tables/secret-names';

const NOT_LIVE = new Set(['revoked', 'expired', 'fake', 'dummy', 'example']);

export const hardcodedSecrets: SecurityRule = {
  meta: securityMeta({
    name: 'hardcoded_secrets',
    severity: 'critical',
    cwe: 798,
    summary: 'A credential or key is written in the source.',
    docs: {
      why: 'Everyone who can read the repository, its history or the binary has the credential.',
      instead: 'Revoke it, and read the new one from the environment or a secret store.',
      bad: `
        pub fn database_url() -> String {
            "postgres://app:k7Qw2xVt9LmZ@db.internal/app".to_owned()
        }`,
      good: `
        pub fn database_url() -> Result<String, std::env::VarError> {
            std::env::var("DATABASE_URL")
        }`,
    },
  }),
  check: ({ files }) =>
    files.flatMap((mounted) => {
      const { tree } = mounted.file;
      return findSecrets(tree.text, tree).map((secret) => report(secret, mounted, nodeAround(tree.root, secret)));
    }),
};

function report(
  { start, end, what, confidence, isProviders, isByEntropy }: Secret,
  mounted: MountedFile,
  node: Node,
): Report {
  const isDoubtful = confidence === 'low';
  return {
    mounted,
    node,
    at: { start, end },
    confidence:
      isSampleOfPattern(node) || (!isProviders && isForTests(mounted, node))
        ? atMost('medium', confidence)
        : confidence,
    severity: isByEntropy ? 'high' : 'critical',
    mattersInTests: isProviders && !isMadeUp(mounted, { start, end }),
    message: `${what} is written in the source, where everyone with the code or the binary can read it.`,
    fix: `${isDoubtful ? 'If it is a real secret, read' : 'Read'} it from the environment or a secret store at run time. Replace the value too, since it stays in the history of the repository.`,
  };
}

/** In a test, a token that counts up, or that the lines around it call dead or an example, is no real credential. */
function isMadeUp({ file }: MountedFile, { start, end }: Span): boolean {
  const { text } = file.tree;
  const before = text
    .slice(Math.max(0, start - 400), start)
    .split('\n')
    .slice(-2)
    .join(' ');
  return /12345678|abcdefgh/i.test(text.slice(start, end)) || wordsOf(before).some((word) => NOT_LIVE.has(word));
}

/** A table of patterns for secrets has a sample beside each pattern. */
function isSampleOfPattern(literal: Node): boolean {
  const row = literal.enclosing('tuple_expression', 'field_initializer_list', 'block');
  if (!row || row.kind === 'block') return false;
  return row.children.some((cell) => {
    const { kind, text } = cell.child('value') ?? cell;
    return kind === 'string_literal' && cell !== literal && /\[[^\]]*\w-\w[^\]]*\](\{\d|[+*])/.test(text);
  });
}

/** Test helpers that other crates use are behind a feature, not `cfg(test)`, and are known by their names. */
function isForTests({ file }: MountedFile, node: Node): boolean {
  const names = [file.name.split('/').at(-1), node.enclosing('function_item')?.child('name')?.text];
  return names.some((name) => /(^|_)test(s|ing)?(_|\.|$)/.test(name ?? ''));
}

/** The innermost node that holds the span. A secret in an attribute or a comment has no node of its own. */
function nodeAround(root: Node, { start }: Span): Node {
  let node = root;
  for (;;) {
    const inner = node.children.find((child) => (child.attributes[0] ?? child).start <= start && start < child.end);
    if (!inner) return node;
    node = inner;
  }
}
