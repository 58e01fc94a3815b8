import { existsSync, statSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Workspace } from '@ultrarust/cargo';
import { didYouMean, isInside, UserError } from '@ultrarust/core';
import type { Policy } from '../policy';
import { type Contents, folderContents, locateInPack, snapshotContents } from './contents';
import { fetchSnapshot } from './git';
import { isPinOf, LOCKFILE, type Pin, readPins } from './lockfile';
import { checksumOf, type Snapshot, storedSnapshot, storeSnapshot } from './snapshot';
import { isRemote, type PackSource } from './source-schema';

export interface Pack {
  source: PackSource;
  contents: Contents;
  /** A folder has none: it is read as it is now. */
  pin?: Pin;
}

export interface FetchOptions {
  /** `--offline`. `CARGO_NET_OFFLINE=true` has the same effect. */
  offline?: boolean;
  /** Hears of what is passed over or mended, which the user should know but need not act on. */
  notify?: (notice: string) => void;
}

/** The pack as the lockfile pins it. It is fetched if the cache lacks it, and is never passed over. */
export function openPack(root: string, source: PackSource, pins: Pin[], options: FetchOptions): Pack {
  const { name } = source;
  const pin = pins.find((each) => each.name === name);
  if (pin && isPinOf(pin, source)) return { source, pin, contents: snapshotContents(pinned(root, pin, options)) };
  const remedy = `Run \`ultrarust plugin init\`, and commit ${LOCKFILE}.`;
  if (pin) {
    const changed = pin.url === source.url ? 'ref' : 'url';
    throw new UserError(`The \`${changed}\` of the pack \`${name}\` is not the one in ${LOCKFILE}. ${remedy}`);
  }
  const folder = openFolder(root, source);
  if (folder) return folder;
  throw new UserError(`The pack \`${name}\` is not pinned in ${LOCKFILE}. ${remedy}`);
}

/** The pack as its `url` and `ref` give it now, with a new pin. */
export function openLatest(root: string, source: PackSource, options: FetchOptions): Pack {
  const folder = openFolder(root, source);
  if (folder) return folder;
  const { name, url, ref } = source;
  const { commit, snapshot } = fetchPack(root, source, ref ?? 'HEAD', options, 'Check its `url` and `ref`.');
  storeSnapshot(snapshot);
  const pin = { name, url, ref, commit, checksum: checksumOf(snapshot) };
  return { source, pin, contents: snapshotContents(snapshot) };
}

/**
 * The absolute path of a file or folder in one of the workspace's packs. Neither it nor anything in it is a link.
 * A git pack's is unpacked for this process only, so copy what should last.
 */
export function packFile({ root }: Workspace, { settings }: Policy, alias: string, file: string): string {
  const { sources } = settings.plugins;
  const source = sources.find(({ name }) => name === alias);
  if (!source)
    throw unknownPack(
      alias,
      sources.map(({ name }) => name),
    );
  const { contents } = openPack(root, source, readPins(root), {});
  const found = locateInPack(contents, file);
  if ('fault' in found) throw new UserError(`In the pack \`${alias}\`, ${found.fault}`);
  return contents.onDisk(found.path);
}

export function unknownPack(alias: string, names: string[]): UserError {
  return new UserError(`\`plugins.sources\` has no pack \`${alias}\`.${didYouMean(alias, names)}`);
}

/** Where a pack on this machine is. A relative path starts at the workspace's root. */
export function localPathOf(root: string, { name, url }: PackSource): string | undefined {
  if (isRemote(url)) return undefined;
  try {
    return url.startsWith('file://') ? resolve(fileURLToPath(url)) : resolve(root, url);
  } catch {
    throw new UserError(`The \`url\` of the pack \`${name}\` is not a valid file URL. Write file:///PATH, or a path.`);
  }
}

function openFolder(root: string, source: PackSource): Pack | undefined {
  const dir = source.ref === undefined ? localPathOf(root, source) : undefined;
  if (dir === undefined) return undefined;
  if (!existsSync(dir) || !statSync(dir).isDirectory())
    throw new UserError(`The pack \`${source.name}\` should be in ${source.url}, but that is not a folder.`);
  const isRepository =
    existsSync(join(dir, '.git')) || ['HEAD', 'objects'].every((name) => existsSync(join(dir, name)));
  // The workspace's own repository already pins a submodule.
  const isPartOfWorkspace = !isAbsolute(source.url) && !source.url.startsWith('file://') && isInside(root, dir);
  return isRepository && !isPartOfWorkspace ? undefined : { source, contents: folderContents(dir) };
}

function pinned(root: string, pin: Pin, options: FetchOptions): Snapshot {
  const stored = storedSnapshot(pin.checksum);
  if (typeof stored !== 'string') return stored;
  const state = stored === 'damaged' ? 'Its cached copy is damaged or was edited.' : 'It is not in the cache.';
  const remedy = `${state} Run \`ultrarust plugin init\` where it can be reached, or \`ultrarust plugin update ${pin.name}\` if the commit is gone.`;
  const { snapshot } = fetchPack(root, pin, pin.commit, options, remedy);
  if (checksumOf(snapshot) !== pin.checksum) {
    throw new UserError(
      `${LOCKFILE}: the checksum of the pack \`${pin.name}\` is not that of its commit. ` +
        `Restore the file, or run \`ultrarust plugin update ${pin.name}\`.`,
    );
  }
  storeSnapshot(snapshot);
  if (stored === 'damaged')
    options.notify?.(`The cached copy of the pack \`${pin.name}\` was damaged or edited, so it was fetched again.`);
  return snapshot;
}

function fetchPack(
  root: string,
  source: PackSource,
  revision: string,
  { offline }: FetchOptions,
  remedy: string,
): ReturnType<typeof fetchSnapshot> {
  const local = localPathOf(root, source);
  try {
    if (local === undefined && (offline || process.env.CARGO_NET_OFFLINE === 'true'))
      throw new UserError('this run is offline');
    return fetchSnapshot(local ?? source.url, revision);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(
      `The pack \`${source.name}\` could not be fetched from ${source.url}: ${error.message}. ${remedy}`,
    );
  }
}
