import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isInside, relativePath, UserError } from '@ultrarust/core';
import type { Session } from '@ultrarust/pipeline';
import { AGENTS, type AgentName } from '../agents';
import { type Repository, repositoryAround } from '../repository';
import { agentParts } from './agent-parts';
import { isInRepository, realPathOf } from './files';
import { gitParts } from './git-parts';
import { type Entry, type Ledger, readLedger } from './ledger';
import { GIT_OWNER, type Part } from './part';
import { installStep, isIdle, type Step, uninstallStep } from './steps';

export interface HookChoice {
  git?: boolean;
  agent?: AgentName[];
}

/** Planning writes nothing. */
export interface HookPlan {
  repository: Repository;
  ledger: Ledger;
  steps: Step[];
  /** Whether it writes a script or a prompt that comes from a pack. */
  hasPackContent: boolean;
  notices: string[];
}

const AGENT_NAMES = Object.keys(AGENTS) as AgentName[];

/** With no choice made: git's hooks, and those of each agent whose folder the repository has, or else Claude Code's. */
export async function planInstall(session: Session, choice: HookChoice): Promise<HookPlan> {
  const repository = await repositoryAround(session.workspace.root);
  const { top } = repository;
  const inUse = AGENT_NAMES.filter((name) => existsSync(join(top, AGENTS[name].folder)));
  const owners = ownersOf(choice) ?? [GIT_OWNER, ...(inUse.length > 0 ? inUse : ['claude'])];
  const folder = relativePath(top, session.workspace.root);
  const parts = [
    ...(owners.includes(GIT_OWNER) ? await gitParts(repository, session, folder) : []),
    ...AGENT_NAMES.filter((name) => owners.includes(name)).flatMap((name) => agentParts(top, session, folder, name)),
  ].map((part) => landed(repository, part));

  const plan = emptyPlan(repository);
  const wanted = new Set<string>();
  for (const part of parts) {
    const name = relativePath(top, part.path);
    if (wanted.has(part.path)) {
      plan.notices.push(`More than one bundle has ${name}. Only the first is installed.`);
      continue;
    }
    wanted.add(part.path);
    const step = installStep(part, plan.ledger.files.get(part.path), name);
    if (!step && !part.fromPack) throw new UserError(`${name} is not UltraRust's. Rename it. Nothing was changed.`);
    if (!step) plan.notices.push(`${name} is yours, so the pack's file of that name is not installed.`);
    if (!step?.entry || isIdle(step)) continue;
    plan.steps.push({ ...step, entry: { ...step.entry, tree: treeOf(repository, part.path) } });
    plan.hasPackContent ||= part.fromPack;
  }
  // What a pack no longer has, or what lies where git no longer looks.
  addRemovals(plan, (path, { owner }) => owners.includes(owner) && !wanted.has(path));
  return plan;
}

/** Undoes what `install` did in this clone. With no choice made, all of it. */
export async function planUninstall(dir: string, choice: HookChoice): Promise<HookPlan> {
  const plan = emptyPlan(await repositoryAround(dir));
  addRemovals(plan, (_path, { owner }) => ownersOf(choice)?.includes(owner) ?? true);
  return plan;
}

function emptyPlan(repository: Repository): HookPlan {
  return { repository, ledger: readLedger(repository), steps: [], hasPackContent: false, notices: [] };
}

function addRemovals(
  { repository, ledger, steps, notices }: HookPlan,
  isUnwanted: (path: string, entry: Entry) => boolean,
): void {
  for (const [path, entry] of ledger.files) {
    const isAnotherTrees = entry.tree !== treeOf(repository, path);
    if (isAnotherTrees || !isUnwanted(path, entry)) continue;
    const name = relativePath(repository.top, path);
    const step = uninstallStep(path, entry, name);
    if (entry.kind === 'file' && step.after && isIdle(step)) notices.push(`${name} was edited, so it stays.`);
    steps.push(step);
  }
}

/** Follows links, but for a git hook's own, and lets none lead out of the repository. */
function landed(repository: Repository, part: Part): Part {
  const path =
    part.kind === 'script' ? join(realPathOf(dirname(part.path)), basename(part.path)) : realPathOf(part.path);
  const isSafe =
    part.owner === GIT_OWNER
      ? path === part.path
      : isInRepository(repository, path) && !isInside(repository.commonDir, path);
  if (isSafe) return { ...part, path };
  throw new UserError(
    `${relativePath(repository.top, part.path)} leads by a link to ${path}, where hooks are not installed. Nothing was changed.`,
  );
}

function treeOf({ top, commonDir }: Repository, path: string): string | undefined {
  return isInside(top, path) && !isInside(commonDir, path) ? relativePath(commonDir, top) : undefined;
}

function ownersOf({ git, agent = [] }: HookChoice): string[] | undefined {
  const owners = [...(git ? [GIT_OWNER] : []), ...agent];
  return owners.length > 0 ? owners : undefined;
}
