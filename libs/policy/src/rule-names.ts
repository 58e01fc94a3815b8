import { nearest, type RuleMeta, underscored } from '@ultrarust/core';
import { distance } from 'fastest-levenshtein';

/** The names that `[rules]` may hold. The stages own them, so they are handed down to this lib. */
export interface RuleCatalog {
  rules: readonly RuleMeta[];
  /** Lints and lint groups of rustc and Clippy, with `_`, and with `clippy::` before Clippy's. */
  compilerLints: readonly string[];
}

export type RuleLookup = (written: string) => { name: string; isCustom?: boolean } | { nearest: string | undefined };

const TYPO_DISTANCE = 2;

export function ruleLookup({ rules, compilerLints }: RuleCatalog, customCodes: string[] = []): RuleLookup {
  const builtIn = new Set([...compilerLints, ...rules.map((rule) => rule.name)]);
  // Of two spellings, the later in this list stands: a built-in's, or else the one defined first.
  const names = [...customCodes.toReversed(), ...builtIn];
  const bySpelling = new Map(names.map((name) => [underscored(name), name]));
  return (written) => {
    const spelling = underscored(written);
    const bare = spelling.replace(/^rustc::/, '');
    const known = bySpelling.get(bare);
    if (known !== undefined) return builtIn.has(known) ? { name: known } : { name: known, isCustom: true };
    if (bySpelling.has(`clippy::${bare}`)) return { nearest: `clippy::${bare}` };
    const closest = nearest(bare, names);
    // A newer toolchain has lints that the catalog lacks. The lint stage checks those against the real one.
    const mayBeNewer = /^(clippy|rustc)::\w+$/.test(spelling) && distance(bare, closest ?? '') > TYPO_DISTANCE;
    return mayBeNewer ? { name: bare } : { nearest: closest };
  };
}
