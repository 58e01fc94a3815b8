import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { loadWorkspace } from '@ultrarust/cargo';
import { relativePath } from '@ultrarust/core';
import { listRustFiles } from '@ultrarust/syntax';
import { type Row, Skipped, ULTRARUST } from '../bench';
import { describe } from '../compare';
import { inTurns, time } from '../timing';
import { copyWorkspace } from '../workspaces';

/** Plans the split of the largest file of any library, with nothing cached and without the compile. */
export const split: Row = async (bench) => {
  const cwd = await copyWorkspace(bench, 'split');
  const [file] = loadWorkspace(cwd)
    .members.filter(({ name }) => name === (bench.package ?? name))
    .flatMap(({ targets }) => targets.filter(({ kind }) => kind === 'lib'))
    .flatMap(({ path }) => listRustFiles(dirname(path)).rustFiles)
    .sort((a, b) => statSync(b).size - statSync(a).size);
  if (!file) throw new Skipped('there is no library to take a file from.');
  const [timing] = await inTurns(bench.rounds, [
    (round) =>
      time(bench, {
        command: [
          ...ULTRARUST,
          'split',
          '--input',
          file,
          '--split-impl-blocks',
          '--dry-run',
          '--no-verify',
          ...bench.flags,
        ],
        cwd,
        env: { ULTRARUST_CACHE_DIR: join(bench.scratch, `split-cache-${round}`) },
        prove({ stdout, exitCode }) {
          const files = stdout.match(/^\+\+\+ /gm)?.length;
          if (exitCode !== 0) throw new Error('it planned nothing.');
          if (!files) throw new Skipped('the largest file needs no split.');
          return `${relativePath(cwd, file)}, a diff of ${files} files`;
        },
      }),
  ]);
  return [describe(['split --dry-run', timing])];
};
