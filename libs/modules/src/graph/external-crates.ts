import { type Crate, dependenciesOf, type Workspace } from '@ultrarust/cargo';
import { getOrSet } from '@ultrarust/core';

const SYSROOT = ['std', 'proc_macro', 'test'];
const packagesByCrate = new WeakMap<Crate, Map<string, string>>();

/**
 * The package that an external path of `crate` starts in: `std`, a dependency, or what a dependency on disk may
 * re-export. Undefined for a primitive type, and for a name that only looks like a crate's, as a macro's module does.
 */
export function externalCrateOf(path: string, workspace: Workspace, crate: Crate): string | undefined {
  const [first = ''] = path.split('::', 1);
  if (SYSROOT.includes(first)) return first;
  const packages = getOrSet(packagesByCrate, crate, () => {
    const declared = [crate, ...dependenciesOf(workspace, crate)].flatMap(({ dependencies }) => dependencies);
    return new Map(declared.map((dependency) => [squeeze(dependency.package), dependency.package]));
  });
  return packages.get(squeeze(first));
}

/** A library is often named as its package is without the dashes: `md5` in `md-5`. */
function squeeze(name: string): string {
  return name.replaceAll(/[-_]/g, '');
}
