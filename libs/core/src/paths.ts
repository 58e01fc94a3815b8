import { dirname, isAbsolute, relative, sep } from 'node:path';

/** What `relative` would first have to resolve: a relative path, `.`, `..`, or a spare slash. */
const NOT_PLAIN = /^(?!\/)|\/\.{0,2}(\/|$)/;

export function toPosix(path: string): string {
  return sep === '/' ? path : path.replaceAll(sep, '/');
}

/** `path` as reports write it: relative to `root`, with `/`, and `.` for the root itself. */
export function relativePath(root: string, path: string): string {
  if (arePlain(root, path) && isBelow(root, path)) return path.slice(root.length + 1);
  return toPosix(relative(root, path)) || '.';
}

/** Whether `path` is `dir` or lies below it. */
export function isInside(dir: string, path: string): boolean {
  if (arePlain(dir, path)) return path === dir || isBelow(dir, path);
  const way = relative(dir, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** A glob that matches only `path`. Brackets do the escaping, since Nx's matcher and picomatch agree on those. */
export function escapeGlob(path: string): string {
  return path.replace(/[*?[{}()]|(?<=\[.*)\]/g, '[$&]');
}

/** `dir`, then each folder above it. */
export function foldersUpFrom(dir: string): string[] {
  return dirname(dir) === dir ? [dir] : [dir, ...foldersUpFrom(dirname(dir))];
}

/** Such paths can be compared as text, which is many times quicker. Windows' never can, as case does not count there. */
function arePlain(dir: string, path: string): boolean {
  return sep === '/' && !NOT_PLAIN.test(dir) && !NOT_PLAIN.test(path);
}

function isBelow(dir: string, path: string): boolean {
  return path[dir.length] === '/' && path.startsWith(dir);
}
