/** What the compiler has taught the planner. A plan is made again from the same source with more of these. */
export interface Hints {
  /** By `importId`. */
  imports: Map<string, ImportVerdict>;
  /** By `importId`, public re-exports that no other crate can reach. */
  unreachable: Set<string>;
  /** Files that lack a method, and so get every import that could be a trait. */
  lackingTraits: Set<string>;
  /** By file, names that were not found there. */
  missing: Map<string, Set<string>>;
  /** Private things that are used from another module: `Item`, `Type.member`, `*.member` or `Type.*`. */
  reached: Set<string>;
}

/**
 * An import that only some builds do without is first taken for `test-only`, and if tests do without it too, for
 * `seemingly-unused`. If either breaks a build, it is `sometimes-used`.
 */
export type ImportVerdict = 'unused' | 'test-only' | 'seemingly-unused' | 'sometimes-used';

export function noHints(): Hints {
  return {
    imports: new Map(),
    unreachable: new Set(),
    lackingTraits: new Set(),
    missing: new Map(),
    reached: new Set(),
  };
}

export function importId(file: string, key: string): string {
  return `${file}\n${key}`;
}
