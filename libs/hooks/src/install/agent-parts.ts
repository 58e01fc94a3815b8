import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { compareText, UserError } from '@ultrarust/core';
import type { Session } from '@ultrarust/pipeline';
import { DEFAULT_PROVIDER, packFile } from '@ultrarust/policy';
import { globSync } from 'tinyglobby';
import { AGENTS, type Agent, type AgentName, START_EVENT, TIMEOUT_SECONDS } from '../agents';
import { findCli, runCli } from './launcher';
import type { HookGroup, Part } from './part';
import { groupsOf } from './settings';

interface Bundle {
  name: string;
  dir: string;
  /** Which of its folders the agent gets, besides the notes. */
  folders: Agent['reads'];
}

const SCRIPT = 'hooks/ultrarust.sh';
export const SCRIPT_HEAD = '#!/bin/sh\n# Written by `ultrarust hook install`.\n';

/** An agent's hooks for the workspace in `folder`, and the packs' bundles for that agent. */
export function agentParts(top: string, session: Session, folder: string, owner: AgentName): Part[] {
  const agent: Agent = AGENTS[owner];
  const home = join(top, agent.folder);
  const bundles = bundlesFor(session, owner);
  const command = `"$${agent.rootVariable}"/${agent.folder}/${SCRIPT}`;
  const own = [START_EVENT, agent.stopEvent].map(
    (event): HookGroup => [
      event,
      { hooks: [{ type: 'command', command, timeout: TIMEOUT_SECONDS * agent.timeoutUnits }] },
    ],
  );
  const bundled = bundles.flatMap(({ name, dir, folders }) => {
    const path = join(dir, 'hooks/hooks.json');
    const isWanted = folders.includes('hooks') && existsSync(path);
    return isWanted ? groupsOf(readFileSync(path, 'utf8'), `hooks/hooks.json of the bundle \`${name}\``) : [];
  });
  const notes = bundles
    .flatMap(({ dir }) => filesIn(dir, 'memories').map((file) => `${readFileSync(join(dir, file), 'utf8').trim()}\n`))
    .join('\n');
  const files = bundles.flatMap(({ dir, folders }) =>
    folders
      .flatMap((each) => filesIn(dir, each))
      .filter((file) => file !== 'hooks/hooks.json')
      .map((file): Part => {
        const content = readFileSync(join(dir, file));
        const executable = content.toString('latin1', 0, 2) === '#!';
        return { kind: 'file', owner, fromPack: true, path: join(home, file), content, executable };
      }),
  );
  // Exit code 2 would send the agent back to work, with nothing to count how often.
  const script = `${SCRIPT_HEAD}cd "$(dirname "$0")/../.." || exit 1\n${findCli(folder)}${runCli('agent', folder)} || exit 1\n`;
  return [
    { kind: 'file', owner, fromPack: false, path: join(home, SCRIPT), content: Buffer.from(script), executable: true },
    {
      kind: 'settings',
      owner,
      fromPack: bundled.length > 0,
      path: join(home, 'settings.json'),
      groups: [...own, ...bundled],
    },
    ...files,
    ...(notes === ''
      ? []
      : [{ kind: 'notes', owner, fromPack: true, path: join(top, agent.notesFile), lines: notes } as const]),
  ];
}

function bundlesFor({ workspace, policyOf }: Session, owner: AgentName): Bundle[] {
  const { plugins } = policyOf().settings.hook.agent;
  const own = plugins[owner] ?? {};
  return Object.entries({ ...plugins[DEFAULT_PROVIDER], ...own }).map(([name, { source }]) => {
    const dir = packFile(workspace, policyOf(), source.plugin, source.file);
    if (!statSync(dir).isDirectory())
      throw new UserError(
        `The bundle \`${name}\` must be a folder, but ${source.file} in \`${source.plugin}\` is a file.`,
      );
    return { name, dir, folders: Object.hasOwn(own, name) ? ['skills', 'commands', 'hooks'] : AGENTS[owner].reads };
  });
}

function filesIn(dir: string, folder: string): string[] {
  return globSync(`${folder}/**`, { cwd: dir, dot: true, followSymbolicLinks: false }).sort(compareText);
}
