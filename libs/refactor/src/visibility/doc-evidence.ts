import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { wordsInDocTests } from '@ultrarust/modules';
import type { MountedFile } from '@ultrarust/syntax';
import { type Declaration, OUTSIDE } from './declarations';
import type { Needs } from './needs';

const LINK = /(?:\[`?|\]\(|\]: +)(?:\w+@)?(\w+(?:::\w+)*)(?:<[^\]]*>|\(\)|!)?(?:`?\](?![(:])|\)|$)/gm;

/** The words of a file's doc tests, and all those of a file that it includes as documentation. */
export function docTestWordsOf({ file, module }: MountedFile): string[] {
  const includes = /\bdoc\s*=\s*include_str!/.test(file.tree.text) ? file.outline.reads : [];
  const included = includes
    .map(({ path, fromPackage }) => (fromPackage ? `${module.crate.dir}/${path}` : resolve(dirname(file.path), path)))
    .filter((path) => existsSync(path))
    .flatMap((path) => readFileSync(path, 'utf8').match(/[\p{L}\d_]+/gu) ?? []);
  return [...wordsInDocTests(file.tree), ...included];
}

/** Rustdoc warns of a link from a public item to one that is not. `declarations` are the file's. */
export function readDocLinks(mounted: MountedFile, declarations: Declaration[], needs: Needs): void {
  const { text, comments, root } = mounted.file.tree;
  for (const { start, end } of comments) {
    const comment = text.slice(start, end);
    if (!/^\/(\/[/!]|\*[*!])/.test(comment) || !comment.includes('[')) continue;
    const around = declarations.findLast(({ node }) => node.start < start && end <= node.end);
    const isOfAround = comment[2] === '!' || /^(enum|trait)_item$/.test(around?.node.kind ?? '');
    const documented = isOfAround ? around : declarations.find(({ node }) => node.start >= end);
    const at = documented?.node ?? root;
    const { declaration, target } = mounted.module;
    const owners = documented ? [documented] : declaration && needs.at(declaration.item, declaration.file.path, target);

    for (const [, link = ''] of comment.matchAll(LINK)) {
      const path = link.split('::');
      const user = { from: mounted.moduleAt(at), isTest: true };
      for (const step of needs.names.stepsOf(path, mounted, at)) needs.useStep(step, user);
      const found = path[0] === 'Self' ? mounted.resolvePath(path, 'type', at) : mounted.resolveAny(path, at);
      const linked = [
        ...needs.definitionsOf(found),
        ...found.flatMap((each) => {
          if (each.kind === 'item')
            return each.rest[0] ? needs.membersOf(needs.definitionsOf([each]), each.rest[0]) : [];
          const module = each.kind === 'module' ? each.module : undefined;
          return module?.declaration
            ? needs.at(module.declaration.item, module.declaration.file.path, module.target)
            : [];
        }),
      ];
      const publish = (): void => {
        for (const each of linked) needs.hold(each);
      };
      if (!owners && target.kind === 'lib') publish();
      for (const owner of owners ?? []) needs.follow(owner, (scope) => scope === OUTSIDE && publish());
    }
  }
}
