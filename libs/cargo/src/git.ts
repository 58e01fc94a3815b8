import { runTool } from './run';

/** Git sets these for a hook. They tie every git command below it, Cargo's too, to the hook's repository. */
export const REPOSITORY_VARIABLES = [
  'GIT_DIR',
  'GIT_WORK_TREE',
  'GIT_IMPLICIT_WORK_TREE',
  'GIT_INDEX_FILE',
  'GIT_PREFIX',
  'GIT_COMMON_DIR',
  'GIT_OBJECT_DIRECTORY',
  'GIT_ALTERNATE_OBJECT_DIRECTORIES',
  'GIT_NAMESPACE',
  'GIT_SHALLOW_FILE',
  'GIT_GRAFT_FILE',
  'GIT_QUARANTINE_PATH',
];

/** Laid over an environment, it makes git find its repository by the folder that it runs in. */
export const WITHOUT_REPOSITORY = Object.fromEntries(REPOSITORY_VARIABLES.map((name) => [name, undefined]));

/** What git prints. Undefined if it is missing or fails, so it is for questions that have another way to an answer. */
export async function askGit(cwd: string, args: string[]): Promise<string | undefined> {
  const run = await runTool('git', args, { cwd, env: WITHOUT_REPOSITORY }).catch(() => undefined);
  return run?.exitCode === 0 ? run.stdout : undefined;
}
