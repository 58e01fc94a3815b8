import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { type CompilerMessage, type Crate, dependenciesOf, packageNameOf } from '@ultrarust/cargo';
import { getOrSet, isInside, type Reads } from '@ultrarust/core';
import type { Check } from './cargo-check';
import type { Session } from './session';
import { WRAPPER_LEVELS } from './wrapper-source';

const ofDependencies = new WeakMap<Check, Map<Crate, Reads>>();

/** What the compiler and the build scripts say they read to check `crate`, by the crate on disk that read it. */
export function readsOf({ workspace, metadata }: Session, check: Check, crate: Crate): Reads[] {
  const isOutput = (path: string): boolean =>
    [metadata.target_directory, metadata.build_directory].some((dir) => dir !== undefined && isInside(dir, path));
  const readBy = (each: Crate): Reads => {
    // A dependency's tests are another crate's business, and are checked only when that crate is.
    const counts = ({ target, message }: CompilerMessage): boolean =>
      each === crate ||
      (!target.kind.some((kind) => ['bin', 'example', 'test', 'bench'].includes(kind)) &&
        !message.message.startsWith('test '));
    const messages = (check.messages.get(each.manifest.path) ?? []).filter(counts).map(({ message }) => message);
    const entries = messages
      .filter(({ level }) => level === WRAPPER_LEVELS.read)
      .map(({ message }) => /^\w+ (\w+) (.*)$/.exec(message) ?? []);
    const named = (kind: string): string[] => entries.flatMap(([, is, name]) => (is === kind && name ? [name] : []));
    // A file that is not there is in no list of what was read, but the result depends on it all the same.
    const missing = messages.flatMap(
      ({ level, message }) => (level === 'error' && /^couldn't read `(.+)`/.exec(message)?.[1]) || [],
    );
    const watched = check.buildScripts
      .filter((run) => packageNameOf(run) === each.name && run.package_id.includes('path+'))
      .flatMap(({ out_dir }) => watchedBy(out_dir));
    const files = [
      ...[...named('file'), ...missing].map((path) => resolve(workspace.root, path)),
      ...watched.map((path) => resolve(each.dir, path)),
    ];
    return {
      crateDir: each.dir,
      files: [...new Set(files)].filter((path) => !isOutput(path)),
      variables: [...new Set(named('variable'))],
    };
  };
  const known = getOrSet(ofDependencies, check, () => new Map());
  return [readBy(crate), ...dependenciesOf(workspace, crate).map((each) => getOrSet(known, each, () => readBy(each)))];
}

/** Cargo keeps what a build script printed beside its `OUT_DIR`, under a name that depends on its version. */
function watchedBy(outDir: string): string[] {
  const output = ['output', 'run/stdout'].map((name) => join(dirname(outDir), name)).find((path) => existsSync(path));
  const printed = output === undefined ? '' : readFileSync(output, 'utf8');
  return [...printed.matchAll(/^cargo::?rerun-if-changed=(.*?)\r?$/gm)].map(([, path = '']) => path);
}
