import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Crate, Target } from '@ultrarust/cargo';
import { UserError } from '@ultrarust/core';
import { type Presence, rarerOf } from '../parse/attributes';
import { BODY_SYNTAX } from '../parse/known-macros';
import type { Module } from './module';
import {
  childFolder,
  fileExists,
  inlinePlaces,
  type ModuleFile,
  ownsItsFolder,
  type Place,
  searchesFor,
} from './module-files';
import { filesNamedByArguments, filesOfKnownMacro } from './mounting-macros';
import type { FileReference, MacroCall, MacroDefinition, ModuleDeclaration, Scope } from './outline';
import type { SourceFile } from './source-file';

/** A target's modules in every `cfg` at once. */
export interface ModuleTree {
  root: Module;
  mounts: Mount[];
  unresolved: UnresolvedModule[];
  /** Files that the target reads as data, whether or not they exist. Absolute. */
  reads: string[];
  /** Files that it would mount if they existed. */
  absent: string[];
  /** Why some of its source could not be read. */
  errors: string[];
}

export interface Mount {
  file: SourceFile;
  module: Module;
  presence: Presence;
  /** Set if nothing is known to mount the file, but this call may. */
  assumedFrom?: Assumption;
}

export interface Assumption {
  /** As it is called, such as `tools::mount!`. */
  macro: string;
  file: SourceFile;
  call: MacroCall;
  /** Why the call is suspected, as a clause: `its arguments name the file`. */
  because: string;
}

/** A `mod x;` with no file, or with two. */
export interface UnresolvedModule {
  file: SourceFile;
  declaration: ModuleDeclaration;
  problem: 'missing' | 'ambiguous';
  candidates: string[];
}

/** Where a scope is being added. */
interface Site {
  module: Module;
  /** The file whose text it is: for an expansion, that of the macro's definition. */
  file: SourceFile;
  place: Place;
  presence: Presence;
  /** False where a `mod` that is written may never take effect. */
  certain: boolean;
  /** The files and macros that led here, which must not lead to themselves. */
  trail: readonly (string | MacroDefinition)[];
}

export function buildModuleTree(crate: Crate, target: Target, load: (path: string) => SourceFile): ModuleTree {
  return new TreeBuilder(crate, target, load).build();
}

class TreeBuilder {
  private readonly tree: ModuleTree;
  private readonly macros = new Map<string, { definition: MacroDefinition; file: SourceFile }[]>();
  private calls: { call: MacroCall; site: Site }[] = [];

  constructor(
    private readonly crate: Crate,
    private readonly target: Target,
    private readonly load: (path: string) => SourceFile,
  ) {
    const presence = ['test', 'bench', 'example'].includes(target.kind) ? 'test' : 'always';
    const root = this.newModule(target.name.replaceAll('-', '_'), undefined, presence);
    this.tree = { root, mounts: [], unresolved: [], reads: [], absent: [], errors: [] };
  }

  build(): ModuleTree {
    const { root } = this.tree;
    this.mount(ownsItsFolder(this.target.path), { module: root, presence: root.presence, trail: [] });
    // Calls wait until the plain modules are in, since a macro may be defined in any of them.
    const unexplained: typeof this.calls = [];
    while (this.calls.length > 0 || unexplained.length > 0) {
      for (const { call, site } of this.calls.splice(0)) if (!this.expand(call, site)) unexplained.push({ call, site });
      if (this.calls.length > 0) continue;
      for (const { call, site } of unexplained.splice(0)) this.mountNamedFiles(call, site);
    }
    const unresolved = this.tree.unresolved.filter(({ declaration }) =>
      declaration.within.every(({ macro }) => this.keepsItems(macro)),
    );
    return { ...this.tree, unresolved };
  }

  private mount(
    { path, place }: ModuleFile,
    at: Pick<Site, 'module' | 'presence' | 'trail'>,
    assumedFrom?: Assumption,
  ): void {
    let file: SourceFile;
    try {
      file = this.load(path);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.tree.errors.push(error.message);
      this.tree.absent.push(path);
      return;
    }
    const identity = realpathSync(path);
    if (at.trail.includes(identity)) return;
    const presence = rarerOf(at.presence, file.outline.presence);
    if (at.module.parts.length === 0) at.module.presence = presence;
    this.tree.mounts.push({ file, module: at.module, presence, assumedFrom });
    for (const reference of file.outline.reads) this.tree.reads.push(this.pathOf(reference, file));
    this.addScope(file.outline.scope, {
      module: at.module,
      file,
      place,
      presence,
      certain: true,
      trail: [...at.trail, identity],
    });
  }

  private addScope(scope: Scope, site: Site): void {
    const { module, file } = site;
    module.parts.push({ file, scope });
    for (const definition of scope.macros)
      this.macros.set(definition.name, [...(this.macros.get(definition.name) ?? []), { definition, file }]);
    for (const declaration of scope.modules) this.declare(declaration, site);
    for (const call of scope.calls)
      this.calls.push({ call, site: { ...site, presence: rarerOf(site.presence, call.presence) } });
    for (const include of scope.includes) {
      const path = this.pathOf(include, file);
      const presence = rarerOf(site.presence, include.presence);
      const into = include.inBlock ? { ...this.newModule('', module, presence), isBlock: true } : module;
      // A file that is absent may be one that a build script writes.
      if (fileExists(path)) this.mount(ownsItsFolder(path), { module: into, presence, trail: site.trail });
      else this.tree.absent.push(path);
    }
  }

  private declare(declaration: ModuleDeclaration, site: Site): void {
    const presence = rarerOf(site.presence, declaration.presence);
    const child = (): Module => {
      const module = this.addChild(declaration.name, site.module, presence);
      return Object.assign(module, {
        visibility: declaration.visibility,
        declaration: { file: site.file, item: declaration },
      });
    };
    const { body } = declaration;
    if (body) {
      const places = inlinePlaces(declaration, site.place);
      const certain = site.certain && places.length === 1 && declaration.within.length === 0;
      for (const place of places) this.addScope(body, { ...site, module: child(), place, presence, certain });
      return;
    }
    // In `wrap!(name { mod x; })` the macro may put the declaration into a module of that name.
    const wrapped = { dir: join(childFolder(site.place), ...declaration.within.flatMap(({ words }) => words)) };
    const isWrapped = wrapped.dir !== childFolder(site.place) && existsSync(wrapped.dir);
    for (const { candidates, required } of [site.place, ...(isWrapped ? [wrapped] : [])].flatMap((place) =>
      searchesFor(declaration, place),
    )) {
      const found = candidates.filter(({ path }) => fileExists(path));
      for (const moduleFile of found) this.mount(moduleFile, { module: child(), presence, trail: site.trail });
      this.tree.absent.push(...candidates.filter((each) => !found.includes(each)).map(({ path }) => path));
      if (found.length === 1 || (found.length === 0 && !required) || presence === 'never' || !site.certain) continue;
      const problem = found.length === 0 ? 'missing' : 'ambiguous';
      this.tree.unresolved.push({
        file: site.file,
        declaration,
        problem,
        candidates: candidates.map(({ path }) => path),
      });
    }
  }

  /** Adds what the call is known to declare. Returns whether that is all that it can mount. */
  private expand(call: MacroCall, site: Site): boolean {
    const known = filesOfKnownMacro({ call, file: site.file.path, place: site.place, packageDir: this.crate.dir });
    for (const file of known ?? []) this.mountUndeclared(file, site);
    if (known) return true;

    const definitions = this.macros.get(call.path.at(-1) ?? '') ?? [];
    for (const { definition, file } of definitions.filter(({ definition }) => !site.trail.includes(definition))) {
      const certain = site.certain && definitions.length === 1 && definition.rules.length === 1;
      const inside = { ...site, file, certain, trail: [...site.trail, definition] };
      // A scope that is in the module already has nothing more to give it.
      for (const scope of definition.rules)
        if (!site.module.parts.some((part) => part.scope === scope)) this.addScope(scope, inside);
    }
    const passesOn = ({ rules }: MacroDefinition): boolean => rules.some((scope) => scope.calls.length > 0);
    return definitions.length > 0 && !definitions.some(({ definition }) => definition.mayMount || passesOn(definition));
  }

  private mountNamedFiles(call: MacroCall, site: Site): void {
    for (const file of filesNamedByArguments({
      call,
      file: site.file.path,
      place: site.place,
      packageDir: this.crate.dir,
    })) {
      const isRoot = this.crate.targets.some(({ path }) => path === file.path);
      if (!isRoot)
        this.mountUndeclared(file, site, {
          macro: `${call.path.join('::')}!`,
          file: site.file,
          call,
          because: 'its arguments name the file',
        });
    }
  }

  private mountUndeclared(file: ModuleFile & { name: string }, site: Site, assumedFrom?: Assumption): void {
    if (this.tree.mounts.some((mount) => mount.file.path === file.path)) return;
    this.mount(file, { ...site, module: this.addChild(file.name, site.module, site.presence) }, assumedFrom);
  }

  /** Whether a macro is sure to expand to the items that it is given. */
  private keepsItems(name: string): boolean {
    return (
      BODY_SYNTAX.get(name) === 'cfg-branches' ||
      (this.macros.get(name)?.every(({ definition }) => definition.takesItems && !definition.mayMount) ?? false)
    );
  }

  private pathOf({ path, fromPackage }: FileReference, from: SourceFile): string {
    return resolve(fromPackage ? this.crate.dir : dirname(from.path), path);
  }

  private addChild(name: string, parent: Module, presence: Presence): Module {
    const module = this.newModule(name, parent, presence);
    parent.children.push(module);
    return module;
  }

  private newModule(name: string, parent: Module | undefined, presence: Presence): Module {
    const { crate, target } = this;
    return {
      name,
      crate,
      target,
      parent,
      presence,
      children: [],
      parts: [],
      declaration: undefined,
      visibility: 'public',
      isBlock: false,
    };
  }
}
