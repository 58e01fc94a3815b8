import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Crate, Target } from '@ultrarust/cargo';
import { UserError, underscored } from '@ultrarust/core';
import type { ExternCrates } from '../names/extern-crates';
import { type Presence, rarerOf } from '../parse/attributes';
import { BODY_SYNTAX } from '../parse/known-macros';
import { LIMITS, PastLimit } from '../parse/limits';
import { argumentsOf } from './call-arguments';
import { scopeOfLines } from './macros/expansion-scope';
import {
  belongsToOtherTarget,
  filesNamedByArguments,
  filesOfGeneratedCode,
  filesOfListedFolder,
  type Guess,
  guessedDeclaration,
} from './macros/guesses';
import { knownMacroOf, MOUNTING_MACROS } from './macros/known-macros';
import { expandProcUse } from './macros/proc-use';
import { addChild, type Module, newModule } from './module';
import {
  childFolder,
  fileExists,
  inlinePlaces,
  type ModuleFile,
  ownsItsFolder,
  type Place,
  searchesFor,
} from './module-files';
import type { FileReference, MacroCall, MacroDefinition, ModuleDeclaration, Scope } from './outline';
import type { SourceFile } from './source-file';
import type { Assumption, ModuleTree } from './tree-model';

export type { ModuleTree, Mount } from './tree-model';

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

interface PendingCall {
  call: MacroCall;
  site: Site;
}

/** `externCrates` is needed only by a crate that can reach a known mounting macro. */
export function buildModuleTree(
  crate: Crate,
  target: Target,
  load: (path: string) => SourceFile,
  externCrates?: ExternCrates,
): ModuleTree {
  return new TreeBuilder(crate, target, load, externCrates).build();
}

class TreeBuilder {
  private readonly tree: ModuleTree;
  private readonly macros = new Map<string, { definition: MacroDefinition; file: SourceFile }[]>();
  private readonly calls: PendingCall[] = [];

  constructor(
    private readonly crate: Crate,
    private readonly target: Target,
    private readonly load: (path: string) => SourceFile,
    private readonly externCrates: ExternCrates | undefined,
  ) {
    const presence = ['test', 'bench', 'example'].includes(target.kind) ? 'test' : 'always';
    const root = newModule(underscored(target.name), { crate, target, parent: undefined, presence });
    this.tree = { root, mounts: [], unresolved: [], expansions: [], reads: [], absent: [], listed: [], errors: [] };
  }

  build(): ModuleTree {
    try {
      return this.grow();
    } catch (error) {
      // Past a limit. What is mounted so far is still checked.
      if (!(error instanceof UserError)) throw error;
      this.tree.errors.push(error.message);
      return { ...this.tree, unresolved: [] };
    }
  }

  private grow(): ModuleTree {
    const { root } = this.tree;
    this.mount(ownsItsFolder(this.target.path), { module: root, presence: root.presence, trail: [] });
    // Calls wait until the plain modules are in, since a macro may be defined in any of them.
    let unexplained: PendingCall[] = [];
    while (this.calls.length > 0 || unexplained.length > 0) {
      // One expansion may import the macro of another call, so those are asked about again.
      const expanded = this.tree.expansions.length;
      unexplained = unexplained.filter((pending) => !this.expandKnown(pending));
      unexplained.push(
        ...this.calls.splice(0).filter((pending) => !this.expandKnown(pending) && !this.expandOwn(pending)),
      );
      if (this.calls.length > 0 || this.tree.expansions.length > expanded) continue;
      for (const pending of unexplained) this.mountNamedFiles(pending);
      for (const pending of unexplained.splice(0)) this.mountListedFiles(pending);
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
    const identity = realpathSync.native(path);
    if (at.trail.includes(identity)) return;
    if (this.tree.mounts.length >= LIMITS.modules) throw new PastLimit('modules').in(file.name, '');
    const presence = rarerOf(at.presence, file.outline.presence);
    if (at.module.parts.length === 0) at.module.presence = presence;
    this.tree.mounts.push({ file, module: at.module, presence, assumedFrom });
    for (const reference of file.outline.reads) this.tree.reads.push(this.pathOf(reference, file));
    this.addScope(file.outline.scope, {
      module: at.module,
      file,
      place,
      presence,
      certain: !assumedFrom,
      trail: [...at.trail, identity],
    });
  }

  private addScope(scope: Scope, site: Site): void {
    const { module, file } = site;
    let depth = 0;
    for (let outer = module.parent; outer; outer = outer.parent) depth++;
    if (Math.max(depth, site.trail.length - 1) > LIMITS.moduleDepth)
      throw new PastLimit('moduleDepth').in(file.name, '');
    module.parts.push({ file, scope });
    for (const definition of scope.macros)
      this.macros.set(definition.name, [...(this.macros.get(definition.name) ?? []), { definition, file }]);
    for (const declaration of scope.modules) this.declare(declaration, site);
    for (const call of scope.calls)
      this.calls.push({ call, site: { ...site, presence: rarerOf(site.presence, call.presence) } });
    for (const include of scope.includes) {
      const path = this.pathOf(include, file);
      const presence = rarerOf(site.presence, include.presence);
      const into = include.inBlock
        ? { ...newModule('', { ...module, parent: module, presence }), isBlock: true }
        : module;
      // A file that is absent may be one that a build script writes.
      if (fileExists(path)) this.mount(ownsItsFolder(path), { module: into, presence, trail: site.trail });
      else this.tree.absent.push(path);
    }
  }

  private declare(declaration: ModuleDeclaration, site: Site): void {
    const presence = rarerOf(site.presence, declaration.presence);
    const child = (): Module => {
      const module = addChild(declaration.name, site.module, presence);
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

  /** Adds the lines that a call of another crate's macro is equal to. Returns whether they are known. */
  private expandKnown({ call, site }: PendingCall): boolean {
    const { crate } = this;
    const { file, module } = site;
    const script = this.scriptBehind(call);
    const known = knownMacroOf(call, module, this.macros.has(call.path.at(-1) ?? ''), this.externCrates);
    const dependOn = (path: string): void => void this.tree.listed.push(path);
    const lines =
      script === undefined
        ? MOUNTING_MACROS.get(known ?? '')?.({
            tokens: call.tokens,
            text: file.tree.text,
            file: file.path,
            crate,
            dependOn,
          })
        : expandProcUse({
            output: basename(argumentsOf(call).strings.find((text) => text !== 'OUT_DIR') ?? ''),
            script,
            dir: site.place.dir,
            crate,
          });
    if (!lines) return false;
    const macro = script === undefined ? `${known}!` : 'proc_use';
    this.tree.expansions.push({ macro, file, call, module, lines });
    this.addScope(scopeOfLines(lines, macro, call), site);
    return true;
  }

  /** Adds what the crate's own macro spells out. Returns whether that is all that the call can mount. */
  private expandOwn({ call, site }: PendingCall): boolean {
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

  private mountNamedFiles({ call, site }: PendingCall): void {
    const isSure =
      this.macros.get(call.path.at(-1) ?? '')?.every(({ definition }) => definition.mountsEachName) ?? false;
    for (const guess of filesNamedByArguments(call, site.place))
      if (!this.crate.targets.some(({ path }) => path === guess.path)) this.mountGuess(guess, { call, site }, isSure);
  }

  private mountListedFiles({ call, site }: PendingCall): void {
    const { crate, target } = this;
    // `macro_rules!` cannot list a folder.
    if (!['lib', 'bin'].includes(target.kind) || this.macros.has(call.path.at(-1) ?? '')) return;
    const script = this.scriptBehind(call);
    const guesses =
      script === undefined
        ? filesOfListedFolder(call, site.place, crate)
        : filesOfGeneratedCode(script, site.place, crate);
    const declaredBy = (root: string): string[] =>
      this.tryLoad(root)?.outline.scope.modules.map(({ name }) => name) ?? [];
    for (const guess of guesses)
      if (!belongsToOtherTarget(guess.path, crate, target, declaredBy)) this.mountGuess(guess, { call, site }, false);
  }

  private mountGuess(guess: Guess, { call, site }: PendingCall, isSure: boolean): void {
    if (this.tree.mounts.some((mount) => mount.file.path === guess.path)) return;
    const { name, because } = guess;
    const { file, presence } = site;
    const macro = `${call.path.join('::')}!`;
    const module = addChild(name, site.module, presence);
    module.declaration = { file, item: guessedDeclaration(name, macro, call) };
    this.mount(guess, { ...site, module }, isSure ? undefined : { macro, file, call, because });
  }

  /** The build script's text, if the call includes a file that it writes. */
  private scriptBehind(call: MacroCall): string | undefined {
    if (call.path.at(-1) !== 'include' || !argumentsOf(call).strings.includes('OUT_DIR')) return undefined;
    const script = this.crate.targets.find(({ kind }) => kind === 'build');
    return script && this.tryLoad(script.path)?.tree.text;
  }

  /** For another target's file, whose own tree says why it cannot be read. */
  private tryLoad(path: string): SourceFile | undefined {
    try {
      return this.load(path);
    } catch (error) {
      if (error instanceof UserError) return undefined;
      throw error;
    }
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
}
