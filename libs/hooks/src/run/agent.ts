import { join, posix } from 'node:path';
import { commitOf, differingFrom, git, isTable, readCacheFile, writeCacheFile } from '@ultrarust/cargo';
import { messageOf, relativePath, sha256, UserError, type Verdict } from '@ultrarust/core';
import type { Changes, Session } from '@ultrarust/pipeline';
import { START_EVENT, TIMEOUT_SECONDS } from '../agents';
import { pushedAncestor, type Repository, repositoryAround } from '../repository';
import { describeFailure, describeIncomplete, shortList } from './agent-messages';
import { silencingIn } from './silencing';

export interface AgentAnswer {
  /** Sends the agent back to work, with `reason` as its prompt. */
  decision?: 'block';
  reason?: string;
  /** For the user. */
  systemMessage?: string;
}

/** Checks what the changes affect in the workspace at `dir`, or all of it. */
export type CheckChanges = (
  dir: string,
  changes: Changes | undefined,
) => Promise<{ session: Session; verdict: Verdict }>;

interface AgentEvent {
  name: unknown;
  sessionId: string;
  cwd: string | undefined;
  /** Whether a stop hook has already sent the agent back in this turn. */
  isRetry: boolean;
}

interface SessionRecord {
  /** HEAD when the session began. Going by it, an agent hides nothing by committing. */
  start?: string;
  /** The digests of the reasons given in this turn. */
  blocks: string[];
  /** The silencing that the agent has been told of. */
  told: string[];
}

const MOST_BLOCKS = 3;
/** An agent ends a hook that overruns and carries on as if it had passed, so the hook gives up first. */
const DEADLINE_SECONDS = TIMEOUT_SECONDS - 30;

/** Answers an event of a coding agent. `folder` is the workspace's, from the root of the repository around `dir`. */
export async function answerAgent(
  input: string,
  dir: string,
  folder: string,
  check: CheckChanges,
): Promise<AgentAnswer> {
  const event = parseEvent(input);
  const repository = await repositoryOf(event, dir);
  const file = join(repository.stateDir, 'sessions', sha256(event.sessionId));
  const record = readCacheFile<SessionRecord>(file);
  if (event.name === START_EVENT) {
    // The event also comes when a session is resumed or compacted.
    if (!record) writeCacheFile(file, { start: await commitOf(repository.top, 'HEAD'), blocks: [], told: [] });
    return {};
  }

  const { failure, silencing } = await examine(repository, folder, record?.start, check);
  const withoutLine = (line: string): string => line.replace(/:\d+: /, ': ');
  const told = silencing.map(withoutLine);
  const hasUntold = told.some((line) => !record?.told.includes(line)) || told.length > (record?.told.length ?? 0);
  const reason = [
    failure,
    hasUntold &&
      'These changes can hide findings, and the user is being shown them. Undo those that you made without being ' +
        `asked, and mend the code; say in your answer why the others are there.\n${shortList(silencing)}`,
  ]
    .filter(Boolean)
    .join('\n\n');

  const earlier = event.isRetry ? (record?.blocks ?? []) : [];
  const wantsBlock = reason !== '' && earlier.length < MOST_BLOCKS && !earlier.includes(sha256(reason));
  const isCounted = writeCacheFile(file, {
    start: record?.start,
    blocks: wantsBlock ? [...earlier, sha256(reason)] : earlier,
    told: wantsBlock || !hasUntold ? told : (record?.told ?? []),
  } satisfies SessionRecord);
  const blocks = wantsBlock && (isCounted || !event.isRetry);
  const systemMessage = [
    !blocks && failure !== '' && `The agent stopped, but the gate does not pass.\n${failure}`,
    silencing.length > 0 && `UltraRust: review these changes, which can hide findings.\n${shortList(silencing)}`,
  ]
    .filter(Boolean)
    .join('\n\n');
  return { ...(blocks ? { decision: 'block', reason } : {}), ...(systemMessage === '' ? {} : { systemMessage }) };
}

async function examine(
  { top }: Repository,
  folder: string,
  start: string | undefined,
  check: CheckChanges,
): Promise<{ failure: string; silencing: string[] }> {
  const head = await commitOf(top, 'HEAD');
  // With no record of the start, whatever is not pushed may be the agent's.
  const base = (start && (await commitOf(top, start))) || (head && (await pushedAncestor(top, head)));
  const compared = base ?? head;
  const paths = compared
    ? await differingFrom(top, compared)
    : (await git(top, ['ls-files', '-z', '--cached', '--others', '--exclude-standard'])).split('\0');
  const changes: Changes = { top, paths, when: 'in this session' };
  let failure: string;
  let policyFiles: string[] = [];
  try {
    const { session, verdict } = await beforeDeadline(check(join(top, folder), base ? changes : undefined));
    const pathOf = (file: string): string => posix.join(relativePath(top, session.workspace.root), file);
    failure = describeFailure(verdict, pathOf, `ultrarust check ${folder}`);
    policyFiles = [...session.policyOf().origins.values()]
      .flat()
      .flatMap((origin) => ('file' in origin ? [relativePath(top, origin.file.path)] : []));
  } catch (error) {
    failure = describeIncomplete([messageOf(error)]);
  }
  return { failure, silencing: await silencingIn(changes, compared, policyFiles) };
}

function beforeDeadline<Result>(work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const late = new UserError(`The check did not finish in ${DEADLINE_SECONDS} seconds.`);
    const timer = setTimeout(() => reject(late), DEADLINE_SECONDS * 1000);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** The agent may have moved to another worktree of the project. */
async function repositoryOf({ cwd }: AgentEvent, dir: string): Promise<Repository> {
  const own = await repositoryAround(dir);
  const current = cwd === undefined ? undefined : await repositoryAround(cwd).catch(() => undefined);
  return current?.commonDir === own.commonDir ? current : own;
}

function parseEvent(input: string): AgentEvent {
  let event: unknown;
  try {
    event = JSON.parse(input);
  } catch {
    // It gets the same answer as JSON of another shape.
  }
  if (!isTable(event) || typeof event.session_id !== 'string')
    throw new UserError("The agent's hook expects an event on stdin: a JSON object with a `session_id`.");
  return {
    name: event.hook_event_name,
    sessionId: event.session_id,
    cwd: typeof event.cwd === 'string' ? event.cwd : undefined,
    isRetry: event.stop_hook_active === true,
  };
}
