/** What a workflow has to know of the repository. */
export interface Pipeline {
  /** The shell commands that install Nx and UltraRust, given Node. */
  install: readonly string[];
  /** The command that runs Nx. */
  nx: string;
  /** The path of UltraRust's bin. `npx` would look for a missing one in the registry, where the name is not ours. */
  ultrarust: string;
  gate: string;
  mainBranch: string;
  /** Each can pin a toolchain of its own. */
  cargoWorkspaces: string[];
  /** Undefined for a single job. */
  shards: number | undefined;
}

/** The names of the CI settings that a workflow reads. */
export const CACHE_URL = 'ULTRARUST_CACHE_URL';
export const TRUSTED_TOKEN = 'ULTRARUST_CACHE_TRUSTED_TOKEN';
export const UNTRUSTED_TOKEN = 'ULTRARUST_CACHE_PR_TOKEN';
export const TRUSTED_ENVIRONMENT = 'ultrarust-trusted';

export interface Commands {
  /** Checks all that is selected. */
  check: string;
  /** Prints the matrix. */
  plan: string;
  /** Checks the projects in `$PROJECTS`. */
  checkShard: string;
  /** Wraps commands so that they run only if `check` selected a crate. Otherwise there is nothing to report. */
  ifSelected: (commands: string[]) => string[];
  report: string;
}

/** `base` is a shell word for the commit that a pull request is compared with. Without one, all crates are checked. */
export function commandsOf({ nx, ultrarust, gate, shards = 1 }: Pipeline, base: string | undefined): Commands {
  const range = `--base=${base} --head=HEAD`;
  const target = `-t ${shellWord(gate)} --output-style=static`;
  return {
    check: base === undefined ? `${nx} run-many ${target}` : `${nx} affected ${target} ${range}`,
    plan: `${ultrarust} shard --count ${shards} ${base === undefined ? '--all' : range}`,
    checkShard: `${nx} run-many ${target} --projects="$PROJECTS"`,
    ifSelected: (commands) =>
      base === undefined
        ? commands
        : [
            `PROJECTS=$(${ultrarust} shard --count 1 ${range} --index 1)`,
            'if [ -n "$PROJECTS" ]; then',
            ...commands.map((command) => `  ${command}`),
            'fi',
          ],
    report: `${ultrarust} report`,
  };
}

/** Run in a workspace's folder, rustup also installs the toolchain that is pinned there. */
export function setUpCommands({ cargoWorkspaces, install }: Pipeline): string[] {
  const addClippy = 'rustup component add clippy';
  return [
    ...cargoWorkspaces.map((dir) => (dir === '.' ? addClippy : `(cd ${shellWord(dir)} && ${addClippy})`)),
    ...install,
  ];
}

/** Lines as a YAML block scalar, in which nothing needs escaping, for a key that stands at column `indent`. */
export function block(lines: string[], indent: number): string {
  return ['|', ...lines.map((line) => `${' '.repeat(indent + 2)}${line}`)].join('\n');
}

function shellWord(text: string): string {
  return /^\w[\w./:-]*$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
