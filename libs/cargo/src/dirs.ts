import { mkdtempSync, rmSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onExit } from 'signal-exit';

export function cargoHome(): string {
  return resolve(process.env.CARGO_HOME || join(homedir(), '.cargo'));
}

/** UltraRust's folder in the user's cache directory. It may not exist yet. */
export function cacheDir(): string {
  const { ULTRARUST_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (ULTRARUST_CACHE_DIR) return resolve(ULTRARUST_CACHE_DIR);
  if (process.platform === 'win32' && LOCALAPPDATA) return join(LOCALAPPDATA, 'ultrarust');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches', 'ultrarust');
  return join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'ultrarust');
}

let setAside: string | undefined;

/** The user's cache, even after `useThrowawayCache`: for downloads that are checked against a lockfile. */
export function lastingCacheDir(): string {
  return setAside ?? cacheDir();
}

/** False after `useThrowawayCache`, when it is no use to write what only a later run would read. */
export function isCacheKept(): boolean {
  return setAside === undefined;
}

/** Gives this process an empty cache, which ends with it. */
export function useThrowawayCache(): void {
  setAside = lastingCacheDir();
  const dir = mkdtempSync(join(tmpdir(), 'ultrarust-cache-'));
  process.env.ULTRARUST_CACHE_DIR = dir;
  onExit(() => rmSync(dir, { recursive: true, force: true }));
}

/** UltraRust's folder in the user's config directory. It may not exist. */
export function configDir(): string {
  const { ULTRARUST_CONFIG_DIR, XDG_CONFIG_HOME, APPDATA } = process.env;
  if (ULTRARUST_CONFIG_DIR) return resolve(ULTRARUST_CONFIG_DIR);
  if (XDG_CONFIG_HOME) return join(XDG_CONFIG_HOME, 'ultrarust');
  if (process.platform === 'win32' && APPDATA) return join(APPDATA, 'ultrarust');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'ultrarust');
  return join(homedir(), '.config', 'ultrarust');
}
