import { getOrSet } from '@ultrarust/core';
import type { Span, SyntaxTree } from '@ultrarust/syntax';
import { isSurer } from '../confidence';
import { contentOf, secretsByUse } from './by-name';
import { credentialsIn, passwordsIn } from './in-text';
import type { Secret } from './secret';
import { entropyOf, looksGenerated } from './shapes';

const LONGEST_PLAIN_LITERAL = 20;
const HIGHEST_PLAIN_ENTROPY = 4.5;

/** The values to mask in a file, sorted and apart from each other. `tree` is undefined if the file is not Rust. */
export function secretSpans(text: string, tree: SyntaxTree | undefined): Span[] {
  const spans: Span[] = [];
  for (const { start, end } of candidatesIn(text, tree)) {
    const last = spans.at(-1);
    if (last && start < last.end) last.end = Math.max(last.end, end);
    else spans.push({ start, end });
  }
  return spans;
}

/** Each secret of a file once. It needs no name resolution, so that every stage can afford to mask them. */
export function findSecrets(text: string, tree: SyntaxTree): Secret[] {
  const secrets: Secret[] = [];
  for (const secret of candidatesIn(text, tree)) {
    const last = secrets.at(-1);
    if (!last || secret.start >= last.end) secrets.push(secret);
    else if (isBetterReading(secret, last)) secrets[secrets.length - 1] = secret;
  }
  return secrets;
}

/** A provider's format decides, even if it says that the value is a placeholder or is public. */
function isBetterReading(secret: Secret, other: Secret): boolean {
  if (other.isProviders !== undefined || secret.isProviders !== undefined) return other.isProviders === undefined;
  return other.isByEntropy === true || isSurer(secret.confidence, other.confidence);
}

/** A file is searched once, for the rule and for the mask. */
const candidatesByTree = new WeakMap<SyntaxTree, readonly Secret[]>();

/** In source order. They may overlap. */
function candidatesIn(text: string, tree: SyntaxTree | undefined): readonly Secret[] {
  const inOrder = (secrets: Secret[]): Secret[] => secrets.sort((a, b) => a.start - b.start);
  if (!tree) return inOrder([...credentialsIn(text, 0), ...passwordsIn(text, 0)]);
  return getOrSet(candidatesByTree, tree, () => inOrder(candidatesInCode(tree)));
}

function candidatesInCode(tree: SyntaxTree): Secret[] {
  const { text } = tree;
  const { secrets, digests } = secretsByUse(tree);
  const inComments = tree.comments.flatMap(({ start, end }) => credentialsIn(text.slice(start, end), start));
  const inStrings = tree.strings.flatMap((literal): Secret[] => {
    const { start, end } = contentOf(literal);
    if (end - start < 8) return [];
    // An escape such as `\n` ends a word. Blanks of its length keep the offsets.
    const content = text.slice(start, end).replace(/\\[nrt]/g, '  ');
    const found = [...credentialsIn(content, start), ...passwordsIn(content, start)];
    if (found.length > 0 || digests.has(literal.start) || !hasHighEntropy(content)) return found;
    return [{ start, end, what: 'A random-looking value that may be a secret', confidence: 'low', isByEntropy: true }];
  });
  return [...inStrings, ...secrets, ...inComments];
}

function hasHighEntropy(value: string): boolean {
  const isDigest = /^(sha\d+[-=]|\$(argon2|2[aby]\$|scrypt|pbkdf2))/.test(value);
  return (
    value.length > LONGEST_PLAIN_LITERAL &&
    !isDigest &&
    looksGenerated(value) &&
    entropyOf(value) > HIGHEST_PLAIN_ENTROPY
  );
}
