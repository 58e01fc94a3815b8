import { resolve } from 'node:path';
import { type Crate, readText } from '@ultrarust/cargo';
import { type Finding, plural, relativePath, UserError } from '@ultrarust/core';
import type { FileChange, Problem, RefactorContext } from '../apply/plan';
import { transact, type Write } from '../apply/transaction';
import { describeProblems, Verifier } from '../apply/verifier';
import { type Pass, planPass } from './edits';

/** One fix can uncover another, and two lints can undo each other's for ever. */
const MOST_PASSES = 6;

/**
 * Applies the findings' edits until none is left, and gives those that stand. `find` checks the code as it is on disk.
 * An edit that breaks the build is dropped; if the rest cannot be kept either, every byte is restored.
 */
export function fixFindings(
  crates: Crate[],
  find: () => Promise<Finding[]>,
  context: RefactorContext,
): Promise<Finding[]> {
  return transact(context, async (write) => {
    const fixer = new Fixer(crates, write, context);
    for (let pass = 1; await fixer.pass(await find()); pass++) {
      if (pass < MOST_PASSES) continue;
      context.note(`Stopped after ${MOST_PASSES} passes. Run --fix again for any that are left.`);
      break;
    }
    return fixer.finish();
  });
}

class Fixer {
  private verifier: Verifier | undefined;
  private problems: Problem[] = [];
  private fixed: Finding[] = [];
  private readonly originals = new Map<string, string>();
  /** Each a rule in a file. */
  private readonly dropped = new Set<string>();

  constructor(
    private readonly crates: Crate[],
    private readonly write: Write,
    private readonly context: RefactorContext,
  ) {}

  /** Gives false if there was nothing to try. */
  async pass(findings: Finding[]): Promise<boolean> {
    const { workspace, verify } = this.context;
    const wanted = findings.filter(({ edits }) => edits !== undefined && edits.length > 0);
    if (wanted.length === 0) return false;
    if (verify)
      this.verifier ??= await Verifier.start(
        this.crates,
        wanted.map(({ file }) => this.pathOf(file)),
        this.context,
      );
    const isVerifiable = ({ edits = [] }: Finding): boolean =>
      edits.every(({ file }) => this.verifier?.compiles(this.pathOf(file)) ?? true);

    // Each failure drops a rule from a file, so this ends.
    for (;;) {
      const pass = planPass(
        wanted.filter((each) => isVerifiable(each) && !this.dropped.has(keyOf(each))),
        workspace,
      );
      if (pass.changes.every(({ before, after }) => before === after)) return false;
      if (await this.attempt(pass)) return true;
    }
  }

  /** A later pass may remove a warning that an earlier one caused. A file that still has one gets its old text back. */
  async finish(): Promise<Finding[]> {
    const paths = [...this.originals.keys()].filter((path) => this.problems.some(({ place }) => place?.path === path));
    if (paths.length > 0) {
      this.context.note(
        `Left ${plural(paths.length, 'file')} unfixed, where the fixes cause new warnings:\n${describeProblems(this.problems)}`,
      );
      await this.write(paths.map((path) => this.backTo(path, this.originals.get(path))));
      this.fixed = this.fixed.filter(({ file }) => !paths.includes(this.pathOf(file)));
      this.problems = (await this.verifier?.newProblems()) ?? [];
    }
    if (this.problems.length === 0) return this.fixed;
    throw new UserError(
      `The fixes cause new errors or warnings, so they were undone:\n${describeProblems(this.problems)}`,
    );
  }

  private async attempt({ changes, applied }: Pass): Promise<boolean> {
    for (const { path, before = '' } of changes) if (!this.originals.has(path)) this.originals.set(path, before);
    await this.write(changes);
    const problems = (await this.verifier?.newProblems()) ?? [];
    const errors = problems.filter(({ level }) => level === 'error');
    if (errors.length === 0) {
      this.problems = problems;
      this.fixed.push(...applied);
      return true;
    }
    await this.write(changes.map(({ path, before }) => this.backTo(path, before)));
    for (const culprit of errors.flatMap((error) => this.culpritsOf(error, applied))) {
      if (!this.dropped.has(keyOf(culprit)))
        this.context.note(`Left ${culprit.rule} in ${culprit.file} unfixed, as its fix may be what broke the build.`);
      this.dropped.add(keyOf(culprit));
    }
    return false;
  }

  /** A fix that removed the name in the error; else the nearest in its file; else, with nothing to go by, all. */
  private culpritsOf({ place, related }: Problem, applied: Finding[]): Finding[] {
    const places = [...(place ? [place] : []), ...related];
    const inFile = applied.filter(({ file }) => places.some(({ path }) => path === this.pathOf(file)));
    const removers = applied.filter(
      ({ edits = [], snippet }) =>
        edits.every(({ replacement }) => replacement === '') && snippet.split(/\W+/).includes(place?.text ?? ' '),
    );
    const distance = ({ file, line }: Finding): number =>
      Math.min(...places.filter(({ path }) => path === this.pathOf(file)).map((each) => Math.abs(each.line - line)));
    const nearest = inFile.toSorted((a, b) => distance(a) - distance(b)).slice(0, 1);
    return (
      [removers.filter((each) => inFile.includes(each)), nearest, removers].find(({ length }) => length > 0) ?? applied
    );
  }

  private backTo(path: string, text: string | undefined): FileChange {
    return {
      path,
      before: readText(path, relativePath(this.context.workspace.root, path)),
      after: text,
      unformatted: true,
    };
  }

  private pathOf(file: string): string {
    return resolve(this.context.workspace.root, file);
  }
}

function keyOf({ rule, file }: Finding): string {
  return `${rule} ${file}`;
}
