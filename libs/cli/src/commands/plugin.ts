import { isAbsolute, resolve } from 'node:path';
import { loadWorkspace, type Workspace } from '@ultrarust/cargo';
import { plural, relativePath } from '@ultrarust/core';
import { CATALOG } from '@ultrarust/pipeline';
import {
  addPack,
  clearSnapshots,
  describePacks,
  LOCKFILE,
  type PackState,
  pinPacks,
  removePack,
} from '@ultrarust/policy';
import { printable } from '@ultrarust/report';
import { EXIT } from '../exit';
import { noteOnce } from '../notices';
import { locate } from '../selection';

interface PluginOptions {
  projectDir?: string;
  offline?: boolean;
  ref?: string;
  preset?: string;
}

const NO_PACKS = 'The workspace has no packs. Add one with `ultrarust plugin add ALIAS URL`.';
const CONTEXT = { catalog: CATALOG, notify: noteOnce };

export function pluginAdd(name: string, location: string, options: PluginOptions): void {
  const workspace = workspaceOf(options);
  // The shell's paths start here, and the policy's at the workspace's root.
  const isRelative = !/^$|^-|:/.test(location) && !isAbsolute(location);
  const url = isRelative ? relativePath(workspace.root, resolve(location)) : location;
  const added = addPack(workspace, { name, url, ref: options.ref, preset: options.preset }, CONTEXT);
  say(`Added ${summary(added)} to ${added.file}.`);
  if (added.commit) say(`Commit ${LOCKFILE} with it.`);
  if (added.hooks.length > 0) say(`Merged ${added.hooks.join(', ')}. \`ultrarust hook install\` installs them.`);
}

export function pluginRemove(alias: string, options: PluginOptions): void {
  const { file, hooks } = removePack(workspaceOf(options), alias);
  say(`Removed ${[alias, ...hooks].join(', ')} from ${file}.`);
  if (hooks.length > 0) say('Hooks that were installed from it stay until `ultrarust hook uninstall`.');
}

export function pluginPin(update: string[] | 'all', options: PluginOptions): void {
  const packs = pinPacks(workspaceOf(options), update, { ...CONTEXT, offline: options.offline });
  if (packs.length === 0) say(NO_PACKS);
  for (const pack of packs) {
    const { commit, earlierCommit } = pack;
    if (commit === earlierCommit) say(`Kept ${summary(pack)}.`);
    else if (earlierCommit === undefined) say(`Pinned ${summary(pack)}.`);
    else say(`Updated ${summary(pack)}, from ${short(earlierCommit)}.`);
  }
  if (packs.some(({ commit, earlierCommit }) => commit !== earlierCommit)) say(`Commit ${LOCKFILE}.`);
}

export function pluginList(options: PluginOptions): number {
  const packs = describePacks(workspaceOf(options));
  if (packs.length === 0) say(NO_PACKS);
  for (const pack of packs) {
    const { name, url, ref, preset } = pack.source;
    say('fault' in pack ? name : summary(pack));
    say(`  ${url}${ref === undefined ? '' : `, ref ${ref}`}`);
    if ('fault' in pack) say(`  ${pack.fault}`);
    else if (pack.presets.length > 0)
      say(`  presets: ${pack.presets.map((each) => (each === preset ? `${each} (in use)` : each)).join(', ')}`);
  }
  return packs.some((pack) => 'fault' in pack) ? EXIT.incomplete : EXIT.pass;
}

export function pluginClean(): void {
  say(`Deleted ${plural(clearSnapshots(), 'cached pack')}.`);
}

/** Without its policy, which cannot be read while a pack is unpinned. */
function workspaceOf({ projectDir = '.' }: PluginOptions): Workspace {
  return loadWorkspace(locate(projectDir).root);
}

function summary({ source, version, commit }: PackState): string {
  return `${source.name} ${version} (${commit === undefined ? 'a folder' : short(commit)})`;
}

function short(commit: string): string {
  return commit.slice(0, 12);
}

function say(line: string): void {
  process.stdout.write(`${printable(line)}\n`);
}
