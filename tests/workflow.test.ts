import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDir, writeFiles } from '@ultrarust/testing';
import { beforeAll, describe, expect, test } from 'vitest';
import { commitAll, THREE_CRATES, UNWRAP } from './cli.support';
import { cacheToken, startCacheServer } from './remote-cache.support';
import { init, origin, propose, readYaml, runGithubJob, runGitlabJob } from './workflow.support';

const GITHUB_FILE = '.github/workflows/ultrarust.yml';
const GITLAB_FILE = '.gitlab/ci/ultrarust.yml';
const PULL_REQUEST = { 'github.event_name': 'pull_request' };

describe('a sharded GitHub workflow', () => {
  let dir: string;
  let jobs: Record<string, object>;
  beforeAll(async () => {
    ({ dir } = await origin(['--ci=github', '--shards=3']));
    ({ jobs } = readYaml(dir, GITHUB_FILE));
  });

  test('after three shards, the last job gets every task from the server and compiles nothing', async () => {
    await propose(dir, { 'ultrarust.toml': 'max-complexity = 11\n' });
    const { matrix, log } = await runGithubJob(dir, jobs['pull-request-plan'], PULL_REQUEST);
    expect(matrix, log).toBeDefined();
    const { include } = JSON.parse(matrix);
    expect(include.map(({ projects }) => projects.split(',')[0]).sort()).toEqual(['app', 'base', 'other']);

    const context = {
      ...PULL_REQUEST,
      'needs.pull-request-plan.outputs.matrix': matrix,
      'vars.ULTRARUST_CACHE_URL': (await startCacheServer()).url,
      'secrets.ULTRARUST_CACHE_PR_TOKEN': await cacheToken('isolated', '--scope', 'pull-requests'),
    };
    for (const { projects } of include) {
      const shard = await runGithubJob(dir, jobs['pull-request-shard'], { ...context, 'matrix.projects': projects });
      expect([shard.exitCode, existsSync(join(shard.dir, 'target'))], shard.log).toEqual([0, true]);
    }

    const last = await runGithubJob(dir, jobs['pull-request'], context);
    expect([last.exitCode, last.log]).toEqual([0, expect.stringContaining('PASS  3 crates')]);
    const { tasks } = JSON.parse(readFileSync(join(last.dir, '.nx/cache/run.json'), 'utf8'));
    expect(tasks.map(({ cacheStatus }) => cacheStatus)).toEqual(Array(16).fill('remote-cache-hit'));
    expect(existsSync(join(last.dir, 'target'))).toBe(false);
  });

  test('with nothing affected, no shard starts and the last job passes', async () => {
    await propose(dir, { 'NOTES.md': 'Nothing that a crate reads.' });
    const { matrix } = await runGithubJob(dir, jobs['pull-request-plan'], PULL_REQUEST);
    const context = { ...PULL_REQUEST, 'needs.pull-request-plan.outputs.matrix': matrix };
    expect(await runGithubJob(dir, jobs['pull-request-shard'], context)).toBeUndefined();
    const { exitCode, log } = await runGithubJob(dir, jobs['pull-request'], context);
    expect(exitCode, log).toBe(0);
  });

  test("only the main branch's jobs name the trusted token, and none names the signing secret", () => {
    const naming = (pattern) => Object.keys(jobs).filter((name) => pattern.test(JSON.stringify(jobs[name])));
    expect(naming(/TRUSTED_TOKEN/)).toEqual(['main-shard', 'main']);
    expect(naming(/"environment":"ultrarust-trusted"/)).toEqual(['main-shard', 'main']);
    expect(naming(/CACHE_SECRET/)).toEqual([]);
  });

  test('init leaves a workflow as it is', async () => {
    writeFiles(dir, { [GITHUB_FILE]: 'mine' });
    expect((await init(dir, ['--ci=github'])).stderr).toContain(`Left ${GITHUB_FILE} as it is`);
    expect(readYaml(dir, GITHUB_FILE)).toBe('mine');
  });
});

test('a scheduled GitHub run checks crates that no diff touches, with a renamed gate and no cache', async () => {
  const nxJson = { analytics: false, plugins: [{ plugin: 'ultrarust/plugin', options: { targetName: 'gate' } }] };
  const { dir } = await origin(['--ci=github'], {
    'nx.json': JSON.stringify(nxJson),
    'crates/other/src/lib.rs': UNWRAP,
  });
  const { on, jobs } = readYaml(dir, GITHUB_FILE);
  expect(on).toEqual({ pull_request: null, push: { branches: ['main'] }, schedule: [{ cron: expect.any(String) }] });
  expect(await runGithubJob(dir, jobs.main, PULL_REQUEST)).toBeUndefined();
  const { exitCode, log, summary } = await runGithubJob(dir, jobs.main, { 'github.event_name': 'schedule' });
  expect([exitCode, log]).toEqual([1, expect.stringContaining('error[clippy::unwrap_used]')]);
  expect(log.match(/^::error .*?,/gm)).toEqual(['::error file=crates/other/src/lib.rs,']);
  expect(summary).toContain('## UltraRust: Fail');
});

test('a sharded GitLab pipeline', async () => {
  const { dir, said } = await origin(['--ci=gitlab', '--shards=2'], { '.gitlab-ci.yml': 'mine' });
  expect([readYaml(dir, '.gitlab-ci.yml'), said]).toEqual(['mine', expect.stringContaining(`- local: ${GITLAB_FILE}`)]);
  const job = (name, variables) => runGitlabJob(dir, readYaml(dir, GITLAB_FILE), name, variables);
  await propose(dir, { 'crates/other/src/lib.rs': UNWRAP });

  // An empty list of projects would mean all of them to Nx.
  const idle = await job('ultrarust-merge-request-shard', { CI_NODE_INDEX: '2' });
  expect([idle.exitCode, idle.log]).toEqual([0, expect.stringMatching(/1 project in 1 shard\.$/)]);
  // The shard with the fault never ran, and the last job finds it all the same.
  const last = await job('ultrarust-merge-request');
  expect([last.exitCode, last.log]).toEqual([1, expect.stringMatching(/FAIL {2}other$/)]);
  expect(JSON.parse(last.artifact('codequality'))).toMatchObject([{ location: { path: 'crates/other/src/lib.rs' } }]);
  expect(last.artifact('junit')).toContain('<failure type="clippy::unwrap_used"');

  const exposed = await job('ultrarust-merge-request', { ULTRARUST_CACHE_TRUSTED_TOKEN: 'token' });
  expect([exposed.exitCode, exposed.log]).toEqual([1, expect.stringMatching(/^A merge request can read .*$/)]);
});

test.each([
  [['--shards=2'], '--shards needs --ci'],
  [['--ci=github'], 'lies below that'],
])('init %j below the root of a repository writes nothing', async (args, message) => {
  const dir = scratchDir();
  writeFiles(join(dir, 'rust'), THREE_CRATES);
  await commitAll(dir);
  const { exitCode, stderr } = await init(join(dir, 'rust'), args);
  expect([exitCode, stderr, existsSync(join(dir, 'rust/nx.json'))]).toEqual([
    2,
    expect.stringContaining(message),
    false,
  ]);
});
