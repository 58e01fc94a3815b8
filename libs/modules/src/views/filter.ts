import { didYouMean, UserError } from '@ultrarust/core';
import { lex, plainName, splitTokens, type Token } from '@ultrarust/syntax';
import type { Content, TreeEntry } from './model';

/** The entries to show: those of the wanted kinds, at most `maxDepth` below a focus, and all above a focus. */
export function shownEntries(roots: TreeEntry[], content: Content, withAncestors = true): Set<TreeEntry> {
  const foci = content.focusOn === undefined ? new Set(roots) : focusedEntries(roots, content.focusOn);
  const shown = new Set<TreeEntry>();
  const visit = (entry: TreeEntry, depthLeft: number, ownerIsShown: boolean): boolean => {
    const isFocus = foci.has(entry);
    const isShown = isFocus || (depthLeft >= 0 && ownerIsShown && isWanted(entry, content));
    const left = (isFocus ? (content.maxDepth ?? Number.POSITIVE_INFINITY) : depthLeft) - 1;
    const below = entry.children.map((child) => visit(child, left, isShown || entry.kind === 'module'));
    const holdsFocus = below.includes(true);
    if (isShown || (withAncestors && holdsFocus && (entry.kind !== 'module' || content.modules))) shown.add(entry);
    return isFocus || holdsFocus;
  };
  for (const root of roots) visit(root, -1, true);
  return shown;
}

function isWanted({ kind, attributes }: TreeEntry, { modules, types, traits, fns, tests }: Content): boolean {
  if (kind === 'function') return fns || (tests && attributes.some((text) => !text.startsWith('#[cfg(')));
  if (kind === 'type') return types;
  if (kind === 'trait') return traits;
  return kind !== 'module' || modules;
}

/** A path starts with a crate's name, with `crate`, or with a name in the root. */
function focusedEntries(roots: TreeEntry[], useTree: string): Set<TreeEntry> {
  const paths = pathsOf(lex(useTree).tokens, []);
  if (paths.length === 0)
    throw new UserError('--focus-on is empty. Give a use tree, such as `crate::net::{tcp, udp}`.');
  return new Set(
    paths.flatMap((path) => {
      const [first = '', ...rest] = path;
      const named = first === 'crate' ? roots : roots.filter(({ name }) => name === first);
      let found = named.length > 0 ? named : roots;
      for (const segment of named.length > 0 ? rest : path) {
        const children = found.flatMap((entry) => entry.children);
        found = children.filter(({ name }) => segment === '*' || name === segment);
        if (found.length > 0 || segment === '*') continue;
        const hint = didYouMean(
          segment,
          children.map(({ name }) => name),
        );
        throw new UserError(
          `--focus-on: \`${path.join('::')}\` names nothing that is compiled with these features and this target.${hint}`,
        );
      }
      return found;
    }),
  );
}

function pathsOf(tokens: readonly Token[], prefix: string[]): string[][] {
  return splitTokens(tokens, ',').flatMap((tree) => {
    const names = tree.filter(({ kind, text }) => kind !== 'group' && text !== '::' && text !== 'self');
    const path = [...prefix, ...names.map(({ text }) => plainName(text))];
    const list = tree.find(({ text }) => text === '{');
    return list ? pathsOf(list.children, path) : [path];
  });
}
