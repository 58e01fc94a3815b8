import type { Crate, Dependency, DependencyKind } from '@ultrarust/cargo';
import { getOrSet } from '@ultrarust/core';
import type { StageRequest } from '@ultrarust/policy';
import { type Closure, pathThrough } from '../closure';
import type { FetchedPackage } from '../metadata';
import type { Edge, Package } from '../package-graph';
import { lockedClosure, type Selection } from './selection';

type Declaration = Pick<Dependency, 'kind' | 'platform'>;

/** Crates declare a dependency for this platform to tie its version to their own. */
const NO_PLATFORM = 'cfg(any())';

/** What is built for one crate, and what for. */
export class Build {
  readonly closure: Closure;
  private readonly narrowed = new Map<string, Closure>();

  constructor(
    private readonly request: StageRequest,
    private readonly crate: Crate,
    readonly selection: Selection,
    private readonly fetched: Map<string, FetchedPackage>,
  ) {
    this.closure = this.without([]);
  }

  /** What is still built when dependencies of these kinds are left out. */
  without(kinds: DependencyKind[]): Closure {
    return this.where(kinds.join(), ({ kind }) => !kinds.includes(kind));
  }

  /** A sentence on a built package that the crate does not always ship; else undefined. */
  describeUse(pkg: Package): string | undefined {
    const limits = [this.kindOf(pkg), this.platformOf(pkg)].filter((limit) => limit !== undefined);
    return limits.length > 0 ? `\`${this.crate.name}\` has it only ${limits.join(', and only ')}.` : undefined;
  }

  private kindOf(pkg: Package): string | undefined {
    if (this.without(['dev', 'build']).reachedBy.has(pkg)) return undefined;
    return `through a ${this.without(['dev']).reachedBy.has(pkg) ? 'build' : 'dev'}-dependency`;
  }

  private platformOf(pkg: Package): string | undefined {
    if (this.where('everywhere', ({ platform }) => platform === undefined).reachedBy.has(pkg)) return undefined;
    const last = pathThrough(this.closure, this.closure.reachedBy.get(pkg))
      .map((edge) => this.declarationsOf(edge).map(({ platform }) => platform))
      .findLast((platforms) => !platforms.includes(undefined));
    return `on some platforms, such as \`${last?.[0]}\``;
  }

  private where(key: string, accepts: (declaration: Declaration) => boolean): Closure {
    const keeps = (edge: Edge): boolean => this.selection.isBuilt(edge) && this.declarationsOf(edge).some(accepts);
    return getOrSet(this.narrowed, key, () => lockedClosure(this.request, this.crate, keeps));
  }

  /** An edge whose declaration is not known counts as one that is always shipped. */
  private declarationsOf({ from, to, dependency }: Edge): Declaration[] {
    const published = this.fetched.get(from.id)?.dependencies.filter(({ name }) => name === to.name) ?? [];
    const declared: Declaration[] = dependency ? [dependency] : published;
    return declared.length > 0 ? declared.filter(({ platform }) => platform !== NO_PLATFORM) : [{ kind: 'normal' }];
  }
}
