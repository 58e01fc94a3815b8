import type { Module } from '@ultrarust/syntax';
import { type Declaration, OUTSIDE } from './declarations';
import { type Chain, modulesAmong, type Names } from './names';

/** A name that other crates can write today. */
export interface PublicPath {
  module: Module;
  name: string;
  chain: Chain;
  /** The path to `module`. Undefined for the crate's root. */
  parent: PublicPath | undefined;
}

/** Those of a library, shortest first. */
export function publicPathsOf(root: Module, names: Names): PublicPath[] {
  const paths: PublicPath[] = [];
  const reached = new Map<Module, PublicPath | undefined>([[root, undefined]]);
  for (const [module, parent] of reached) {
    // No binding has the empty name, so it finds the globs whose names cannot be listed.
    for (const name of [...names.namesIn(module), '']) {
      for (const chain of names.lookUp(module, name, OUTSIDE)) {
        const path = { module, name, chain, parent };
        paths.push(path);
        const last = chain.at(-1);
        if (last?.name !== name || last.declaration.kind === 'item') continue;
        for (const inner of modulesAmong(names.targetsOf(last)))
          if (inner.target === root.target && !reached.has(inner)) reached.set(inner, path);
      }
    }
    for (const chain of names.variantGlobsOf(module)) paths.push({ module, name: '', chain, parent });
  }
  return paths;
}

/** The declarations that a path makes public, which for a re-export are also those behind it. */
export function declarationsOn(chain: Chain, names: Names, seen = new Set<Chain>()): Declaration[] {
  if (seen.has(chain)) return [];
  seen.add(chain);
  const last = chain.at(-1);
  const step = last?.path && last.name !== '*' ? names.lastStepOf(last) : undefined;
  const behind = step?.modules.flatMap((module) => names.lookUp(module, step.name, OUTSIDE)) ?? [];
  return [
    ...chain.map(({ declaration }) => declaration),
    ...behind.flatMap((each) => declarationsOn(each, names, seen)),
  ];
}
