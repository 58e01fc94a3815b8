import { getOrSet, groupBy } from '@ultrarust/core';
import { type Module, type MountedFile, type Node, type Resolution, rootOf, useLeaves } from '@ultrarust/syntax';
import { type Declaration, levelFor, OUTSIDE, type Scope } from './declarations';

/** A name in a module: an item, a module, or one leaf of a `use`. A glob has the name `*`. */
export interface Binding {
  name: string;
  declaration: Declaration;
  /** For an import. */
  path?: string[];
}

/** The globs that bring a name into a module, outermost first, and then its binding, unless a macro makes that. */
export type Chain = Binding[];

export interface Step {
  modules: Module[];
  name: string;
}

/**
 * Which declarations stand between a path and its definition. The resolver gives only the definition,
 * but every module, re-export and glob on the way must be visible too.
 */
export class Names {
  private readonly tables = new Map<Module, Map<string, Binding[]>>();
  private readonly leaves = new Map<Declaration, Binding[]>();
  private readonly targets = new Map<Binding, Resolution[]>();
  private readonly chains = new Map<Module, Map<string, Chain[]>>();
  private readonly offers = new Map<Module, Set<string>>();

  constructor(declarations: Declaration[]) {
    const named = declarations.filter(({ holder }) => !holder);
    for (const [module, own] of groupBy(named, (declaration) => declaration.module)) {
      // What a block declares would hide what the module gets from a glob.
      const bindings = own
        .flatMap((declaration) => this.bindingsOf(declaration))
        .filter(({ name, declaration }) => name === '*' || !isInBlock(declaration.node));
      this.tables.set(
        module,
        groupBy(bindings, ({ name }) => name),
      );
    }
  }

  bindingsOf(declaration: Declaration): Binding[] {
    return getOrSet(this.leaves, declaration, () =>
      declaration.kind === 'import'
        ? useLeaves(declaration.node.child('argument')).map(({ name, path }) => ({ name, path, declaration }))
        : [{ name: declaration.name, declaration }],
    );
  }

  /** The ways in which `module` may have `name`, in any namespace and `cfg`, as far as `from` can see them today. */
  lookUp(module: Module, name: string, from: Scope): Chain[] {
    const all = getOrSet(
      getOrSet(this.chains, module, () => new Map()),
      name,
      () => this.search(module, name, [module]),
    );
    const visible = all.filter((chain) => chain.every(({ declaration }) => isVisible(declaration, from)));
    const certain = visible.filter((chain) => chain.at(-1)?.name === name);
    return certain.length > 0 ? certain : visible;
  }

  /** The module in which each name of a path is looked up, up to the first name that is no module. */
  stepsOf(path: string[], mounted: MountedFile, at: Node): Step[] {
    const here = mounted.moduleAt(at);
    // In the 2015 edition an import starts at the crate's root.
    const starts = here.target.edition === '2015' ? [here, rootOf(here)] : [here];
    const steps = [{ modules: starts, name: path[0] ?? '' }];
    for (const [index, name] of path.slice(1).entries()) {
      const modules = modulesAmong(mounted.resolveAny(path.slice(0, index + 1), at));
      if (modules.length > 0) steps.push({ modules, name });
      else if (path[index] !== '') break;
    }
    return steps;
  }

  /** Where an import finds what it imports. */
  lastStepOf({ path = [], declaration }: Binding): Step | undefined {
    return this.stepsOf(path, declaration.mounted, declaration.node).at(-1);
  }

  /** The module's public globs of an enum's variants. */
  variantGlobsOf(module: Module): Chain[] {
    return this.own(module, '*')
      .filter(
        (glob) => isVisible(glob.declaration, OUTSIDE) && this.targetsOf(glob).some(({ kind }) => kind === 'item'),
      )
      .map((glob) => [glob]);
  }

  /** Every name that the module declares, imports, or may get from a glob. */
  namesIn(module: Module): Set<string> {
    return getOrSet(this.offers, module, () => {
      const modules = new Set([module]);
      for (const each of modules)
        for (const glob of this.own(each, '*'))
          if (isVisible(glob.declaration, module))
            for (const source of modulesAmong(this.targetsOf(glob))) modules.add(source);
      const names = new Set([...modules].flatMap((each) => [...(this.tables.get(each)?.keys() ?? [])]));
      names.delete('*');
      return names;
    });
  }

  targetsOf(binding: Binding): Resolution[] {
    const { name, path = ['self', name], declaration } = binding;
    return getOrSet(this.targets, binding, () => declaration.mounted.resolveAny(path, declaration.node));
  }

  private own(module: Module, name: string): Binding[] {
    return this.tables.get(module)?.get(name) ?? [];
  }

  /** `importers` are the modules whose globs have led here. */
  private search(module: Module, name: string, importers: Module[]): Chain[] {
    const own = this.own(module, name).map((binding) => [binding]);
    const globbed = this.own(module, '*')
      .filter(({ declaration }) => importers.every((importer) => isVisible(declaration, importer)))
      .flatMap((glob) =>
        this.targetsOf(glob).flatMap((source): Chain[] => {
          if (source.kind === 'item') return (source.item.variants?.includes(name) ?? true) ? [[glob]] : [];
          if (source.kind !== 'module') return [[glob]];
          if (importers.includes(source.module)) return [];
          const inner = this.namesIn(source.module).has(name) || this.own(source.module, '*').length > 0;
          const chains = inner ? this.search(source.module, name, [...importers, source.module]) : [];
          const hasMacros = source.module.parts.some(({ scope }) => scope.calls.length > 0);
          return [...chains.map((chain) => [glob, ...chain]), ...(hasMacros ? [[glob]] : [])];
        }),
      );
    return [...own, ...globbed];
  }
}

export function isVisible({ module, written }: Declaration, from: Scope): boolean {
  return levelFor(module, from) <= written;
}

export function modulesAmong(found: Resolution[]): Module[] {
  return found.flatMap((each) => (each.kind === 'module' ? [each.module] : []));
}

function isInBlock(node: Node): boolean {
  return node.enclosing('block', 'mod_item')?.kind === 'block';
}
