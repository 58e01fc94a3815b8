import { join } from 'node:path';
import { type KeyPath, loadWorkspace, TomlFile, type Workspace } from '@ultrarust/cargo';
import { dashed, UserError } from '@ultrarust/core';
import { loadPolicies } from '../policy';
import type { RuleCatalog } from '../rule-names';
import { POLICY_FILE, workspaceSources } from '../sources';
import { bundledHooks, entryPaths } from './hook-bundle';
import { ignoring } from './layer';
import { blaming, listedPacks } from './listed';
import { isPinOf, LOCKFILE, lockfileText, type Pin, readPins } from './lockfile';
import { readManifest } from './manifest';
import { type FetchOptions, openLatest, openPack, type Pack, unknownPack } from './open';
import { type Rewrite, rewriteAll, textOf } from './rewrite';
import { type PackSource, packSource } from './source-schema';
import { withEntry, withKey, without } from './toml-edit';

export interface PackState {
  source: PackSource;
  version: string;
  presets: string[];
  /** Undefined for a folder. */
  commit?: string;
  /** What the lockfile had before the command. */
  earlierCommit?: string;
}

export interface HookChanges {
  /** The file that holds the workspace's policy. */
  file: string;
  /** The dotted keys of the `[hook]` entries that were written or taken out. */
  hooks: string[];
}

interface Context extends FetchOptions {
  catalog: RuleCatalog;
}

/** Lists a pack in the workspace's policy, pins it, and merges its hook entries. */
export function addPack(workspace: Workspace, given: PackSource, context: Context): PackState & HookChanges {
  const source = checked(given);
  if (listedPacks(workspace).some((each) => each.source.name === source.name)) {
    throw new UserError(
      `The workspace already has a pack \`${source.name}\`. Choose another alias, or run \`ultrarust plugin remove ${source.name}\`.`,
    );
  }
  const { file, keyPath, rewrite } = policyFileOf(workspace);
  const lock = lockOf(workspace.root);
  const others = openAll(workspace, lock.pins, () => false, context);
  const pack = openLatest(workspace.root, source, context);
  const state = stateOf(pack, []);

  const entry = Object.fromEntries(Object.entries(source).filter(([, value]) => value !== undefined));
  let text = edited(file, withEntry(file.text, sourcesPath(file, keyPath), entry));
  const spelled = (path: string[]): string => dashed(path.join('.'));
  const taken = new Set(entryPaths(file, keyPath).map(spelled));
  const hooks: string[] = [];
  for (const { path, entry: hook } of bundledHooks(pack, ignoring(context.notify))) {
    if (taken.has(spelled(path))) {
      context.notify?.(`${file.shownAs} already sets \`${path.join('.')}\`, so the pack's entry was left out.`);
      continue;
    }
    text = edited(file, withKey(text, [...keyPath, ...path], hook));
    hooks.push(path.join('.'));
  }
  rewriteAll([lock.rewrite([...others, pack].map(({ pin }) => pin)), rewrite(text)], () => verify(workspace, context));
  return { ...state, file: file.shownAs, hooks };
}

/** Needs neither the pack nor the network, so that a broken pack can be removed. */
export function removePack(workspace: Workspace, alias: string): HookChanges {
  const { file, keyPath, rewrite } = policyFileOf(workspace);
  const at = sourcesPath(file, keyPath);
  const names = (file.tables(at) ?? []).map(({ name }) => String(name));
  if (!names.includes(alias)) throw unknownPack(alias, names);
  const hooks = entryPaths(file, keyPath).filter(
    (path) => file.get([...keyPath, ...path, 'source', 'plugin']) === alias,
  );
  const text = [...hooks.map((path) => [...keyPath, ...path]), [...at, names.lastIndexOf(alias)]].reduce(
    (current, path) => edited(file, without(current, path, keyPath)),
    file.text,
  );
  const lock = lockOf(workspace.root);
  rewriteAll([rewrite(text), lock.rewrite(lock.pins.filter(({ name }) => name !== alias))], () => {});
  return { file: file.shownAs, hooks: hooks.map((path) => path.join('.')) };
}

/** Makes the lockfile and the cache agree with the policy. Pins that still match stay, but for those in `update`. */
export function pinPacks(workspace: Workspace, update: string[] | 'all', context: Context): PackState[] {
  const names = listedPacks(workspace).map(({ source }) => source.name);
  const unknown = update === 'all' ? undefined : update.find((name) => !names.includes(name));
  if (unknown !== undefined) throw unknownPack(unknown, names);
  const lock = lockOf(workspace.root);
  const packs = openAll(workspace, lock.pins, (name) => update === 'all' || update.includes(name), context);
  const states = packs.map((pack) => stateOf(pack, lock.pins));
  rewriteAll([lock.rewrite(packs.map(({ pin }) => pin))], () => verify(workspace, context));
  return states;
}

/** Each listed pack, or why it cannot be used. It writes nothing, and stays off the network. */
export function describePacks(workspace: Workspace): (PackState | { source: PackSource; fault: string })[] {
  const pins = readPins(workspace.root);
  return listedPacks(workspace).map(({ source }) => {
    try {
      return stateOf(openPack(workspace.root, source, pins, { offline: true }), pins);
    } catch (error) {
      if (error instanceof UserError) return { source, fault: error.message };
      throw error;
    }
  });
}

function openAll(workspace: Workspace, pins: Pin[], moves: (name: string) => boolean, options: FetchOptions): Pack[] {
  return listedPacks(workspace).map(({ source, origin }) =>
    blaming(origin, () =>
      !moves(source.name) && pins.some((pin) => isPinOf(pin, source))
        ? openPack(workspace.root, source, pins, options)
        : openLatest(workspace.root, source, options),
    ),
  );
}

function stateOf(pack: Pack, earlier: Pin[]): PackState {
  const { version, presets } = readManifest(pack, () => {});
  const earlierCommit = earlier.find(({ name }) => name === pack.source.name)?.commit;
  return { source: pack.source, version, presets, commit: pack.pin?.commit, earlierCommit };
}

function checked(source: PackSource): PackSource {
  const [issue] = packSource.safeParse(source).error?.issues ?? [];
  if (!issue) return source;
  const subject = { name: 'alias', url: 'URL' }[String(issue.path[0])] ?? String(issue.path[0]);
  throw new UserError(`The pack's ${subject} ${issue.message}.`);
}

function verify({ root }: Workspace, { catalog, ...options }: Context): void {
  const workspace = loadWorkspace(root);
  const policyOf = loadPolicies(workspace, catalog, options);
  for (const crate of [undefined, ...workspace.members]) policyOf(crate);
}

function lockOf(root: string): { pins: Pin[]; rewrite: (pins: (Pin | undefined)[]) => Rewrite } {
  const path = join(root, LOCKFILE);
  const before = textOf(path);
  const eol = before?.includes('\r\n') ? '\r\n' : '\n';
  return {
    pins: readPins(root),
    rewrite: (pins) => ({
      path,
      before,
      after: lockfileText(pins.filter((pin) => pin !== undefined))?.replaceAll('\n', eol),
    }),
  };
}

function policyFileOf(workspace: Workspace): { file: TomlFile; keyPath: KeyPath; rewrite: (text: string) => Rewrite } {
  const sources = workspaceSources(workspace);
  const { file, keyPath } = sources.find((each) => each.file.get([...each.keyPath, 'plugins'])) ??
    sources[0] ?? { file: new TomlFile(join(workspace.root, POLICY_FILE), POLICY_FILE, ''), keyPath: [] };
  const before = textOf(file.path);
  const mark = before?.startsWith('\ufeff') ? '\ufeff' : '';
  return { file, keyPath, rewrite: (text) => ({ path: file.path, before, after: text ? mark + text : undefined }) };
}

function sourcesPath(file: TomlFile, keyPath: KeyPath): KeyPath {
  const path = [...keyPath, 'plugins', 'sources'];
  return file.get([...path, 'replace']) === undefined ? path : [...path, 'replace'];
}

function edited(file: TomlFile, text: string | undefined): string {
  if (text !== undefined) return text;
  throw new UserError(
    `${file.shownAs}: \`plugins\` or \`hook\` is written in a way that cannot be edited safely. Edit it by hand, then run \`ultrarust plugin init\`.`,
  );
}
