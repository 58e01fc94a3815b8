import { getOrSet, groupBy, underscored } from '@ultrarust/core';
import type { Module, SourceFile, Span } from '@ultrarust/syntax';
import type { Subject } from '../module-rule';

/** A name other than a module's or a macro's that a module offers beyond itself. */
export interface Export {
  name: string;
  /** `pub`, as against `pub(crate)` and the like. */
  isPublic: boolean;
  /** The item or the `use` that gives it this name. */
  file: SourceFile;
  span: Span;
  /** Whether that is a `use`. */
  isReexport: boolean;
  /** The modules of this crate through which it came under this name, nearest first. */
  via: Module[];
}

/** No advice on a name's path is to be had from farther off, and a long circle of globs would take cubic time. */
const MOST_RELAYS = 32;

/**
 * What the modules of one crate export. Nothing in another crate has a say, so the naming
 * findings of a crate change only with its own source.
 */
export class Surfaces {
  private readonly known = new Map<Module, Export[]>();
  private readonly byName = new Map<Export[], Map<string, Export[]>>();
  private depth = 0;

  constructor(private readonly subject: Subject) {}

  /** The modules of this crate that a `use` in `scope` means by `path`: one per `cfg` variant. */
  modulesAt(scope: Module, path: readonly string[]): Module[] {
    // To resolve a path into a dependency would parse that crate for nothing.
    const isDependency = scope.crate.dependencies.some(({ name }) => underscored(name) === path[0]);
    if (isDependency && !scope.children.some(({ name }) => name === path[0])) return [];
    return this.subject.sources
      .resolveImport(scope, path)
      .flatMap((found) => (found.kind === 'module' && found.module.crate === scope.crate ? [found.module] : []));
  }

  /** Each module is read once, so one that is first met inside a circle of re-exports lacks what closes the circle. */
  exportsOf(module: Module): Export[] {
    const known = this.known.get(module);
    if (known) return known;
    if (this.depth > MOST_RELAYS) return [];
    this.known.set(module, []);
    this.depth++;
    const exports = this.read(module).filter(({ via }) => new Set(via).size <= MOST_RELAYS);
    this.depth--;
    this.known.set(module, exports);
    return exports;
  }

  /** The export by which `surface` passes on the `name` of `origin`. */
  relayOf(surface: Module, origin: Module, name: string): Export | undefined {
    return this.exportsNamed(surface, name).find(({ via }) => via.includes(origin));
  }

  private exportsNamed(module: Module, name: string): Export[] {
    const exports = this.exportsOf(module);
    return getOrSet(this.byName, exports, () => groupBy(exports, (each) => each.name)).get(name) ?? [];
  }

  private read(module: Module): Export[] {
    const named: Export[] = [];
    const globbed: Export[] = [];
    for (const { file, scope } of module.parts) {
      for (const item of scope.items.filter(isOffered)) {
        if (item.namespaces.includes('macro') || !isName(item.name)) continue;
        named.push({
          name: item.name,
          isPublic: item.visibility === 'public',
          file,
          span: item,
          isReexport: false,
          via: [],
        });
      }
      for (const entry of scope.imports.filter(isOffered)) {
        const { name, path } = entry;
        const isPublic = entry.visibility === 'public';
        const offeredBy = (prefix: string[], only?: string): Export[] =>
          this.modulesAt(module, prefix).flatMap((origin) =>
            (only === undefined ? this.exportsOf(origin) : this.exportsNamed(origin, only)).map((each) => ({
              ...each,
              via: [origin, ...each.via],
            })),
          );
        if (name === '*') {
          for (const each of offeredBy(path)) globbed.push({ ...each, isPublic: isPublic && each.isPublic });
        } else if (isName(name) && !entry.externCrate && this.modulesAt(module, path).length === 0) {
          const same = name === path.at(-1) ? offeredBy(path.slice(0, -1), name) : [];
          named.push({ name, isPublic, file, span: entry, isReexport: true, via: same.flatMap(({ via }) => via) });
        }
      }
    }
    const shadowing = new Set(named.map(({ name }) => name));
    const unshadowed = globbed.filter(({ name }) => !shadowing.has(name));
    // Two globs often lead to one item.
    return [
      ...named,
      ...new Map(unshadowed.map((each) => [`${each.isPublic} ${each.name} ${each.file.name}`, each])).values(),
    ];
  }
}

export function isProduction({ presence }: Pick<Module, 'presence'>): boolean {
  return presence === 'always' || presence === 'sometimes';
}

/** Not a glob, a macro's metavariable, `_`, or a name that a leading `_` marks as not for people. */
export function isName(name: string): boolean {
  return /^\p{L}/u.test(name);
}

function isOffered(declared: Pick<Module, 'presence' | 'visibility'>): boolean {
  return declared.visibility !== 'private' && isProduction(declared);
}
