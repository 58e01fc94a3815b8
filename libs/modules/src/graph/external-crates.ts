import type { Crate } from '@ultrarust/cargo';

const SYSROOT = ['std', 'proc_macro', 'test'];

/**
 * The package that an external path of `crate` starts in: `std`, or a dependency's name. Undefined for a
 * primitive type, and for a name that only looks like a crate's, as one that a macro declares does.
 */
export function externalCrateOf(path: string, crate: Crate): string | undefined {
  const [first = ''] = path.split('::', 1);
  if (SYSROOT.includes(first)) return first;
  // A library is often named as its package is without the dashes: `md5` in `md-5`.
  const squeezed = squeeze(first);
  return crate.dependencies.find((dependency) => squeeze(dependency.package) === squeezed)?.package;
}

function squeeze(name: string): string {
  return name.replaceAll(/[-_]/g, '');
}
