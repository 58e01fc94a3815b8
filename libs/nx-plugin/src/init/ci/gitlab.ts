import { SCRATCH } from '../../tasks/task';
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

interface Lane {
  name: string;
  condition: string;
  base?: string;
  token: string;
  /** Variables that the job must not be able to see. */
  forbidden: string[];
  settings: string;
}

const SECRET = 'ULTRARUST_CACHE_SECRET';

/** In a folder that git ignores, so that no report becomes an input of the crate around it. */
const CODE_QUALITY = `${SCRATCH}/reports/code-quality.json`;
const JUNIT = `${SCRATCH}/reports/junit.xml`;

const LANES: Lane[] = [
  {
    name: 'ultrarust-merge-request',
    condition: '$CI_PIPELINE_SOURCE == "merge_request_event"',
    base: '"$CI_MERGE_REQUEST_DIFF_BASE_SHA"',
    token: UNTRUSTED_TOKEN,
    forbidden: [TRUSTED_TOKEN, SECRET],
    settings: '  variables:\n    GIT_DEPTH: "0"',
  },
  {
    name: 'ultrarust-main',
    condition: '$CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH',
    token: TRUSTED_TOKEN,
    forbidden: [],
    settings: `  environment:\n    name: ${TRUSTED_ENVIRONMENT}\n    action: access`,
  },
];

export function gitlabWorkflow(pipeline: Pipeline): string {
  const jobs = LANES.flatMap((lane) => [
    template(pipeline, lane),
    pipeline.shards ? shardedJobs(pipeline, lane) : singleJob(pipeline, lane),
  ]);
  return `# Add a daily pipeline schedule for the default branch: a new advisory or toolchain is in no diff.
# For a remote cache${pipeline.shards ? ', which shards need' : ''}, set these CI/CD variables:
#   ${CACHE_URL}
#   ${UNTRUSTED_TOKEN}       masked: ${pipeline.shards ? 'an isolated' : 'a read'} token
#   ${TRUSTED_TOKEN}  masked, protected, and scoped to the environment "${TRUSTED_ENVIRONMENT}"
# Any branch can edit this file, so only "protected" keeps the trusted token from it.

${jobs.join('\n\n')}
`;
}

function template(pipeline: Pipeline, { name, condition, token, forbidden, settings }: Lane): string {
  const guards = forbidden.flatMap((variable) => [
    `if [ -n "\${${variable}:-}" ]; then`,
    `  echo "A merge request can read ${variable}. Replace it, and keep the new one from merge requests." >&2`,
    '  exit 1',
    'fi',
  ]);
  const useCache = [
    'export NX_NO_CLOUD=true',
    `if [ -n "\${${token}:-}" ]; then`,
    `  export NX_SELF_HOSTED_REMOTE_CACHE_SERVER="$${CACHE_URL}"`,
    `  export NX_SELF_HOSTED_REMOTE_CACHE_ACCESS_TOKEN="$${token}"`,
    'fi',
  ];
  const install = [
    'apt-get update',
    'apt-get install --yes --no-install-recommends nodejs npm',
    ...setUpCommands(pipeline),
  ];
  return `.${name}:
  image: rust:1-trixie
  rules:
    - if: ${condition}
${settings}
  before_script:
    - ${block([...guards, ...useCache], 4)}
    - ${block(install, 4)}`;
}

function singleJob(pipeline: Pipeline, { name, base }: Lane): string {
  return `${name}:
  extends: .${name}
${checkAndReport(pipeline, base)}`;
}

/** GitLab's `parallel` is a fixed number, so each job works out the plan and takes its part, which may be nothing. */
function shardedJobs(pipeline: Pipeline, { name, base, condition }: Lane): string {
  const { plan, checkShard } = commandsOf(pipeline, base);
  const shard = [
    `PROJECTS=$(${plan} --index "$CI_NODE_INDEX")`,
    'if [ -n "$PROJECTS" ]; then',
    `  ${checkShard}`,
    'fi',
  ];
  return `${name}-shard:
  extends: .${name}
  parallel: ${pipeline.shards}
  script:
    - ${block(shard, 4)}

# Replays the shards' tasks from the cache, and runs any that is not there.
${name}:
  extends: .${name}
  needs: [${name}-shard]
  rules:
    - if: ${condition}
      when: always
${checkAndReport(pipeline, base)}`;
}

function checkAndReport(pipeline: Pipeline, base: string | undefined): string {
  const { check, ifSelected, report } = commandsOf(pipeline, base);
  const script = [
    'status=0',
    `${check} || status=$?`,
    ...ifSelected([
      `${report} --format gitlab --output ${CODE_QUALITY} || status=$?`,
      `${report} --format junit --output ${JUNIT} || status=$?`,
    ]),
    'exit "$status"',
  ];
  return `  script:
    - ${block(script, 4)}
  artifacts:
    when: always
    reports:
      codequality: ${CODE_QUALITY}
      junit: ${JUNIT}`;
}
