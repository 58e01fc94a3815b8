import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Crate } from '@ultrarust/cargo';
import { wordsInDocTests } from '@ultrarust/modules';
import { listRustFiles, type MountedFile, opensAsDoc } from '@ultrarust/syntax';
import { type Declaration, OUTSIDE } from './declarations';
import type { Needs } from './needs';

const LINK = /(?:\[`?|\]\(|\]: +)(?:\w+@)?(\w+(?:::\w+)*)(?:<[^\]]*>|\(\)|!)?(?:`?\](?![(:])|\)|$)/gm;
const INCLUDED_BY_DOC_COMMENT = /\bdoctest!\s*\(\s*"([^"]+)"/g;
/** They compile files under `tests/` while the tests run. */
const UI_TEST_CRATES = ['trybuild', 'compiletest_rs', 'ui_test', 'macrotest'];

/** The words of the code that only `cargo test` compiles: doc tests, files included as documentation, and UI tests. */
export function wordsInUncheckedTests(crate: Crate, files: MountedFile[]): string[] {
  const documented = files.filter(({ module }) => module.crate === crate && module.target.kind === 'lib');
  const included = documented.flatMap(({ file }) => {
    const reads = /\bdoc\s*=\s*include_str!/.test(file.tree.text) ? file.outline.reads : [];
    return [
      ...reads.map(({ path, fromPackage }) => resolve(fromPackage ? crate.dir : dirname(file.path), path)),
      ...[...file.tree.text.matchAll(INCLUDED_BY_DOC_COMMENT)].map(([, path = '']) =>
        resolve(dirname(file.path), path),
      ),
    ];
  });
  const tests = resolve(crate.dir, 'tests');
  const hasUiTests = crate.dependencies.some((each) => UI_TEST_CRATES.includes(each.package)) && existsSync(tests);
  return [
    ...documented.flatMap(({ file }) => wordsInDocTests(file.tree)),
    ...[...included, ...(hasUiTests ? listRustFiles(tests).rustFiles : [])]
      .filter((path) => existsSync(path))
      .flatMap((path) => readFileSync(path, 'utf8').match(/[\p{L}\d_]+/gu) ?? []),
  ];
}

/** Rustdoc warns of a link from a public item to one that is not. `declarations` are the file's. */
export function readDocLinks(mounted: MountedFile, declarations: Declaration[], needs: Needs): void {
  const { text, comments, root } = mounted.file.tree;
  for (const { start, end } of comments) {
    const comment = text.slice(start, end);
    if (!opensAsDoc(comment) || !comment.includes('[')) continue;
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
