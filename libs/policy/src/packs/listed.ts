import { isDeepStrictEqual } from 'node:util';
import type { Workspace } from '@ultrarust/cargo';
import { UserError } from '@ultrarust/core';
import { type Assignment, errorAt, type Origin, readLayer } from '../layer';
import type { Policy } from '../policy';
import { workspaceSources } from '../sources';
import { type PackLayer, packLayer } from './layer';
import { piece } from './linthis';
import { LOCKFILE, readPins } from './lockfile';
import { type FetchOptions, localPathOf, openPack } from './open';
import { type PackSource, packSource } from './source-schema';

const KEY = 'plugins.sources';

export interface ListedPack {
  source: PackSource;
  origin: Origin;
}

/** Reads only `[plugins]`: the rest of the workspace's policy may name rules that the packs define. */
export function listedPacks(workspace: Workspace): ListedPack[] {
  const listed = workspaceSources(workspace).flatMap(({ file, keyPath }) => {
    const at = [...keyPath, 'plugins'];
    if (file.get(at) === undefined) return [];
    return readLayer(piece(file, at, ['plugins'], file.get(at)), () => ({ nearest: undefined })).flatMap(packsIn);
  });
  for (const [index, { source, origin }] of listed.entries()) {
    if (listed.findIndex((each) => each.source.name === source.name) < index)
      throw errorAt(origin, `the pack \`${source.name}\` is listed twice. Keep one, or give it another name.`);
  }
  return listed;
}

/** One layer for each pack, in the order listed. */
export function packLayers(root: string, listed: ListedPack[], options: FetchOptions): PackLayer[] {
  const pins = listed.length === 0 ? [] : readPins(root);
  return listed.map(({ source, origin }) => {
    const pack = blaming(origin, () => openPack(root, source, pins, options));
    return packLayer(pack, options);
  });
}

/** For any layer but the workspace's. It may repeat the workspace's packs, as the output of `ultrarust config` does. */
export function withoutPacks(layer: Assignment[], listed: ListedPack[]): Assignment[] {
  for (const { source, origin } of layer.flatMap(packsIn)) {
    if (listed.some((each) => isDeepStrictEqual(each.source, source))) continue;
    throw errorAt(
      origin,
      `only the workspace's policy can list packs, as ${LOCKFILE} pins them. Use \`ultrarust plugin add\`.`,
    );
  }
  return layer.filter(({ path }) => path.join('.') !== KEY);
}

/** The absolute paths of the packs that may be folders, and so can change while the lockfile does not. */
export function packFolders({ root }: Workspace, { settings }: Policy): string[] {
  const mayBeFolders = settings.plugins.sources.filter(({ ref }) => ref === undefined);
  return mayBeFolders.flatMap((source) => localPathOf(root, source) ?? []);
}

function packsIn({ path, value, origins }: Assignment): ListedPack[] {
  if (path.join('.') !== KEY || !Array.isArray(value)) return [];
  return origins.map((origin, index) => ({ source: packSource.parse(value[index]), origin }));
}

/** Puts the place of a pack's entry before an error about that pack. */
export function blaming<Result>(origin: Origin, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof UserError) || error.message.startsWith(LOCKFILE)) throw error;
    throw errorAt(origin, error.message.replace(/^The /, 'the '));
  }
}
