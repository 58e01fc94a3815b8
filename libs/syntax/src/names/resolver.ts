import { LIMITS, PastLimit } from '../parse/limits';
import { type Module, modulePath, namedModuleOf, rootOf } from '../tree/module';
import type { Import, Namespace, Visibility } from '../tree/outline';
import type { ExternCrates } from './extern-crates';
import { Globs } from './globs';
import { Memo } from './memo';
import { namesOf } from './module-names';
import { PRELUDE } from './prelude';
import { distinct, external, isGuess, type Resolution } from './resolution';
import { isVisible } from './visibility';

/** Resolves paths through modules, imports, globs and crates. It knows nothing of nodes or of variables. */
export class Resolver {
  private readonly memo = new Memo<Module, Resolution>();
  private readonly globs = new Globs((module, from) => this.memo.lasting(() => this.globSources(module, from)));
  private importsFollowed = 0;

  constructor(private readonly externCrates: ExternCrates) {}

  /** What `path` names in code that stands in `scope`. Never empty. */
  resolve(scope: Module, path: readonly string[], namespace: Namespace): Resolution[] {
    const found = this.follow(scope, path, namespace, false);
    return found.length > 0 ? found : [{ kind: 'unknown', path: path.join('::'), inWorkspace: false }];
  }

  /** What `path` names in any namespace. Never empty. */
  resolveAny(scope: Module, path: readonly string[], inImport: boolean): Resolution[] {
    const namespaces: Namespace[] = ['type', 'value', 'macro'];
    const answers = namespaces.map((namespace) => this.follow(scope, path, namespace, inImport));
    // Where a name is missing from a namespace, the answer is a guess at a crate or a glob.
    for (const kinds of [['item', 'module'], ['external']]) {
      const found = answers.filter((answer) => answer.some(({ kind }) => kinds.includes(kind)));
      if (found.length > 0) return distinct(found.flat());
    }
    return [answers.flat()[0] ?? { kind: 'unknown', path: path.join('::'), inWorkspace: false }];
  }

  /** Replaces a type alias with what it stands for. */
  throughAliases(resolution: Resolution, seen: readonly object[] = []): Resolution[] {
    if (resolution.kind !== 'item' || !resolution.item.aliasOf || seen.includes(resolution.item)) return [resolution];
    const { module, item, rest, file } = resolution;
    if (seen.length >= LIMITS.imports) throw new PastLimit('imports', item.start).in(file.name, file.text);
    return this.resolve(module, item.aliasOf ?? [], 'type')
      .flatMap((aliased) => this.descend([aliased], rest, 'value', module))
      .flatMap((aliased) => this.throughAliases(aliased, [...seen, item]));
  }

  /** Appends `rest` to each of `found`, the last name in `namespace`. */
  descend(found: Resolution[], rest: readonly string[], namespace: Namespace, from: Module): Resolution[] {
    let current = found;
    for (const [index, name] of rest.entries()) {
      const wanted = index === rest.length - 1 ? namespace : 'type';
      current = distinct(current.flatMap((outer) => this.member(outer, name, wanted, from)));
    }
    return current;
  }

  private follow(scope: Module, path: readonly string[], namespace: Namespace, inImport: boolean): Resolution[] {
    const [first, second] = path;
    if (first === undefined) return [];
    const root = rootOf(scope);
    const keyword = first === 'self' || first === 'super' || first === 'crate';
    if (keyword) {
      const start: Resolution = { kind: 'module', module: first === 'crate' ? root : namedModuleOf(scope) };
      return this.descend([start], first === 'super' ? path : path.slice(1), namespace, scope);
    }
    const name = first === '' ? (second ?? '') : first;
    const rest = path.slice(first === '' ? 2 : 1);
    const wanted = rest.length > 0 ? 'type' : namespace;
    // In the 2015 edition, imports and `::a` start at the crate's root. Later, `::a` is a crate.
    const fromRoot = scope.target.edition === '2015' && (inImport || first === '');
    let start =
      first === '' && !fromRoot ? this.crate(root, name) : this.lexical(fromRoot ? root : scope, name, wanted);
    // A library may be named unlike its package, as `md5` is in `md-5`, so an undeclared name can still be a crate.
    const mayBeCrate = inImport || first === '' || (rest.length > 0 && /^[a-z]/.test(name));
    if (mayBeCrate && start.every(isGuess)) start = [external(name), ...start];
    return this.descend(start, rest, namespace, scope);
  }

  /** A bare name, in order of precedence: blocks, the module, crates, globs, the prelude. */
  private lexical(scope: Module, name: string, namespace: Namespace): Resolution[] {
    return this.memo.get(scope, `lexical ${namespace} ${name}`, () => {
      const declared = this.declared(scope, name, namespace, scope);
      if (declared.length > 0) return declared;
      // Asking for a crate first spares most imports a search through the globs, and a clash would not compile.
      const crate = namespace === 'type' && !scope.isBlock ? this.crate(rootOf(scope), name) : [];
      if (crate.length > 0) return crate;
      const globbed = this.globbed(scope, name, namespace);
      if (!globbed.every(isGuess)) return globbed;
      if (scope.isBlock && scope.parent) return [...this.lexical(scope.parent, name, namespace), ...globbed];
      const path = namespace === 'macro' ? undefined : PRELUDE.get(name);
      return path === undefined ? globbed : [external(path), ...globbed];
    });
  }

  /** The extern prelude: the manifest's dependencies, and what the root renames with `extern crate`. */
  private crate(root: Module, name: string): Resolution[] {
    const renamed =
      namesOf(root)
        .imports.get(name)
        ?.filter(({ externCrate }) => externCrate) ?? [];
    return renamed.length > 0
      ? renamed.flatMap((entry) => this.imported(root, entry, 'type'))
      : this.externCrates(root, name);
  }

  private member(outer: Resolution, name: string, namespace: Namespace, from: Module): Resolution[] {
    if (outer.kind === 'local') return [];
    if (outer.kind === 'item' || outer.kind === 'generic') return [{ ...outer, rest: [...outer.rest, name] }];
    if (outer.kind !== 'module') return [{ ...outer, path: `${outer.path}::${name}` }];
    const { module } = outer;
    if (name === 'super') return module.parent ? [{ kind: 'module', module: namedModuleOf(module.parent) }] : [];
    const found = this.memo.get(module, `member ${namespace} ${name}`, () =>
      this.exported(module, name, namespace, module),
    );
    // From another crate, a private import or item is not what the path means.
    const visible = rootOf(from) === rootOf(module) ? found : this.exported(module, name, namespace, from);
    return visible.length > 0
      ? visible
      : [{ kind: 'unknown', path: `${modulePath(module)}::${name}`, inWorkspace: true }];
  }

  private exported(module: Module, name: string, namespace: Namespace, from: Module): Resolution[] {
    const declared = this.declared(module, name, namespace, from);
    return declared.length > 0 ? declared : this.globbed(module, name, namespace, from);
  }

  /** What `module` itself declares or imports as `name`, as far as `from` may see it. */
  private declared(module: Module, name: string, namespace: Namespace, from: Module): Resolution[] {
    const { items, children, imports } = namesOf(module);
    const visible = ({ visibility }: { visibility: Visibility }): boolean => isVisible(visibility, module, from);
    const own: Resolution[] = [
      ...(items.get(name) ?? [])
        .filter(({ item }) => item.namespaces.includes(namespace) && (namespace === 'macro' || visible(item)))
        .map(({ item, file }): Resolution => ({ kind: 'item', item, file, module, rest: [] })),
      ...(namespace === 'type' ? (children.get(name) ?? []) : [])
        .filter(visible)
        .map((child): Resolution => ({ kind: 'module', module: child })),
    ];
    // Beside an item of the same name, an import is of another namespace, or else of another `cfg`.
    const rivals = (imports.get(name) ?? []).filter(
      (entry) => visible(entry) && (own.length === 0 || entry.presence !== 'always'),
    );
    return distinct([...own, ...rivals.flatMap((entry) => this.imported(module, entry, namespace))]);
  }

  private imported(module: Module, entry: Import, namespace: Namespace): Resolution[] {
    const [first = ''] = entry.path;
    if (entry.externCrate) {
      if (namespace !== 'type') return [];
      const crate: Resolution[] =
        first === 'self' ? [{ kind: 'module', module: rootOf(module) }] : this.externCrates(rootOf(module), first);
      return crate.length > 0 ? crate : [external(first)];
    }
    // `use anyhow::anyhow` brings a macro or a function, and leaves `anyhow::Error` a path into the crate.
    if (namespace === 'type' && entry.path.length > 1 && entry.name === first) return [];
    const resolve = (wanted: Namespace): Resolution[] =>
      this.memo.get(module, `import ${wanted} ${entry.name} ${entry.path.join('::')}`, () => {
        // In `use rand;` the path does not mean the import itself.
        const itself = entry.path.length === 1 && entry.name === first && module.target.edition !== '2015';
        const crate = itself && wanted === 'type' ? this.crate(rootOf(module), first) : [];
        return crate.length > 0 ? crate : this.followImport(module, entry, wanted);
      });
    const found = resolve(namespace);
    // An import of a function is no type, and must not hide a type of that name that a glob brings.
    const other = namespace === 'type' ? 'value' : 'type';
    const isUnknown = ({ kind }: Resolution): boolean => kind === 'unknown';
    return found.every(isUnknown) && entry.name !== '*' && !resolve(other).every(isUnknown) ? [] : found;
  }

  private followImport(module: Module, entry: Import, namespace: Namespace): Resolution[] {
    const file =
      this.importsFollowed >= LIMITS.imports && module.parts.find(({ scope }) => scope.imports.includes(entry))?.file;
    if (file) throw new PastLimit('imports', entry.start).in(file.name, file.text);
    this.importsFollowed++;
    try {
      return this.follow(module, entry.path, namespace, true);
    } finally {
      this.importsFollowed--;
    }
  }

  private globbed(module: Module, name: string, namespace: Namespace, from = module): Resolution[] {
    return this.globs.find(module, from, name, (source, importer) => this.declared(source, name, namespace, importer));
  }

  /** What the globs of `importer` that `from` may see import from. */
  private globSources(importer: Module, from: Module): Resolution[] {
    return (namesOf(importer).imports.get('*') ?? [])
      .filter(({ visibility }) => isVisible(visibility, importer, from))
      .flatMap((glob) => this.imported(importer, glob, 'type'))
      .flatMap((source) => this.throughAliases(source));
  }
}
