import { dependenciesOf } from '@ultrarust/cargo';
import { draftOf } from '@ultrarust/core';
import type { MountedFile, Node } from '@ultrarust/syntax';
import { graphOf } from '../graph/crate-graph';
import type { WorkspaceRule } from '../module-rule';
import { isPub } from '../structure/modules';
import { mayExportItself, wordsInDocTests } from '../workspace/exposure';

export const UNUSED_PUB: WorkspaceRule = {
  meta: {
    name: 'unused_pub',
    stage: 'modules',
    source: 'modules',
    severity: 'low',
    levels: { strict: 'allow', recommended: 'allow' },
    summary: 'A `pub` item of an unpublished library that no other crate in the workspace uses.',
    docs: {
      why: 'rustc takes every exported item for used, so dead code hides behind `pub`.',
      instead: 'Make it `pub(crate)`, as `ultrarust visibility narrow` does, or delete it.',
      bad: {
        'src/lib.rs': `
          pub fn run() {
              prepare();
          }

          pub fn prepare() {}`,
        'src/main.rs': `
          fn main() {
              app::run();
          }`,
      },
      good: {
        'src/lib.rs': `
          pub fn run() {
              prepare();
          }

          pub(crate) fn prepare() {}`,
        'src/main.rs': `
          fn main() {
              app::run();
          }`,
      },
    },
  },

  candidates(subject) {
    const { crate, source } = subject;
    if (crate.published) return [];
    const inDocTests = new Set(source.files.flatMap(({ file }) => wordsInDocTests(file.tree)));
    return graphOf(subject)
      .mapNodes((key, node) => ({ key, ...node }))
      .filter(({ keyword, memberOf, name }) => keyword !== 'mod' && !memberOf && !inDocTests.has(name))
      .filter(({ module }) => module?.target.kind === 'lib' && !module.target.procMacro)
      .flatMap(({ key, keyword, name, declarations }) => {
        const [first] = declarations;
        if (!first || !declarations.every(({ node, mounted }) => isPlainlyPub(node, mounted))) return [];
        const { node, mounted } = first;
        return draftOf(
          UNUSED_PUB.meta,
          mounted.file.locate({ start: node.start, end: node.child('name')?.end ?? node.end }),
          {
            message: `No other crate uses the ${keyword} \`${name}\`, so rustc cannot tell whether it is dead.`,
            fix: 'Make it `pub(crate)`, along with any re-export of it. `ultrarust visibility narrow` does that, or lists it if it is dead.',
            subject: key,
          },
        );
      });
  },

  confirms({ workspace, factsOf }) {
    const all = workspace.members.map((member) => factsOf(member)?.publicUse);
    const exposes = new Map(all.flatMap((use) => Object.entries(use?.exposes ?? {})));
    const needed = new Set(all.flatMap((use) => use?.needs ?? []));
    for (const key of needed) for (const exposed of exposes.get(key) ?? []) needed.add(exposed);
    // What a member uses is unknown if its stage is off.
    const unknown = workspace.members.filter((member) => !factsOf(member)?.publicUse);
    const spared = new Set(unknown.flatMap((member) => dependenciesOf(workspace, member)).map(({ name }) => name));
    return ({ crate, subject = '' }) => !needed.has(subject) && !spared.has(crate);
  },
};

function isPlainlyPub(node: Node, mounted: MountedFile): boolean {
  return isPub(node) && !mayExportItself(node) && !node.enclosing('macro_invocation') && !mounted.isTestCode(node);
}
