import { readText } from '@ultrarust/cargo';
import { groupBy, plural, relativePath, UserError } from '@ultrarust/core';
import type { FileChange, Plan, RefactorContext } from './plan';
import { requireAsPlanned, transact } from './transaction';
import { describeProblems, Verifier } from './verifier';

/** Mending converges in two or three rounds, or in one per level of crates if errors hide their dependents'. */
const MOST_MENDS = 40;

/** Writes the plan and verifies it, or restores every byte and throws a `UserError`. Gives the files that it wrote. */
export function applyPlan(plan: Plan, context: RefactorContext): Promise<string[]> {
  const { root } = context.workspace;
  const read = (path: string): string => readText(path, relativePath(root, path));
  for (const change of plan.changes) requireAsPlanned(change, root);
  return transact(context, async (write) => {
    if (!context.verify) return (await write(plan.changes)).map(({ path }) => path);
    const sources = plan.changes.filter(
      ({ path, before, unmounted }) => before !== undefined && !unmounted && path.endsWith('.rs'),
    );
    const verifier = await Verifier.start(
      plan.crates,
      sources.map(({ path }) => path),
      context,
    ).catch((error) => {
      throw error instanceof UserError ? advised(error.message, plan) : error;
    });
    const unverified = sources.filter(({ path }) => !verifier.compiles(path));
    if (unverified.length > 0) reportUnverified(unverified, plan, context);

    const replanned = unverified.length > 0 ? plan.without?.(unverified.map(({ path }) => path)) : undefined;
    const written = await write(replanned ?? plan.changes.filter((change) => !unverified.includes(change)));
    for (let round = 0; ; round++) {
      const problems = await verifier.newProblems();
      if (problems.length === 0) return changedPaths(written);
      const mends =
        round < MOST_MENDS ? (plan.mend?.(problems, read) ?? []).filter(({ before, after }) => before !== after) : [];
      if (mends.length === 0)
        throw advised(`The result has new errors or warnings, so it was undone:\n${describeProblems(problems)}`, plan);
      context.progress(`mending ${plural(problems.length, 'problem')}`);
      written.push(...(await write(mends)));
    }
  });
}

function advised(message: string, { advice }: Plan): UserError {
  return new UserError(advice === undefined ? message : `${message}\n${advice}`);
}

/** Mending may have put a file back as it was. */
function changedPaths(written: FileChange[]): string[] {
  return [...groupBy(written, ({ path }) => path)]
    .filter(([, changes]) => changes[0].before !== changes.at(-1)?.after)
    .map(([path]) => path);
}

function reportUnverified(changes: FileChange[], plan: Plan, { workspace, note }: RefactorContext): void {
  const [first] = changes.map(({ path }) => relativePath(workspace.root, path));
  const names = changes.length > 1 ? `${first} and ${plural(changes.length - 1, 'other file')} are` : `${first} is`;
  const problem = `${names} not compiled on this platform with these features`;
  if (plan.skipsUnverified) note(`${problem}, and so left unchanged.`);
  else
    throw new UserError(
      `${problem}, so a change cannot be verified. Nothing was changed. Choose --features or a --target, or add --no-verify.`,
    );
}
