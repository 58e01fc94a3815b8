import { basename, dirname, resolve, sep } from 'node:path';
import type { Crate, Target } from '@ultrarust/cargo';
import { compareText, getOrSet, isInside, relativePath, underscored } from '@ultrarust/core';
import { listRustFiles } from '../../package-files';
import { stringValue } from '../../parse/literals';
import { lex } from '../../parse/tokens';
import { argumentsOf } from '../call-arguments';
import { childFolder, fileExists, type ModuleFile, ownsItsFolder, type Place, searchesFor } from '../module-files';
import type { MacroCall, ModuleDeclaration } from '../outline';

/** A file that a call which cannot be expanded may mount. */
export interface Guess extends ModuleFile {
  name: string;
  because: string;
}

/** The files that a call's arguments could name as modules. */
export function filesNamedByArguments(call: MacroCall, place: Place): Guess[] {
  const { words, strings } = argumentsOf(call);
  const because = 'its arguments name the file';
  const byWord = [...new Set(words)].flatMap((name) =>
    searchesFor({ name, paths: [] }, place).flatMap(({ candidates }) =>
      candidates.map((candidate) => ({ name, because, ...candidate })),
    ),
  );
  const byString = strings
    .filter((text) => text.endsWith('.rs'))
    .flatMap((text) =>
      [place.dir, childFolder(place)].map((dir) => ({
        name: basename(text, '.rs'),
        because,
        ...ownsItsFolder(resolve(dir, text)),
      })),
    );
  return [...byWord, ...byString].filter(({ path }) => fileExists(path));
}

/** The files that another crate's macro may find by listing a folder, as automod and dirmod do. */
export function filesOfListedFolder(call: MacroCall, place: Place, crate: Crate): Guess[] {
  const own = childFolder(place);
  if (call.isEmpty) return modulesIn(own, false, crate, 'it takes no arguments, and may list the folder of its module');
  const { words, strings } = argumentsOf(call);
  // Among many strings, one that is also the name of a folder is chance.
  if (strings.length !== 1 || !/^[\w./-]+$/.test(strings[0] ?? '') || words.length > 2) return [];
  const folders = new Set([crate.dir, place.dir, own].map((dir) => resolve(dir, strings[0] ?? '')));
  return [...folders].flatMap((folder) => modulesIn(folder, false, crate, "its arguments name the file's folder"));
}

/** The files that a build script's output may mount, if the script's strings show that it writes `mod` lines. */
export function filesOfGeneratedCode(script: string, place: Place, crate: Crate): Guess[] {
  const strings = lex(script).strings.map(({ text }) => stringValue(text));
  const writesModules = /\bUseBuilder\b|#\s*\[\s*path\s*=\s*#/.test(script) || strings.some(mountsFile);
  if (!writesModules) return [];
  const named = strings
    .map((text) => text.replace(/^cargo::?rerun-if-changed=/, '').replace(/[*{].*/s, ''))
    .filter((text) => /^\/?\w[\w./-]*$/.test(text))
    .map((text) => resolve(crate.dir, `./${text}`));
  const because = 'it includes code from the build script, which writes `mod` lines';
  const found = named.flatMap((path) => modulesIn(fileExists(path) ? dirname(path) : path, true, crate, because));
  return found.length > 0 ? found : modulesIn(childFolder(place), true, crate, because);
}

/** In `OUT_DIR` a plain `mod x;` finds none of the package's files. */
function mountsFile(text: string): boolean {
  return /#\s*\[\s*path\s*=|\binclude\s*!/.test(text);
}

/** Parents come before their children. */
function modulesIn(folder: string, deep: boolean, crate: Crate, because: string): Guess[] {
  if (!isInside(crate.dir, folder) || folder === crate.dir) return [];
  return sourceFilesOf(crate)
    .filter((path) => path.startsWith(folder + sep))
    .map((path) => ({ path, stem: basename(path) === 'mod.rs' ? dirname(path) : path.slice(0, -'.rs'.length) }))
    .filter(({ stem }) => stem !== folder && (deep || dirname(stem) === folder))
    .sort((a, b) => compareText(a.stem, b.stem))
    .map(({ path, stem }) => {
      const name = basename(stem);
      const place = basename(path) === 'mod.rs' ? { dir: stem } : { dir: dirname(path), stem: name };
      return { name: underscored(name), path, place, because };
    });
}

const sourceFiles = new WeakMap<Crate, string[]>();

/** The package's own files outside its tests. Those are always hashed, so a guess among them is never stale. */
function sourceFilesOf(crate: Crate): string[] {
  const isForTests = (path: string): boolean => /^(tests|benches|examples)\//.test(relativePath(crate.dir, path));
  return getOrSet(sourceFiles, crate, () => listRustFiles(crate.dir).rustFiles.filter((path) => !isForTests(path)));
}

/** What stands for the `mod` item of a guessed module. It is public, so that no path into it is refused. */
export function guessedDeclaration(
  name: string,
  macro: string,
  { start, end, presence, cfg }: MacroCall,
): ModuleDeclaration {
  return {
    name,
    visibility: 'public',
    presence,
    start,
    end,
    paths: [],
    inBlock: false,
    within: [],
    madeBy: { macro, cfg },
  };
}

/** Whether a file is another target's root, or is among that root's modules by the look of its path. */
export function belongsToOtherTarget(
  path: string,
  crate: Crate,
  target: Target,
  declaredBy: (root: string) => string[],
): boolean {
  return crate.targets.some((other) => {
    if (other.path === path) return true;
    const folder = dirname(other.path);
    if (other === target || !isInside(folder, path)) return false;
    if (!isInside(folder, target.path)) return true;
    return declaredBy(other.path).includes(relativePath(folder, path).replace(/\/.*|\.rs$/, ''));
  });
}
