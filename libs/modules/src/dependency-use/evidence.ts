import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { dependenciesOf, readOrNothing } from '@ultrarust/cargo';
import { getOrSet } from '@ultrarust/core';
import type { SourceFile } from '@ultrarust/syntax';
import type { Subject } from '../module-rule';
import { type Mentions, mentionsIn } from './mentions';

/** The code in which a kind of dependency can be named. */
export interface Code {
  files: Mentions[];
  /** Whether it includes code that only a build can show. */
  isPartlyGenerated: boolean;
}

export type WordList = Exclude<keyof Mentions, 'includes'>;

const MENTIONS = new WeakMap<SourceFile, Mentions>();

export function has(files: readonly Mentions[], list: WordList, word: string): boolean {
  return files.some((file) => file[list].has(word));
}

export function codeOf({ crate, source, sources }: Subject): { build: Code; rest: Code } {
  const mounted = new Set(source.files.map(({ file }) => file.path));
  // A file that no target mounts may be compiled all the same: by trybuild, or through an unknown macro.
  // One that cannot be read is compiled by nothing.
  const loose = sources
    .footprint(crate)
    .own.rustFiles.filter((path) => !mounted.has(path))
    .map((path) => mentionsIn(readOrNothing(path)));
  const side = (isBuild: boolean): Code => {
    const trees = source.trees.filter(({ root }) => (root.target.kind === 'build') === isBuild);
    const files = [...new Set(trees.flatMap(({ mounts }) => mounts.map(({ file }) => file)))];
    const isUnseen = (file: SourceFile): boolean =>
      mentionsOf(file).includes.some((path) => path === undefined || !existsSync(resolve(dirname(file.path), path)));
    return { files: [...files.map(mentionsOf), ...loose], isPartlyGenerated: files.some(isUnseen) };
  };
  return { build: side(true), rest: side(false) };
}

/** The libraries on disk that the crate is built with, at any depth. */
export function librariesOf({ workspace, crate, sources }: Subject): { all: Mentions[]; procMacros: Mentions[] } {
  const libraries = dependenciesOf(workspace, crate).flatMap((used) =>
    used.targets
      .filter(({ kind }) => kind === 'lib')
      .map((target) => ({
        target,
        files: sources.filesOfTarget({ crate: used, target }).map(({ file }) => mentionsOf(file)),
      })),
  );
  return {
    all: libraries.flatMap(({ files }) => files),
    procMacros: libraries.filter(({ target }) => target.procMacro).flatMap(({ files }) => files),
  };
}

function mentionsOf(file: SourceFile): Mentions {
  return getOrSet(MENTIONS, file, () => mentionsIn(file.text));
}
