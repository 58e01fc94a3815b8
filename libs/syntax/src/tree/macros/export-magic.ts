import type { Expander, Line } from './expansion';

/** `x!(m)`, `xp!(m)` and `xt!(m)`: a private module and a glob import of it. */
export function moduleWithGlob(visibility: string, cfg?: string): Expander {
  return ({ tokens: [name, ...rest] }) =>
    name?.kind === 'word' && rest.length === 0
      ? [
          { kind: 'mod', name: name.text, visibility: '', cfg },
          { kind: 'use', tree: `${name.text}::*`, visibility, cfg },
        ]
      : undefined;
}

/** `ix!()` */
export function expandCrateImports(): Line[] {
  return ['crate::imports::*', 'crate::*'].map((tree) => ({ kind: 'use', tree, visibility: '' }));
}
