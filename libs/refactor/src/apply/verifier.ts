import { existsSync, realpathSync } from 'node:fs';
import { type Crate, packageFlag } from '@ultrarust/cargo';
import { getOrSet, groupBy, UserError } from '@ultrarust/core';
import { type Check, cargoCheck, type Report } from './cargo-check';
import type { Problem, RefactorContext } from './plan';

const MOST_SHOWN = 5;

/** Compares what the compiler says now with what it said before a refactoring. */
export class Verifier {
  private constructor(
    private readonly context: RefactorContext,
    private readonly builds: { args: string[]; before: Check }[],
  ) {}

  /** Compiles the crates as they are. `files` are those that will change. Throws a `UserError` if they do not compile. */
  static async start(crates: Crate[], files: string[], context: RefactorContext): Promise<Verifier> {
    const { cargoArgs, workspace, note } = context;
    const packages = crates.map(packageFlag);
    const first = [...packages, ...cargoArgs];
    const before = await cargoCheck(first, context);
    if (!before.succeeded) {
      throw new UserError(
        `The code does not compile as it is, so a change to it cannot be verified. Nothing was changed.\n` +
          `${describeProblems(before.reports.filter(({ level }) => level === 'error')) || before.complaint}\n` +
          'Mend that first, choose --features or a --target that compile, or add --no-verify.',
      );
    }
    const verifier = new Verifier(context, [{ args: first, before }]);
    if (cargoArgs.length > 0 || !crates.some(hasFeatures)) return verifier;
    if (await verifier.add([...packages, '--all-features'])) return verifier;
    note('With all features the code does not compile, so that build is not verified. --features chooses another.');
    // Other members may turn on the features that the files need.
    if (crates.length < workspace.members.length && !files.every((file) => verifier.compiles(file)))
      await verifier.add(['--workspace']);
    return verifier;
  }

  /** Whether any of the builds reads the file. */
  compiles(path: string): boolean {
    return this.builds.some(({ before }) => realPathsOf(before).has(realPathOf(path)));
  }

  /** The errors and warnings that were not there before. Code that has moved keeps its own. */
  async newProblems(): Promise<Problem[]> {
    const checks: Check[] = [];
    const fresh: Report[] = [];
    for (const { args, before } of this.builds) {
      const after = await cargoCheck(args, this.context);
      const added = addedTo(before.reports, after.reports);
      if (!after.succeeded && !added.some(({ level }) => level === 'error'))
        added.push({ level: 'error', code: undefined, message: after.complaint, place: undefined, related: [] });
      checks.push(after);
      fresh.push(...added);
    }
    const builds = groupBy(
      checks.flatMap(({ compiled }) => compiled),
      (path) => path,
    );
    const reports = groupBy(
      checks.flatMap((check) => check.reports),
      identityOf,
    );
    return [...groupBy(fresh, identityOf)].map(([identity, [problem]]) => ({
      ...problem,
      isInEveryBuild: (reports.get(identity)?.length ?? 0) >= (builds.get(problem.place?.path ?? '')?.length ?? 0),
    }));
  }

  private async add(args: string[]): Promise<boolean> {
    const before = await cargoCheck(args, this.context);
    if (before.succeeded) this.builds.push({ args, before });
    return before.succeeded;
  }
}

export function describeProblems(problems: Report[]): string {
  const errorsFirst = problems.toSorted((a, b) => Number(b.level === 'error') - Number(a.level === 'error'));
  const lines = new Set(
    errorsFirst.map(
      ({ level, code, message, place }) =>
        `${place ? `${place.file}:${place.line}:${place.col}: ` : ''}${level}${code ? `[${code}]` : ''}: ${message}`,
    ),
  );
  return [
    ...[...lines].slice(0, MOST_SHOWN),
    ...(lines.size > MOST_SHOWN ? [`and ${lines.size - MOST_SHOWN} more`] : []),
  ].join('\n');
}

/** A warning is known by its lint and the text that it marks. Where there are more of a kind than before, all are new. */
function addedTo(before: Report[], after: Report[]): Report[] {
  const kindOf = ({ level, code, message, place }: Report): string =>
    JSON.stringify([level, code ?? message, place?.text.replace(/^pub(\(.*?\))?|\s/g, '')]);
  const count = (reports: Report[] = []): number => new Set(reports.map(identityOf)).size;
  const known = groupBy(before, kindOf);
  return [...groupBy(after, kindOf)].flatMap(([kind, same]) => (count(same) > count(known.get(kind)) ? same : []));
}

function identityOf({ code, message, place }: Report): string {
  return JSON.stringify([code ?? message, place?.path, place?.line, place?.col]);
}

function hasFeatures({ features, dependencies }: Crate): boolean {
  return Object.keys(features).some((name) => name !== 'default') || dependencies.some(({ optional }) => optional);
}

const realPaths = new WeakMap<Check, Set<string>>();

function realPathsOf(check: Check): Set<string> {
  return getOrSet(realPaths, check, () => new Set([...new Set(check.compiled)].map(realPathOf)));
}

function realPathOf(path: string): string {
  return existsSync(path) ? realpathSync.native(path) : path;
}
