import {
  block,
  CACHE_URL,
  commandsOf,
  type Pipeline,
  setUpCommands,
  TRUSTED_ENVIRONMENT,
  TRUSTED_TOKEN,
  UNTRUSTED_TOKEN,
} from './commands';

/** Pull requests and the main branch get jobs of their own, so that no condition decides which token a job holds. */
interface Lane {
  name: string;
  condition: string;
  base?: string;
  token: string;
  environment?: string;
}

const LANES: Lane[] = [
  {
    name: 'pull-request',
    condition: "github.event_name == 'pull_request'",
    base: '"origin/$GITHUB_BASE_REF"',
    token: UNTRUSTED_TOKEN,
  },
  {
    name: 'main',
    condition: "github.event_name != 'pull_request'",
    token: TRUSTED_TOKEN,
    environment: TRUSTED_ENVIRONMENT,
  },
];

export function githubWorkflow(pipeline: Pipeline): string {
  const jobs = LANES.flatMap((lane) => (pipeline.shards ? shardedJobs(pipeline, lane) : [singleJob(pipeline, lane)]));
  return `# Make the job "pull-request" a required check. For a remote cache${pipeline.shards ? ', which shards need' : ''}, set:
#   ${CACHE_URL}            a repository variable
#   ${UNTRUSTED_TOKEN}       a repository secret: ${pipeline.shards ? 'an isolated' : 'a read'} token
#   ${TRUSTED_TOKEN}  a secret of the environment "${TRUSTED_ENVIRONMENT}", never of the repository
# Limit that environment to the main branch. Any branch can edit this file, so only that keeps the token from it.
name: UltraRust

on:
  pull_request:
  push:
    branches: [${JSON.stringify(pipeline.mainBranch)}]
  # A new advisory or toolchain is in no diff.
  schedule:
    - cron: "17 5 * * *"

permissions:
  contents: read

env:
  NX_NO_CLOUD: "true"

jobs:
${jobs.join('\n\n')}
`;
}

function singleJob(pipeline: Pipeline, lane: Lane): string {
  const { check, ifSelected, report } = commandsOf(pipeline, lane.base);
  return `  ${lane.name}:
    if: ${lane.condition}
${jobStart(pipeline, lane)}
${cachedStep(lane, check)}
${reportStep('!cancelled()', ifSelected([`${report} --format github`]))}`;
}

function shardedJobs(pipeline: Pipeline, lane: Lane): string[] {
  const { plan, checkShard, check, report } = commandsOf(pipeline, lane.base);
  const matrix = `needs.${lane.name}-plan.outputs.matrix`;
  const hasCrates = `${matrix} != '{"include":[]}'`;
  return [
    `  ${lane.name}-plan:
    if: ${lane.condition}
    outputs:
      matrix: ${expression('steps.plan.outputs.matrix')}
${jobStart(pipeline, { ...lane, environment: undefined })}
      - id: plan
        run: ${block([`matrix=$(${plan})`, 'echo "matrix=$matrix" >> "$GITHUB_OUTPUT"'], 8)}`,

    `  ${lane.name}-shard:
    name: ${lane.name}-shard ${expression('matrix.shard')}
    needs: ${lane.name}-plan
    if: ${hasCrates}
    strategy:
      fail-fast: false
      matrix: ${expression(`fromJSON(${matrix})`)}
    env:
      PROJECTS: ${expression('matrix.projects')}
${jobStart(pipeline, lane)}
${cachedStep(lane, checkShard)}`,

    `  # Replays the shards' tasks from the cache, and runs any that is not there.
  # It runs whatever became of the shards, since a skipped job counts as a pass.
  ${lane.name}:
    needs: [${lane.name}-plan, ${lane.name}-shard]
    if: always() && ${lane.condition}
${jobStart(pipeline, lane)}
${cachedStep(lane, check)}
${reportStep(`!cancelled() && ${hasCrates}`, [`${report} --format github`])}`,
  ];
}

function jobStart(pipeline: Pipeline, { environment, base }: Lane): string {
  return `    runs-on: ubuntu-latest${environment ? `\n    environment: ${environment}` : ''}
    steps:
      - uses: actions/checkout@v5
        with:${base ? '\n          fetch-depth: 0' : ''}
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
          package-manager-cache: false
      - name: Install
        run: ${block(setUpCommands(pipeline), 8)}`;
}

/** A fork gets no secrets, and the server would refuse a job with no token, so such a job is not told of it. */
function cachedStep({ token }: Lane, command: string): string {
  return `      - name: Check
        env:
          NX_SELF_HOSTED_REMOTE_CACHE_SERVER: ${expression(`secrets.${token} && vars.${CACHE_URL} || ''`)}
          NX_SELF_HOSTED_REMOTE_CACHE_ACCESS_TOKEN: ${expression(`secrets.${token}`)}
        run: ${block([command], 8)}`;
}

function reportStep(condition: string, commands: string[]): string {
  return `      - name: Report
        if: ${expression(condition)}
        run: ${block(commands, 8)}`;
}

function expression(text: string): string {
  return `\${{ ${text} }}`;
}
