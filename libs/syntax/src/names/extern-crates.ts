import { type Crate, cratesOnDisk, type Workspace } from '@ultrarust/cargo';
import { getOrSet, underscored } from '@ultrarust/core';
import type { Module } from '../tree/module';
import { SYSROOT_CRATES } from './prelude';
import { external, type Resolution } from './resolution';

/** Gives the crates that a target's code can reach by `name`, going by its manifest. */
export type ExternCrates = (root: Module, name: string) => Resolution[];

export function externCrates(workspace: Workspace, libraryOf: (crate: Crate) => Module | undefined): ExternCrates {
  const members = new Set(workspace.members);
  const tables = new Map<Module, Map<string, (Crate | string)[]>>();
  const toResolutions = (found: Crate | string): Resolution[] => {
    if (typeof found === 'string') return [external(found)];
    const module = libraryOf(found);
    // A crate on disk that is no member is often a fork of a public one, and rules know it by that name.
    const asPublic = members.has(found) ? [] : [external(underscored(found.name))];
    return module ? [{ kind: 'module', module }, ...asPublic] : asPublic;
  };
  return (root, name) => {
    const table = getOrSet(tables, root, () => externTable(workspace, root));
    return table.get(name)?.flatMap(toResolutions) ?? [];
  };
}

function externTable(workspace: Workspace, { crate, target }: Module): Map<string, (Crate | string)[]> {
  const table = new Map<string, (Crate | string)[]>([...SYSROOT_CRATES].map(([name, path]) => [name, [path]]));
  const add = (name: string, found: Crate | string): void => {
    table.set(name, [...new Set([...(table.get(name) ?? []), found])]);
  };
  const onDisk = cratesOnDisk(workspace, crate);
  for (const dependency of crate.dependencies) {
    if ((dependency.kind === 'build') !== (target.kind === 'build')) continue;
    const used = onDisk.get(dependency);
    const libName = dependency.name === dependency.package && used ? libraryName(used) : undefined;
    add(libName ?? underscored(dependency.name), used ?? underscored(dependency.package));
  }
  const ownName = libraryName(crate);
  if (ownName !== undefined && target.kind !== 'lib' && target.kind !== 'build') add(ownName, crate);
  return table;
}

function libraryName(crate: Crate): string | undefined {
  return crate.targets.find(({ kind }) => kind === 'lib')?.name;
}
