import { existsSync, realpathSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { REPOSITORY_VARIABLES } from '@ultrarust/cargo';
import { relativePath, UserError } from '@ultrarust/core';
import {
  answerAgent,
  type CheckChanges,
  frameworkRevision,
  hasWorkspace,
  pushedRevisions,
  type Repository,
  type Revision,
  repositoryAround,
  stagedRevision,
  withCheckout,
} from '@ultrarust/hooks';
import type { Changes } from '@ultrarust/pipeline';
import { scopeOf, verdictOf } from '../checking';
import { deliverVerdict } from '../deliver';
import { EXIT } from '../exit';
import { note } from '../notices';

type HookName = 'pre-commit' | 'pre-push' | 'agent' | 'pre-commit-framework';

export async function runHook(name: HookName, path: string, { remote }: { remote?: string }): Promise<number> {
  const indexFile = process.env.GIT_INDEX_FILE ? resolve(process.env.GIT_INDEX_FILE) : undefined;
  for (const variable of REPOSITORY_VARIABLES) delete process.env[variable];
  const repository = await repositoryAround('.');
  const { top } = repository;
  const folder = relativePath(top, existsSync(path) ? realpathSync.native(path) : resolve(path));
  if (name === 'agent') {
    const answer = await answerAgent(await text(process.stdin), top, folder, checkChanges);
    await new Promise((done) => process.stdout.write(`${JSON.stringify(answer)}\n`, done));
    // A check that overran is still at work.
    process.exit(EXIT.pass);
  }
  if (name === 'pre-commit-framework') {
    const revision = await frameworkRevision(top, indexFile);
    const isThere = revision && (await hasWorkspace(repository, revision, folder));
    return isThere ? checkRevision(repository, revision, folder) : report(top, top, folder, undefined);
  }
  const revisions =
    name === 'pre-commit'
      ? [await stagedRevision(top, indexFile)]
      : await pushedRevisions(top, await text(process.stdin), remote);
  const exitCodes: number[] = [];
  for (const revision of revisions) exitCodes.push(await checkRevision(repository, revision, folder));
  return Math.max(EXIT.pass, ...exitCodes);
}

const checkChanges: CheckChanges = async (dir, changes) => {
  const scope = scopeOf(dir, { changes });
  return { session: scope.session, verdict: await verdictOf(scope) };
};

async function checkRevision(repository: Repository, revision: Revision, folder: string): Promise<number> {
  const { changed, when } = revision;
  if (changed?.length === 0) return EXIT.pass;
  if (!(await hasWorkspace(repository, revision, folder))) {
    const manifest = posix.join(folder, 'Cargo.toml');
    if (changed?.includes(manifest))
      throw new UserError(
        `${manifest} is removed ${when}. Run \`ultrarust hook install PATH\` if the workspace has moved, or else \`ultrarust hook uninstall\`.`,
      );
    note(`There is no ${manifest} ${when}, so UltraRust has nothing to check.`);
    return EXIT.pass;
  }
  return withCheckout(repository, revision, folder, (top) => {
    if (top !== repository.top)
      note(`The working tree differs from what is ${when}, so UltraRust checks a copy of the latter.`);
    return report(repository.top, top, folder, changed && { top, paths: changed, when });
  });
}

/** Checks the tree at `top`, and gives paths as if it were the one at `shownTop`. */
async function report(shownTop: string, top: string, folder: string, changes: Changes | undefined): Promise<number> {
  const { session, verdict } = await checkChanges(join(top, folder), changes);
  return deliverVerdict(
    verdict,
    { format: 'human' },
    {
      root: join(shownTop, relativePath(top, session.workspace.root)),
      workspaces: [{ session }],
      strict: session.policyOf().settings.profile === 'strict',
      howToSeeAll: 'run `ultrarust check --verbose`',
    },
  );
}
