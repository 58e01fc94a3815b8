import { type Crate, dependenciesOf, type Workspace } from '@ultrarust/cargo';
import { getOrSet, groupBy, LineIndex } from '@ultrarust/core';
import type { Place, Problem } from '../apply/plan';
import type { Analysis } from './analysis';
import { type Declaration, PUBLIC } from './declarations';

const UNUSED = /^(dead_code|unused_imports)$/;
/** After this many rounds with problems in one crate, each further round starts from a larger set. */
const PATIENCE = 4;
const WORD = /\bpub\b(?:\s*\((?:crate|super|self|in [^)]*)\))?|([\p{L}\d_]+)/gu;

/** Takes back the narrowing that the compiler objects to. */
export class Mender {
  private readonly files: Map<string, Declaration[]>;
  private readonly rounds = new Map<Crate | undefined, number>();

  constructor(
    private readonly analysis: Analysis,
    private readonly workspace: Workspace,
  ) {
    this.files = groupBy(analysis.needs.declarations, ({ mounted }) => mounted.file.path);
  }

  mend(problems: Problem[], read: (path: string) => string): void {
    const { needs, unused } = this.analysis;
    const narrowed = needs.declarations.filter((each) => needs.levelOf(each) < each.written);
    const locate = this.locator(read);
    const crateOf = ({ place }: Problem): Crate | undefined => this.files.get(place?.path ?? '')?.[0]?.module.crate;

    for (const [crate, own] of groupBy(problems, crateOf)) {
      const round = (this.rounds.get(crate) ?? 0) + 1;
      this.rounds.set(crate, round);
      const built = crate ? [crate, ...dependenciesOf(this.workspace, crate)] : this.workspace.members;
      const suspects = narrowed.filter(({ module }) => built.includes(module.crate));
      const paths = new Set(own.flatMap(({ place, related }) => [place, ...related]).map((place) => place?.path));
      const culprits = own.flatMap((problem) => {
        const found = this.culpritsOf(problem, suspects, locate);
        const [dead] = problem.place && UNUSED.test(problem.code ?? '') ? locate(problem.place) : [];
        if (dead && found.length > 0) unused.add(dead);
        return found;
      });
      const sets = [
        culprits,
        suspects.filter(({ mounted }) => paths.has(mounted.file.path)),
        suspects.filter(({ module }) => module.crate === crate),
        suspects,
      ];
      const first = Math.min(Math.max(0, round - PATIENCE), sets.length - 1);
      for (const declaration of [...culprits, ...(sets.slice(first).find((set) => set.length > 0) ?? [])])
        needs.hold(declaration);
    }
  }

  private culpritsOf(
    problem: Problem,
    suspects: Declaration[],
    locate: (place: Place) => Declaration[],
  ): Declaration[] {
    const { code = '', message, place, related } = problem;
    const among = (found: Declaration[]): Declaration[] => found.filter((each) => suspects.includes(each));
    const here = place ? locate(place) : [];
    // What was never exported is dead only because something that was is dead too.
    if (UNUSED.test(code)) return among(here.filter(({ written }) => written === PUBLIC));
    // The item is still `pub`, but a module around it is not.
    if (code === 'unreachable_pub')
      return suspects.filter(({ kind, name }) => kind === 'module' && here.some((each) => isInModule(each, name)));
    const names = new Set(message.match(/`[^`]*`/g)?.flatMap((quoted) => quoted.match(/[\p{L}\d_]+/gu) ?? []));
    const isNamed = (each: Declaration): boolean =>
      this.analysis.needs.names.bindingsOf(each).some(({ name }) => names.has(name));
    const pointedAt = among(related.flatMap(locate)).filter(
      (each) => each.holder || each.kind === 'import' || isNamed(each),
    );
    return pointedAt.length > 0 ? pointedAt : suspects.filter(isNamed);
  }

  /** The innermost declaration at a place in the changed text. Visibilities aside, both texts have the same words. */
  private locator(read: (path: string) => string): (place: Place) => Declaration[] {
    const cache = new Map<string, { lines: LineIndex; now: number[]; before: number[] }>();
    return ({ path, line, col }) => {
      const declarations = this.files.get(path) ?? [];
      const original = declarations[0]?.mounted.file.tree.text;
      if (original === undefined) return [];
      const { lines, now, before } = getOrSet(cache, path, () => {
        const text = read(path);
        return { lines: new LineIndex(text), now: wordStarts(text), before: wordStarts(original) };
      });
      const changed = lines.offsetOf(line, col);
      const offset = before[now.findIndex((start) => start >= changed)] ?? -1;
      const inner = declarations.findLast(({ node }) => node.start <= offset && offset < node.end);
      return declarations.filter(({ node }) => node === inner?.node);
    };
  }
}

function wordStarts(text: string): number[] {
  return [...text.matchAll(WORD)].flatMap((match) => (match[1] ? [match.index] : []));
}

function isInModule(declaration: Declaration, name: string): boolean {
  for (let module = declaration.module; module.parent; module = module.parent) if (module.name === name) return true;
  return false;
}
