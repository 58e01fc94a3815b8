import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { loadWorkspace } from '@ultrarust/cargo';
import { relativePath, STAGES } from '@ultrarust/core';
import { BASELINE_FILE } from '@ultrarust/pipeline';
import { execa } from 'execa';
import { type Row, shared, ULTRARUST } from '../bench';
import { check } from '../check';
import { compare } from '../compare';
import { addNx, linkPackages, runGates } from '../nx';
import { requireAdvisoryDatabase, requireCargoCommands } from '../other-tools';
import { TOKEN, withServer } from '../serve';
import { inTurns, printed, time } from '../timing';
import { commit, copyWorkspace, ownCaches } from '../workspaces';

/** A compiler cache would make the second cold run a warm one. */
const cold = (root: string): Record<string, string> => ({ ...ownCaches(root), RUSTC_WRAPPER: '' });

/** Downloads are not timed, on either side. */
const copy = shared(async (bench) => {
  requireAdvisoryDatabase();
  const root = await copyWorkspace(bench, 'compiled');
  await requireCargoCommands(root, ['clippy']);
  await execa('cargo', ['fetch'], { cwd: root });
  return root;
});

const coldClippy = shared(async (bench) => {
  const root = await copy(bench);
  const timing = await time(bench, {
    command: ['cargo', 'clippy', '--workspace', '--all-targets', '--offline', '--', '--cap-lints=warn'],
    cwd: root,
    env: cold(root),
    prove({ stderr, exitCode }) {
      if (exitCode !== 0) throw new Error('the workspace does not compile.');
      return `${stderr.match(/^ +(Checking|Compiling) /gm)?.length} packages compiled`;
    },
  });
  rmSync(join(root, 'target'), { recursive: true });
  return timing;
});

export const allStagesCold: Row = async (bench) => {
  const [root, clippy] = [await copy(bench), await coldClippy(bench)];
  const ours = await time(bench, { ...check(root, [...STAGES]), env: cold(root) });
  return compare(['ultrarust, cold', ours], ['cargo clippy, cold', clippy], { atMost: 1.15 });
};

/** The run that fills the remote cache reuses what `allStagesCold` compiled. Each clone starts with no cache of its own. */
export const freshClone: Row = async (bench) => {
  const [root, clippy] = [await copy(bench), await coldClippy(bench)];
  const { members } = loadWorkspace(root);
  // As on a main branch, every gate passes.
  await time(bench, {
    command: [...ULTRARUST, 'baseline', '--offline'],
    cwd: root,
    env: cold(root),
    prove: printed(/accepts|nothing to record/, 'recorded the findings'),
  });
  if (existsSync(join(root, BASELINE_FILE))) await commit(root, [BASELINE_FILE]);
  // Other Cargo workspaces in the repository are no part of Clippy's run either.
  await addNx(root, {
    plugin: 'ultrarust/plugin',
    include: members.map(({ manifest }) => relativePath(root, manifest.path)),
  });
  const server = [...ULTRARUST, 'cache', 'serve', '--port', '0', '--dir', join(bench.scratch, 'remote')];
  return withServer(server, async (url) => {
    const remote = { NX_SELF_HOSTED_REMOTE_CACHE_SERVER: url, NX_SELF_HOSTED_REMOTE_CACHE_ACCESS_TOKEN: TOKEN };
    await time(bench, runGates(root, members.length, { ...cold(root), ...remote }));
    const [ours] = await inTurns(bench.rounds, [
      async (round) => {
        const clone = join(bench.scratch, `clone-${round}`);
        await execa('git', ['clone', '--quiet', root, clone]);
        linkPackages(clone);
        return time(bench, runGates(clone, members.length, { ...cold(clone), ...remote }, 'remote'));
      },
    ]);
    return compare(['nx run-many, fresh clone', ours], ['cargo clippy, cold', clippy], { timesFaster: 25 });
  });
};
