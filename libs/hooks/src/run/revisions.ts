import { commitOf, git, pathsBetween } from '@ultrarust/cargo';
import { UserError } from '@ultrarust/core';
import { pushedAncestor } from '../repository';

/** Content that git is about to record or send. */
export interface Revision {
  /** Of a tree or a commit. */
  id: string;
  /** The commit that a build script should see as HEAD. */
  head: string | undefined;
  /** Undefined if there is nothing to compare with, so that all of it is new. */
  changed: string[] | undefined;
  /** Ends the phrase "what changed …". */
  when: string;
}

/** `indexFile` is the one that git gave the hook: `commit -a` and `commit PATH` each use a temporary one. */
export async function stagedRevision(top: string, indexFile: string | undefined): Promise<Revision> {
  const id = await git(top, ['write-tree'], indexFile === undefined ? {} : { GIT_INDEX_FILE: indexFile });
  const head = await commitOf(top, 'HEAD');
  return {
    id,
    head,
    changed: head === undefined ? undefined : await pathsBetween(top, head, id),
    when: 'in this commit',
  };
}

/** `refs` is what git writes to a pre-push hook: on each line, the local name and id, then the remote's. */
export async function pushedRevisions(top: string, refs: string, remote: string | undefined): Promise<Revision[]> {
  const revisions = new Map<string, Revision>();
  for (const line of refs.split(/\r?\n/).filter((each) => each !== '')) {
    // The local name is as the user typed it, and may have spaces.
    const [, localId, name, remoteId] = / ([\da-f]{40,}) (\S+) ([\da-f]{40,})$/.exec(line) ?? [];
    if (!localId || !remoteId) throw new UserError(`The pre-push hook expects git's list of refs, and got: ${line}`);
    // A deletion has no commit, nor has a tag on a file.
    const id = await commitOf(top, localId);
    if (id === undefined) continue;
    const base = (await commitOf(top, remoteId)) ?? (await pushedAncestor(top, id, remote));
    const changed = base === undefined ? undefined : await pathsBetween(top, base, id);
    revisions.set(`${base} ${id}`, { id, head: id, changed, when: `in this push to ${name}` });
  }
  return [...revisions.values()];
}

/** The pre-commit framework keeps git's input to itself, and gives a range, if it has one, in variables. */
export async function frameworkRevision(top: string, indexFile: string | undefined): Promise<Revision | undefined> {
  const { PRE_COMMIT_FROM_REF: from, PRE_COMMIT_TO_REF: to, PRE_COMMIT_LOCAL_BRANCH: pushed } = process.env;
  const tip = to || pushed;
  if (!tip) {
    const staged = await stagedRevision(top, indexFile);
    // With nothing staged this is `pre-commit run --all-files`, which must not pass for want of a change.
    return staged.changed?.length === 0 ? undefined : staged;
  }
  const id = await commitOf(top, tip);
  if (id === undefined) throw new UserError(`This repository has no commit \`${tip}\`.`);
  const base = from ? await commitOf(top, from) : undefined;
  return {
    id,
    head: id,
    changed: base === undefined ? undefined : await pathsBetween(top, base, id),
    when: `up to ${tip}`,
  };
}
