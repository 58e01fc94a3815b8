import { commitOf, differingFrom, git, tryGit, workingTreeOf } from '@ultrarust/cargo';
import { UserError } from '@ultrarust/core';

export interface Changes {
  /** The root of the working tree. */
  top: string;
  /** From `top`, with `/`. A rename gives both names, and a submodule its folder. */
  paths: string[];
  /** Ends the phrase "what changed …", as "since main" does. */
  when: string;
}

const DEEPEN = 'Run `git fetch --unshallow`, or give actions/checkout `fetch-depth: 0`.';

/** What differs between the working tree around `dir` and the commit at which HEAD left `ref`. */
export async function changesSince(dir: string, ref: string): Promise<Changes> {
  if (ref === '' || ref.startsWith('-'))
    throw new UserError(`--since needs a branch, a tag or a commit, and \`${ref}\` is none of these.`);
  const top = await workingTreeOf(dir);
  const isShallow = async (): Promise<boolean> => (await git(top, ['rev-parse', '--is-shallow-repository'])) === 'true';
  const commit = await commitOf(top, ref);
  if (commit === undefined) {
    const hint = (await isShallow()) ? `The clone is shallow. ${DEEPEN}` : 'Check its spelling, or fetch it.';
    throw new UserError(`--since: this repository has no commit \`${ref}\`. ${hint}`);
  }
  const base = await tryGit(top, ['merge-base', commit, 'HEAD']);
  if (base.exitCode !== 0) {
    const hint = (await isShallow()) ? `The clone is shallow. ${DEEPEN}` : 'Name another, or leave --since out.';
    throw new UserError(`--since: HEAD and \`${ref}\` have no commit in common. ${hint}`);
  }
  return { top, paths: await differingFrom(top, base.stdout), when: `since ${ref}` };
}
