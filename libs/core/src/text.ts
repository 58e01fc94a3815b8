import { createHash } from 'node:crypto';
import { closest } from 'fastest-levenshtein';

/** An order that is the same in every locale, for output that must be the same on every machine. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? noun : nouns}`;
}

export function nearest(name: string, candidates: readonly string[]): string | undefined {
  return candidates.length > 0 ? closest(name.toLowerCase(), candidates) : undefined;
}

/** A sentence to append to an error, with its leading space; empty if there is nothing to suggest. */
export function didYouMean(name: string, candidates: readonly string[]): string {
  const best = nearest(name, candidates);
  return best === undefined ? '' : ` Did you mean \`${best}\`?`;
}

/** As Rust code spells the name of a package or a lint. */
export function underscored(name: string): string {
  return name.replaceAll('-', '_');
}

/** As a manifest or a policy spells a name. */
export function dashed(name: string): string {
  return name.replaceAll('_', '-');
}

export function sha256(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}
