import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { scratchDir, writeFiles } from '@ultrarust/testing';
import { parse } from 'yaml';
import { CHECKOUT, commitAll, must, run, THREE_CRATES, ultrarust } from './cli.support';

const NPM = { npm_config_ignore_scripts: 'true', npm_config_offline: 'true', npm_config_audit: 'false' };
/** These prepare a runner's machine, which a test must leave as it is. */
const MACHINE_SET_UP = /^(rustup|apt-get) .*$/gm;

export const init = (dir, args) => ultrarust(dir, ['init', ...args], NPM);
export const readYaml = (dir, file) => parse(readFileSync(join(dir, file), 'utf8'));

/** A repository after `init`, whose packages are links to the checkout's, so that `npm ci` is quick. */
export async function origin(args, files = {}) {
  const devDependencies = { nx: `file:${join(CHECKOUT, 'node_modules/nx')}`, ultrarust: `file:${CHECKOUT}` };
  const dir = scratchDir({
    ...THREE_CRATES,
    'package.json': JSON.stringify({ name: 'repo', devDependencies }),
    ...files,
  });
  await must(dir, 'cargo', ['generate-lockfile', '--offline']);
  await must(dir, 'git', ['init', '-q', '-b', 'main']);
  const { exitCode, stderr } = await init(dir, args);
  if (exitCode !== 0) throw new Error(stderr);
  await commitAll(dir);
  return { dir, said: stderr };
}

/** Commits `files` to a new branch off main, which clones then check out. */
export async function propose(dir, files) {
  await must(dir, 'git', ['switch', '-q', '-C', 'change', 'main']);
  writeFiles(dir, files);
  await commitAll(dir);
}

/** A runner's clone, at a path of its own, and a way to run a script in it as both providers do. */
async function runner(repository) {
  const dir = scratchDir();
  await must(dir, 'git', ['clone', '-q', repository, '.']);
  const shell = (script, env) =>
    run(dir, 'bash', ['-eo', 'pipefail', '-c', script.replace(MACHINE_SET_UP, '')], {
      ...NPM,
      NX_CACHE_DIRECTORY: join(dir, '.nx/cache'),
      ...env,
    });
  return { dir, shell };
}

/** Runs a job's shell steps. `context` maps names such as `secrets.X` to values. Undefined if the job is skipped. */
export async function runGithubJob(repository, job, context) {
  const evaluate = (expression) =>
    runInNewContext(
      expression
        .replace(/^\$\{\{(.*)\}\}$/, '$1')
        .replace(/\b(?:github|needs|secrets|vars|matrix)\.[\w.-]+/g, (name) => JSON.stringify(context[name] ?? '')),
      { always: () => true, cancelled: () => false },
    );
  if (!evaluate(job.if)) return undefined;
  const { dir, shell } = await runner(repository);
  const outputs = join(scratchDir({ outputs: '' }), 'outputs');
  const summary = join(scratchDir({ summary: '' }), 'summary');
  let [exitCode, log] = [0, ''];
  for (const step of job.steps.filter((each) => each.run)) {
    if (step.if ? !evaluate(step.if) : exitCode !== 0) continue;
    const env = Object.entries({ ...job.env, ...step.env }).map(([name, value]) => [name, evaluate(value)]);
    const result = await shell(step.run, {
      GITHUB_BASE_REF: 'main',
      GITHUB_OUTPUT: outputs,
      GITHUB_STEP_SUMMARY: summary,
      ...Object.fromEntries(env),
    });
    exitCode ||= result.exitCode;
    log += `${result.all}\n`;
  }
  return {
    dir,
    exitCode,
    log,
    summary: readFileSync(summary, 'utf8'),
    matrix: /^matrix=(.*)$/m.exec(readFileSync(outputs, 'utf8'))?.[1],
  };
}

export async function runGitlabJob(repository, workflow, name, variables = {}) {
  const job = { ...workflow[workflow[name].extends], ...workflow[name] };
  const { dir, shell } = await runner(repository);
  const { exitCode, all } = await shell([...job.before_script, ...job.script].join('\n'), {
    CI_MERGE_REQUEST_DIFF_BASE_SHA: (await must(repository, 'git', ['rev-parse', 'main'])).stdout,
    ...variables,
  });
  return { exitCode, log: all, artifact: (kind) => readFileSync(join(dir, job.artifacts.reports[kind]), 'utf8') };
}
