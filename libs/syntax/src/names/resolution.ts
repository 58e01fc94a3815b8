import type { Node } from '../parse/node';
import type { Module } from '../tree/module';
import type { Item } from '../tree/outline';
import type { SourceFile } from '../tree/source-file';

/** What a path names. Under different `cfg`s, one path can name several things. */
export type Resolution =
  /** A variable or parameter; `binding` is its name in the pattern that declares it, or the `self` parameter's. */
  | { kind: 'local'; binding: Node }
  /** A generic parameter, and what follows it in the path. */
  | { kind: 'generic'; parameter: Node; rest: string[] }
  | { kind: 'module'; module: Module }
  | ItemResolution
  /**
   * Something in a crate whose source is not read, such as `std::cell::RefCell::new`. The path starts
   * with the package's name (with `_`), or `std` for `core` and `alloc` too. A primitive type is its
   * bare name. `viaGlob` marks a guess: the name is not declared, and a glob import may supply it.
   */
  | { kind: 'external'; path: string; viaGlob: boolean }
  /** Declared nowhere that can be seen. `inWorkspace` if it is in a known module, and so made by a macro. */
  | { kind: 'unknown'; path: string; inWorkspace: boolean };

/** An item of the workspace, and what follows it in the path: a variant or an associated item. */
export interface ItemResolution {
  kind: 'item';
  item: Item;
  module: Module;
  file: SourceFile;
  rest: string[];
}

export function external(path: string, viaGlob = false): Resolution {
  return { kind: 'external', path, viaGlob };
}

export function isGuess(resolution: Resolution): boolean {
  return resolution.kind === 'external' && resolution.viaGlob;
}

export function distinct(resolutions: Resolution[]): Resolution[] {
  if (resolutions.length < 2) return resolutions;
  const identity = (found: Resolution): unknown =>
    found.kind === 'item'
      ? found.item
      : found.kind === 'module'
        ? found.module
        : 'path' in found
          ? `${isGuess(found)} ${found.path}`
          : found;
  return [...new Map(resolutions.map((found) => [identity(found), found])).values()];
}
