import type { Confidence } from '@ultrarust/core';
import { type Node, type Span, type SyntaxTree, stringValue, walk } from '@ultrarust/syntax';
import { secrecyOf, wordsOf } from '../tables/secret-names';
import type { Secret } from './secret';
import { entropyOf, isPlaceholder, isTemplate, isVariableName, looksGenerated } from './shapes';
import { isCipherKey, namesOf, wholeOf } from './uses';

const SHORTEST_KEY = 8;
/** In bytes. A longer array is a table, as the `SECRET` of a fast hash is. */
const LONGEST_KEY = 64;
const LABEL_WORDS =
  /^(x|http|api|auth|authorization|proxy|access|refresh|client|id|csrf|xsrf|bearer|basic|header|token|key|www|authenticate)$/;
const URN = /^urn:(?!uuid:)[a-z\d-]+:[\w:.-]+$/;
const EXTENSION_HEADER = /^x(-[a-z\d]{1,12})+-(token|key|secret|password)$/i;

/** The literals that their use gives away: they get a secret's name, or are a cipher's key. Digests are listed apart. */
export function secretsByUse(tree: SyntaxTree): { secrets: Secret[]; digests: Set<number> } {
  const literals: Node[] = [];
  const keyNames = new Set<string>();
  walk(tree.root, (node) => {
    if (node.kind === 'string_literal' || isByteArray(node)) literals.push(node);
    else if (
      node.kind === 'identifier' &&
      /^(arguments|reference_expression|field_expression)$/.test(node.parent?.kind ?? '')
    ) {
      if (node.parent?.kind !== 'field_expression' || node.field === 'value') {
        if (isCipherKey(wholeOf(node))) keyNames.add(variableKey(node.text, node));
      }
    }
  });

  const secrets: Secret[] = [];
  const digests = new Set<number>();
  for (const literal of literals) {
    const whole = wholeOf(literal);
    const names = [...namesOf(whole), ...jsonKeyOf(literal, tree.text)];
    if (names.some((name) => /hash|digest|checksum|sha\d|integrity|fingerprint|public/i.test(name)))
      digests.add(literal.start);
    const isKey =
      isCipherKey(whole) ||
      (isFixedVariable(whole.parent) && names.some((name) => keyNames.has(variableKey(name, whole.parent))));
    const secret = isKey ? keySecret(literal) : namedSecret(literal, names);
    if (secret) secrets.push(secret);
  }
  return { secrets, digests };
}

/** The part of a string literal between its quotes. */
export function contentOf({ start, text }: Span & { text: string }): Span {
  return { start: start + text.indexOf('"') + 1, end: start + text.lastIndexOf('"') };
}

function keySecret(literal: Node): Secret | undefined {
  const { start, end } = literal.kind === 'string_literal' ? contentOf(literal) : literal;
  return end > start ? { start, end, what: 'A cryptographic key', confidence: 'high' } : undefined;
}

function namedSecret(literal: Node, names: string[]): Secret | undefined {
  for (const name of names) {
    const secrecy = secrecyOf(name);
    if (secrecy === undefined || /(hash|digest|header|input)$/i.test(name)) continue;
    const what = `The value of \`${name}\``;
    if (literal.kind !== 'string_literal') {
      const { length } = literal.children;
      const isFilled =
        length >= SHORTEST_KEY && length <= LONGEST_KEY && new Set(literal.children.map(({ text }) => text)).size > 2;
      if (isFilled && secrecy === 'credential')
        return { start: literal.start, end: literal.end, what, confidence: 'high' };
      continue;
    }
    const value = stringValue(literal.text);
    const confidence = secrecy === 'credential' ? judgeCredential(value, name) : judgeAmbiguous(value, name);
    if (confidence) return { ...contentOf(literal), what, confidence };
  }
  return undefined;
}

function judgeCredential(value: string, name: string): Confidence | undefined {
  if (value.length < 4 || isTemplate(value) || isVariableName(value) || isLabel(value, name)) return undefined;
  if (/^(\.{0,2}\/|~\/|--?[a-z]|\w+:\/\/)|^[\w./-]+\.[a-z]{2,4}$|[:=]$/.test(value) && !looksGenerated(value))
    return undefined;
  if (/\s/.test(value)) return isPassphrase(value, name) ? 'high' : undefined;
  if (isPlaceholder(value)) return 'low';
  // One plain word is as likely the name of a kind of token as it is a token.
  return /^[A-Za-z]{1,11}$/.test(value) && !/pass|secret/i.test(name) ? 'medium' : 'high';
}

function judgeAmbiguous(value: string, name: string): Confidence | undefined {
  const last = wordsOf(name).at(-1) ?? '';
  const isPassword = /^(pass|pwd|pw)$/.test(last) && /^\S{6,}$/.test(value) && /\d/.test(value) && !value.includes('/');
  const isToken = /^(token|key)$/.test(last) && value.length >= 16 && looksGenerated(value) && entropyOf(value) > 3;
  if (!isPassword && !isToken) return undefined;
  return isPlaceholder(value) ? 'low' : last === 'key' ? 'medium' : 'high';
}

/** Whether the value is what the secret is called, in a header, a form or a table. */
function isLabel(value: string, name: string): boolean {
  if (URN.test(value) || EXTENSION_HEADER.test(value)) return true;
  if (!/^[A-Za-z_ .:-]+$/.test(value)) return false;
  const [words, own] = [wordsOf(value), wordsOf(name)];
  return (
    words[0] === 'x' ||
    words.join('') === own.join('') ||
    words.every((word) => own.includes(word) || LABEL_WORDS.test(word))
  );
}

function isPassphrase(value: string, name: string): boolean {
  const isSentence = /\b(the|an?|is|to|for|your|of|not|enter|must|password|passphrase|secret)\b/.test(value);
  return (
    /pass(word|phrase)$/i.test(name) &&
    !/prompt|err|invalid|wrong|missing|msg/i.test(name) &&
    /^[a-z\d]+( [a-z\d]+){2,}$/.test(value) &&
    !isSentence
  );
}

/** The `password` of `json!({ "password": "…" })`. */
function jsonKeyOf({ start, parent }: Node, text: string): string[] {
  if (parent?.kind !== 'macro_invocation') return [];
  return (
    text
      .slice(Math.max(0, start - 60), start)
      .match(/"([\w-]+)"\s*:\s*$/)
      ?.slice(1) ?? []
  );
}

function isByteArray({ kind, children }: Node): boolean {
  return (
    kind === 'array_expression' && children.length > 1 && children.every((item) => item.kind === 'integer_literal')
  );
}

/** A `let mut` may be a buffer that is filled later. */
function isFixedVariable(declaration: Node | undefined): boolean {
  return (
    /^(let_declaration|const_item|static_item)$/.test(declaration?.kind ?? '') &&
    !declaration?.childOfKind('mutable_specifier')
  );
}

/** Without name resolution, a variable is known by its function, and a constant by its name alone. */
function variableKey(name: string, at: Node | undefined): string {
  return /^[A-Z]/.test(name) ? name : `${at?.enclosing('function_item')?.start} ${name}`;
}
