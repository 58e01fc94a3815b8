import { existsSync, readFileSync } from 'node:fs';
import {
  cacheFile,
  cargoConfigPaths,
  readCacheFile,
  toolVersion,
  type Workspace,
  writeCacheFile,
} from '@ultrarust/cargo';
import { getOrSet, sha256, VERSION } from '@ultrarust/core';
import { lockfileText } from './package-graph';

const cargoVersions = new WeakMap<Workspace, Promise<string>>();

/**
 * Keeps what cargo said about a workspace's dependencies for as long as all that it read is the same.
 * `ask` throws if cargo fails, so only answers are kept. `holds` can turn down one that has gone bad.
 */
export async function remembered<Answer>(
  workspace: Workspace,
  question: string[],
  ask: () => Promise<Answer>,
  holds: (answer: Answer) => boolean = () => true,
): Promise<Answer> {
  const path = cacheFile('cargo-answers-v1', JSON.stringify([workspace.root, question]));
  const state = await stateOf(workspace);
  const kept = state === undefined ? undefined : readCacheFile<{ state: string; answer: Answer }>(path);
  if (kept && kept.state === state && holds(kept.answer)) return kept.answer;
  const answer = await ask();
  // Cargo may have written the lockfile, or an editor a manifest.
  const manifestsAreAsRead = manifestsOf(workspace).every(
    ({ path: file, text }) => existsSync(file) && readFileSync(file, 'utf8').endsWith(text),
  );
  if (state !== undefined && manifestsAreAsRead && state === (await stateOf(workspace)))
    writeCacheFile(path, { state, answer });
  return answer;
}

/** Undefined where cargo reads files that are not followed here: included settings, and sources on disk. */
async function stateOf(workspace: Workspace): Promise<string | undefined> {
  const configs = cargoConfigPaths(workspace.root)
    .flat()
    .filter((file) => existsSync(file))
    .map((file) => readFileSync(file, 'utf8'));
  const lockfile = lockfileText(workspace);
  if (lockfile === '' || configs.some((text) => /\b(include|directory|local-registry|paths?)\s*=/.test(text)))
    return undefined;

  const version = await getOrSet(cargoVersions, workspace, () => toolVersion('cargo', ['-V'], workspace.root));
  // The question itself then meets the fault, and names it.
  if (version === '') return undefined;
  const variables = Object.entries(process.env).filter(([name]) => /^(CARGO|RUST)/.test(name));
  const crates = workspace.graph.mapNodes((_dir, { crate }) => [
    crate.version,
    crate.license,
    crate.dependencies,
    crate.targets,
  ]);
  const manifests = manifestsOf(workspace).map(({ text }) => text);
  return sha256(JSON.stringify([VERSION, version, variables.sort(), configs, lockfile, manifests, crates]));
}

function manifestsOf({ manifest, graph }: Workspace): Workspace['manifest'][] {
  return [manifest, ...graph.mapNodes((_dir, { crate }) => crate.manifest)];
}
