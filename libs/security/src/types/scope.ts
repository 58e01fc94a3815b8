import { getOrSet } from '@ultrarust/core';
import type { MountedFile, Node, Resolution, Sources } from '@ultrarust/syntax';
import { ASSUMED_PATHS } from '../tables/assumed-paths';
import type { Definition, Type } from './type';

/** What a path names, apart from variables. */
export interface Named {
  /** Full paths outside the workspace. */
  paths: string[];
  /** Whether `paths` only says what glob imports might supply. */
  isGuess: boolean;
  /** An item of the workspace. `rest` is what follows it in the path. */
  item?: Definition;
  generic?: Node;
  rest: string[];
}

const scopes = new WeakMap<MountedFile, Map<Node, Scope>>();

/**
 * Resolves the paths in one item or block. They are all resolved from one node near its top,
 * so the cost does not grow with the depth of an expression, and each path is resolved once.
 */
export class Scope {
  /** The types that have been read in it. */
  readonly types = new Map<Node, Type>();
  private readonly named = new Map<string, Named>();

  private constructor(
    readonly mounted: MountedFile,
    readonly sources: Sources,
    readonly holder: Node,
  ) {}

  static inside(holder: Node, mounted: MountedFile, sources: Sources): Scope {
    const known = getOrSet(scopes, mounted, () => new Map<Node, Scope>());
    return getOrSet(known, holder, () => new Scope(mounted, sources, holder));
  }

  /** The scope of another item or block in the same file. */
  of(holder: Node): Scope {
    return Scope.inside(holder, this.mounted, this.sources);
  }

  resolve(path: readonly string[], namespace: 'type' | 'value' | 'macro'): Named {
    const key = `${namespace} ${path.join('::')}`;
    return getOrSet(this.named, key, () => this.read(path, namespace));
  }

  private read(path: readonly string[], namespace: 'type' | 'value' | 'macro'): Named {
    const found = this.mounted.resolvePath(path, namespace, this.holder.children[0] ?? this.holder);
    // A glob import could supply its own `Some` or `String`, but hardly ever does.
    const isStandard = found.some(
      (resolution) => resolution.kind === 'external' && /^(std::|\w+$)/.test(resolution.path) && !resolution.viaGlob,
    );
    const external = found
      .filter((resolution) => resolution.kind === 'external')
      .filter(({ viaGlob }) => !(viaGlob && isStandard));
    const named: Named = {
      paths: external.map((resolution) => resolution.path),
      isGuess: external.every(({ viaGlob }) => viaGlob),
      rest: [],
    };
    const own = found.find((resolution) => resolution.kind === 'item' || resolution.kind === 'generic');
    if (own?.kind === 'generic') return { ...named, generic: own.parameter, rest: own.rest };
    const definition = own && this.sources.definitionOf(own);
    if (own && definition) {
      const { node, mounted } = definition;
      return { ...named, item: { node, scope: Scope.inside(node, mounted, this.sources) }, rest: own.rest };
    }
    const assumed = ASSUMED_PATHS.get(path[0] ?? '');
    if (assumed === undefined || !found.every((resolution) => isUndeclared(resolution, path))) return named;
    return { paths: [[assumed, ...path.slice(1)].join('::'), ...named.paths], isGuess: false, rest: [] };
  }
}

function isUndeclared(resolution: Resolution, path: readonly string[]): boolean {
  if (resolution.kind === 'unknown') return !resolution.inWorkspace;
  if (resolution.kind !== 'external') return false;
  return resolution.viaGlob ? resolution.path.includes('::prelude::') : resolution.path === path.join('::');
}
