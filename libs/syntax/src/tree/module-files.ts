import { statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { errorCodeOf } from '@ultrarust/core';
import type { ModuleDeclaration } from './outline';

/**
 * Where rustc looks for the file of a `mod x;`. In `a.rs`, `dir` is the file's folder and `stem`
 * is `a`: `#[path]` starts from the former, while plain modules are looked for in `dir/stem`.
 */
export interface Place {
  dir: string;
  stem?: string;
}

export interface ModuleFile {
  path: string;
  /** For the declarations in it. */
  place: Place;
}

/** One way in which a declaration is resolved. Exactly one of its candidates should exist. */
export interface Search {
  candidates: ModuleFile[];
  /** False for the usual place of a module that has a `cfg_attr` path too, since the `cfg`s may cover every case. */
  required: boolean;
}

export function searchesFor({ name, paths }: Pick<ModuleDeclaration, 'name' | 'paths'>, place: Place): Search[] {
  const byAttribute = paths.map(({ path }) => ({
    candidates: [ownsItsFolder(resolve(place.dir, path))],
    required: true,
  }));
  if (paths.some(({ conditional }) => !conditional)) return byAttribute;
  const dir = childFolder(place);
  const candidates = [
    { path: join(dir, `${name}.rs`), place: { dir, stem: name } },
    ownsItsFolder(join(dir, name, 'mod.rs')),
  ];
  return [...byAttribute, { candidates, required: paths.length === 0 }];
}

/** The places for the declarations inside an inline module: one per `cfg` variant of its path. */
export function inlinePlaces({ name, paths }: ModuleDeclaration, place: Place): Place[] {
  const usual = paths.some(({ conditional }) => !conditional) ? [] : [join(childFolder(place), name)];
  return [...paths.map(({ path }) => resolve(place.dir, path)), ...usual].map((dir) => ({ dir }));
}

/** A root, a `mod.rs`, and a file reached by `#[path]` or `include!` all have their children beside them. */
export function ownsItsFolder(path: string): ModuleFile {
  return { path, place: { dir: dirname(path) } };
}

export function childFolder({ dir, stem }: Place): string {
  return stem === undefined ? dir : join(dir, stem);
}

/** Anything but plain absence counts, so that reading the file then reports what is wrong with it. */
export function fileExists(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch (error) {
    return !['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ERR_INVALID_ARG_VALUE'].includes(errorCodeOf(error));
  }
}
