import { compareText, getOrSet } from '@ultrarust/core';
import type { Module } from '../tree/module';
import type { Visibility } from '../tree/outline';
import { namesOf } from './module-names';
import { distinct, external, isGuess, type Resolution } from './resolution';
import { narrowestSeen } from './visibility';

/** A module, as far as some importers may see it. */
interface View {
  module: Module;
  /** One of those importers. */
  from: Module;
  /** What its glob imports lead to. Unset while that rests on an import that is still being resolved. */
  globs: Glob[] | undefined;
  circle: Circle | undefined;
}

/** Anything but a module stays a resolution: an enum, or something in another crate. */
type Glob = View | Resolution;

/** Views whose globs all lead to each other, with what those globs bring. */
interface Circle {
  /** The globs that may bring a name. */
  bringing: (name: string) => Glob[];
  /** The globs into other crates, which may bring any. */
  open: Glob[];
  /** The views outside it that have globs of their own. */
  beyond: View[];
}

/** What one glob gives for the name that is sought. */
type Supply = (glob: Glob) => Resolution[];

/** Past this many globs, an index is quicker than a walk. */
const SHORT_WALK = 64;

/** Finds what glob imports bring into a module. They can lead through every module of a crate, and in circles. */
export class Globs {
  private readonly views = new WeakMap<Module, Map<Visibility, View>>();

  /** `sourcesOf` resolves the globs of `module` that `from` may see, and says whether that answer will last. */
  constructor(
    private readonly sourcesOf: (module: Module, from: Module) => { answer: Resolution[]; lasts: boolean },
    private readonly shortWalk = SHORT_WALK,
  ) {}

  /** What is declared as `name` behind the globs, or else guesses. A module that declares it hides what its own globs bring. */
  find(
    module: Module,
    from: Module,
    name: string,
    declaredIn: (module: Module, from: Module) => Resolution[],
  ): Resolution[] {
    if (!namesOf(module).imports.has('*')) return [];
    const supply: Supply = (glob) => {
      if (isView(glob)) return declaredIn(glob.module, glob.from);
      // A guess on top of a guess would match anything.
      if (glob.kind === 'external') return glob.viaGlob ? [] : [external(`${glob.path}::${name}`, true)];
      return glob.kind === 'item' && glob.item.variants?.includes(name) ? [{ ...glob, rest: [name] }] : [];
    };
    const start = this.viewOf(module, from);
    const found =
      this.walk(start, supply, this.shortWalk) ?? this.lookUp(start, name, supply) ?? this.walk(start, supply) ?? [];
    const sure = found.filter((each) => !isGuess(each));
    const pathOf = (guess: Resolution): string => ('path' in guess ? guess.path : '');
    return distinct(sure.length > 0 ? sure : found.sort((a, b) => compareText(pathOf(a), pathOf(b))));
  }

  /** Depth first. Undefined if there are more than `most` globs to follow. */
  private walk(start: View, supply: Supply, most = Number.POSITIVE_INFINITY): Resolution[] | undefined {
    const seen = new Set<Glob>([start]);
    const found: Resolution[] = [];
    const pending: Glob[] = [];
    const enter = (view: View): boolean => {
      const globs = this.globsOf(view);
      if (seen.size + pending.length + globs.length > most) return false;
      for (const glob of globs.toReversed()) pending.push(glob);
      return true;
    };
    if (!enter(start)) return undefined;
    for (let glob = pending.pop(); glob; glob = pending.pop()) {
      if (seen.has(glob)) continue;
      seen.add(glob);
      const supplied = supply(glob);
      found.push(...supplied);
      if (supplied.length === 0 && isView(glob) && !enter(glob)) return undefined;
    }
    return found;
  }

  /** Gives what a walk would, from the indexes. Undefined where one declaration may hide another, or a glob is not yet known. */
  private lookUp(start: View, name: string, supply: Supply): Resolution[] | undefined {
    const circles = new Set([this.circleOf(start)]);
    const named = new Set<Glob>();
    const open: Glob[] = [];
    for (const circle of circles) {
      if (!circle) return undefined;
      for (const glob of circle.bringing(name)) if (glob !== start) named.add(glob);
      for (const glob of circle.open) open.push(glob);
      for (const view of circle.beyond) circles.add(this.circleOf(view));
    }
    const [only, second] = [...named].map(supply).filter(({ length }) => length > 0);
    if (!only) return open.flatMap(supply);
    return second || only.every(isGuess) ? undefined : only;
  }

  private circleOf(start: View): Circle | undefined {
    if (start.circle) return start.circle;
    // A view that is in another circle does not lead back here.
    const importers = new Map<View, View[]>([[start, []]]);
    for (const view of importers.keys()) {
      for (const glob of this.globsOf(view))
        if (isView(glob) && !glob.circle) getOrSet(importers, glob, () => []).push(view);
      if (!view.globs) return undefined;
    }
    const members = new Set([start]);
    for (const member of members) for (const importer of importers.get(member) ?? []) members.add(importer);

    const globs = [...new Set([...members].flatMap((member) => member.globs ?? []))];
    const own = globs.filter((glob) => !isOpen(glob));
    const circle: Circle = {
      // Thousands of modules may each import one large module, and must not each index it.
      bringing: own.length > this.shortWalk ? indexed(own) : () => own,
      open: distinct(globs.filter(isOpen)),
      beyond: globs.filter(isView).filter((view) => !members.has(view) && view.globs?.length !== 0),
    };
    for (const member of members) member.circle = circle;
    return circle;
  }

  private globsOf(view: View): Glob[] {
    if (view.globs) return view.globs;
    const { answer, lasts } = this.sourcesOf(view.module, view.from);
    const globs = answer.map((source) => (source.kind === 'module' ? this.viewOf(source.module, view.module) : source));
    if (lasts) view.globs = globs;
    return globs;
  }

  private viewOf(module: Module, from: Module): View {
    const views = getOrSet(this.views, module, () => new Map());
    return getOrSet(views, narrowestSeen(module, from), () => ({ module, from, globs: undefined, circle: undefined }));
  }
}

function isView(glob: Glob): glob is View {
  return !('kind' in glob);
}

function isOpen(glob: Glob): glob is Resolution {
  return !isView(glob) && glob.kind === 'external';
}

function indexed(globs: Glob[]): Circle['bringing'] {
  const byName = new Map<string, Glob[]>();
  for (const glob of globs) for (const name of namesBehind(glob)) getOrSet(byName, name, () => []).push(glob);
  return (name) => byName.get(name) ?? [];
}

function namesBehind(glob: Glob): string[] {
  if (!isView(glob)) return glob.kind === 'item' ? (glob.item.variants ?? []) : [];
  const { items, imports, children } = namesOf(glob.module);
  return [...items.keys(), ...imports.keys(), ...children.keys()];
}
