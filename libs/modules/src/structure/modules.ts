import { type Module, type MountedFile, type Node, segmentsOf } from '@ultrarust/syntax';

/** The modules that `path` names at `at`: one for each `cfg` variant. */
export function modulesAt(mounted: MountedFile, path: readonly string[], at: Node): Module[] {
  return mounted.resolvePath(path, 'type', at).flatMap((found) => (found.kind === 'module' ? [found.module] : []));
}

/** The module that a `mod` item declares. */
export function declaredBy(mounted: MountedFile, item: Node): Module | undefined {
  return modulesAt(mounted, ['self'], item)
    .flatMap(({ children }) => children)
    .find(({ declaration }) => declaration?.file === mounted.file && declaration.item.start === item.start);
}

/** The path that the braces of a `use` item put before `node`. */
export function usePrefixOf(node: Node): string[] {
  const outer = node.enclosing('use_list')?.parent;
  if (!outer) return [];
  return [
    ...usePrefixOf(outer),
    ...(outer.kind === 'scoped_use_list' ? (segmentsOf(outer.child('path')) ?? ['']) : []),
  ];
}

export function isPub(item: Node): boolean {
  return item.childOfKind('visibility_modifier')?.text === 'pub';
}
