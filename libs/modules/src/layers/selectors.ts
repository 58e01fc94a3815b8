import type { Crate } from '@ultrarust/cargo';
import { underscored } from '@ultrarust/core';
import { type Module, modulePath } from '@ultrarust/syntax';

/** A crate, or something in one, as a layer's selectors see it. */
export interface Place {
  /** The package's name with `_`, then the path within it. */
  path: string[];
  /** Other names for the path's start: its library's or binary's, and `crate` for the crate being checked. */
  aliases: string[];
  tags: readonly string[];
}

export const TAG = 'tag:';

/** Makes places as the layers of the crate `own` see them. */
export class Places {
  constructor(
    private readonly own: Crate,
    private readonly tagsOf: (crate: Crate) => readonly string[],
  ) {}

  ofCrate(crate: Crate): Place {
    const targets = crate.targets
      .filter(({ kind }) => kind === 'lib' || kind === 'bin')
      .map(({ name }) => underscored(name));
    return {
      path: [underscored(crate.name)],
      aliases: crate === this.own ? ['crate', ...targets] : targets,
      tags: this.tagsOf(crate),
    };
  }

  ofModule(module: Module, ...names: string[]): Place {
    const crate = this.ofCrate(module.crate);
    return { ...crate, path: [...crate.path, ...modulePath(module).split('::').slice(1), ...names] };
  }
}

export function externalPlace(packageName: string, path = packageName): Place {
  const [library = '', ...rest] = path.split('::');
  // `core` and `alloc` resolve to `std`, so a selector may use any of the three.
  return {
    path: [underscored(packageName), ...rest],
    aliases: library === 'std' ? ['core', 'alloc'] : [library],
    tags: [],
  };
}

/** The start of the place's path that `selector` names. A selector covers all that is in what it names. */
export function matchOf(selector: string, place: Place): string[] | undefined {
  if (selector.startsWith(TAG))
    return place.tags.some((tag) => fits(selector.slice(TAG.length), tag)) ? place.path.slice(0, 1) : undefined;
  const depth = depthOf(segmentsOf(selector), place, 0, false);
  return depth === undefined ? undefined : place.path.slice(0, Math.max(1, depth));
}

/** Whether `selector` names the place, or may name something in it. */
export function reachesInto(selector: string, place: Place): boolean {
  return selector.startsWith(TAG)
    ? matchOf(selector, place) !== undefined
    : depthOf(segmentsOf(selector), place, 0, true) !== undefined;
}

export function startsWith(path: readonly string[], start: readonly string[]): boolean {
  return start.every((name, index) => path[index] === name);
}

/** `app::db::*` and `app::db` mean the same. */
export function segmentsOf(selector: string): string[] {
  return underscored(selector)
    .replace(/(::\*+)+$/, '')
    .split('::');
}

function depthOf([pattern, ...rest]: string[], place: Place, at: number, mayGoOn: boolean): number | undefined {
  if (pattern === undefined) return at;
  const name = place.path[at];
  if (name === undefined) return mayGoOn ? at : undefined;
  if (pattern === '**') return depthOf(rest, place, at, mayGoOn) ?? depthOf([pattern, ...rest], place, at + 1, mayGoOn);
  const names = at === 0 ? [name, ...place.aliases] : [name];
  // `crate` is a keyword, so no glob stands for it.
  const isNamed = names.some((each) => (each === 'crate' ? pattern === each : fits(pattern, each)));
  return isNamed ? depthOf(rest, place, at + 1, mayGoOn) : undefined;
}

function fits(pattern: string, name: string): boolean {
  const [first = '', ...parts] = pattern.split('*');
  const last = parts.pop();
  if (last === undefined) return pattern === name;
  let at = name.startsWith(first) ? first.length : -1;
  for (const part of parts) at = at === -1 || !name.includes(part, at) ? -1 : name.indexOf(part, at) + part.length;
  return at !== -1 && name.length - last.length >= at && name.endsWith(last);
}

/** A path without the method or variant at its end. */
export function upToType(path: string): string {
  return path.replace(/(::\p{Lu}[^:]*)::.*/u, '$1');
}
