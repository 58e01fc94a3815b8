import { resolve } from 'node:path';
import { readText } from '@ultrarust/cargo';
import { groupBy, LineIndex, UserError } from '@ultrarust/core';
import { secretSpans } from '@ultrarust/security';
import type { Span, SyntaxTree } from '@ultrarust/syntax';
import type { Session } from './session';

const LONGEST_START = 32;

/** A file as reports may show it. */
export interface MaskedFile {
  /** With `*` for each character of a secret, so that columns stay true. */
  text: string;
  lines: LineIndex;
  tree?: SyntaxTree;
  /** Its secrets and their longer lines: by the length of their start, then by that start. */
  secrets: Map<number, Map<string, string[]>>;
}

export function readMasked({ workspace, sources }: Session, name: string): MaskedFile {
  const path = resolve(workspace.root, name);
  try {
    const tree = name.endsWith('.toml') ? undefined : sources.file(path).tree;
    const text = tree?.text ?? readText(path, name);
    const spans = secretSpans(text, tree);
    const masked = maskSpans(text, spans);
    return {
      text: masked,
      lines: new LineIndex(masked),
      tree,
      secrets: indexOf(spans.map(({ start, end }) => text.slice(start, end))),
    };
  } catch (error) {
    // A finding can stand in a file that is gone or unreadable. It then has no snippet.
    if (error instanceof UserError) return { text: '', lines: new LineIndex(''), secrets: new Map() };
    throw error;
  }
}

function indexOf(secrets: string[]): MaskedFile['secrets'] {
  const parts = secrets.flatMap((secret) => [secret, ...secret.split(/\r?\n/).filter((line) => line.length >= 16)]);
  const byLength = groupBy([...new Set(parts)], ({ length }) => Math.min(length, LONGEST_START));
  return new Map([...byLength].map(([length, same]) => [length, groupBy(same, (part) => part.slice(0, length))]));
}

/** For what a tool said, which may quote a URL with a password or a line with a token. */
export function maskText(text: string): string {
  return maskSpans(text, secretSpans(text, undefined));
}

function maskSpans(text: string, spans: Span[]): string {
  let masked = '';
  let at = 0;
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    masked += text.slice(at, Math.max(at, start)) + text.slice(Math.max(at, start), end).replace(/[^\r\n]/gu, '*');
    at = Math.max(at, end);
  }
  return masked + text.slice(at);
}
