import type { Policy } from '@ultrarust/policy';
import { sameWords, wordsOf } from './words';

/** The policy's five lists, as questions about a name. */
export interface Vocabulary {
  /** In this very spelling: the function `request` is not the noun `Request`. */
  isGeneric(name: string): boolean;
  /** In any case, as a module's name would be. */
  isCategory(name: string): boolean;
  isCatchAll(module: string): boolean;
  isWeak(module: string): boolean;
  isOrganizational(module: string): boolean;
  isPreserving(module: string): boolean;
  /** Such as `response::Response`. */
  onlyRepeats(module: string, leaf: string): boolean;
}

export function vocabularyOf({ settings: { modules } }: Policy): Vocabulary {
  const isGeneric = (name: string): boolean => modules['generic-nouns'].includes(name);
  return {
    isGeneric,
    isCategory: isAmong(modules['generic-nouns']),
    isCatchAll: isAmong(modules['catch-all-modules']),
    isWeak: isAmong(modules['weak-modules']),
    isOrganizational: isAmong(modules['organizational-modules']),
    isPreserving: isAmong(modules['namespace-preserving-modules']),
    onlyRepeats: (module, leaf) => isGeneric(leaf) && sameWords(module, leaf),
  };
}

function isAmong(names: string[]): (name: string) => boolean {
  const known = new Set(names.map(wordsOf));
  return (name) => known.has(wordsOf(name));
}
