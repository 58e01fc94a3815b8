import { dirname } from 'node:path';
import { isInside, relativePath } from '@ultrarust/core';
import { lex } from '@ultrarust/syntax';
import { readCode } from './code';
import type { Corpus, Text } from './corpus';
import { type Mention, mentionsIn } from './mentions';
import type { Site } from './site';

/** Another file of the crate that may use what the split file holds. */
export interface Outsider {
  mentions: Mention[];
  /** Whether it is a module below the file's, and so sees its private items and imports. */
  isBelow: boolean;
}

export function outsidersOf(site: Site, ownText: string, corpus: Corpus): Outsider[] {
  const { crate, target, name: moduleName } = site;
  const roots = crate.targets.map(({ path }) => path).filter((path) => path !== target.path);
  const files = corpus
    .filesOf(crate)
    .filter(({ path }) => path !== site.path && !roots.includes(path) && isInside(dirname(target.path), path));
  const declared = [...ownText.matchAll(/\bmod\s+(?:r#)?(\w+)\s*;|\bpath\s*=\s*"(?:\.\/)?([\w-]+)/g)].map(
    ([, name, file]) => name ?? file,
  );
  const depthOf = ({ path }: Text): number | undefined => {
    const steps = relativePath(site.naturalFolder, path)
      .replace(/(\/mod)?\.rs$/, '')
      .split('/');
    const ownsFolder = site.naturalFolder === site.folder && site.name !== 'crate';
    return steps[0] !== '..' && (ownsFolder || declared.includes(steps[0])) ? steps.length : undefined;
  };
  const reachesGlob = files.some(({ text }) => text.includes(`${moduleName}::*`));
  return files.flatMap((file): Outsider[] => {
    const depth = depthOf(file);
    if (depth === undefined && !reachesGlob && !file.text.includes(`${moduleName}::`)) return [];
    const viewpoint = { moduleName, depth: depth ?? Number.NaN };
    let mentions = mentionsIn(lex(file.text).tokens, viewpoint);
    // Only a parse tells a name that comes through a glob from a variable.
    if (depth !== undefined && hasGlob(mentions)) mentions = readCode(file.text, viewpoint).mentions;
    if (!site.isTest && /(^|\/)tests(\/|\.rs$)/.test(relativePath(dirname(target.path), file.path)))
      for (const mention of mentions) mention.gate = ['test', ...mention.gate];
    return [{ mentions, isBelow: depth !== undefined }];
  });
}

export function hasGlob(mentions: Mention[]): boolean {
  return mentions.some(({ kind, name }) => name === '*' && kind !== 'field');
}
