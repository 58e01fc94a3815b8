import { draftOf } from '@ultrarust/core';
import type { Node } from '@ultrarust/syntax';
import type { ModuleRule } from '../module-rule';
import { cfgsOf, textOf } from '../structure/cfg';
import { nodesOfKind, writtenFiles } from '../structure/written-code';

const SHORTEST_RUN = 3;

/** These may stand in a run but do not make one: moving them would only add a module to import from. */
const NAMING_ITEMS = ['use_declaration', 'extern_crate_declaration', 'mod_item'];

export const REPEATED_CFG: ModuleRule = {
  meta: {
    name: 'repeated_cfg',
    stage: 'modules',
    source: 'modules',
    severity: 'low',
    levels: { strict: 'allow', recommended: 'allow' },
    summary: 'Three or more items in a row with the same `cfg`, which one module could carry.',
    docs: {
      why: 'The next item is easily added without the attribute, which breaks only the other configuration.',
      instead: 'Put the items in one module that has the attribute.',
      bad: `
        #[cfg(unix)]
        pub fn user() {}
        #[cfg(unix)]
        pub fn group() {}
        #[cfg(unix)]
        pub fn mode() {}`,
      good: `
        #[cfg(unix)]
        pub mod unix {
            pub fn user() {}
            pub fn group() {}
            pub fn mode() {}
        }`,
    },
  },

  check(subject) {
    return writtenFiles(subject).flatMap(({ file }) =>
      nodesOfKind(file, 'source_file', 'mod_item')
        .flatMap((module) => runsIn((module.kind === 'mod_item' ? module.child('body') : module)?.children ?? []))
        .flatMap(({ cfg, items }) => {
          const counted = items.filter(({ kind }) => !NAMING_ITEMS.includes(kind));
          const attribute = counted[0]?.attributes.find(({ path }) => path === 'cfg');
          if (cfg === '' || !attribute || counted.length < SHORTEST_RUN) return [];
          return draftOf(REPEATED_CFG.meta, file.locate(attribute), {
            message: `${counted.length} items in a row each have \`${cfg}\`.`,
            fix: 'Move them into one module that has the attribute, and re-export what is used outside it.',
          });
        }),
    );
  },
};

function runsIn(items: readonly Node[]): { cfg: string; items: Node[] }[] {
  const runs: { cfg: string; items: Node[] }[] = [];
  for (const item of items.filter(({ kind }) => kind !== 'empty_statement')) {
    const cfg = cfgsOf(item)
      .map((predicate) => `#[cfg(${textOf(predicate)})]`)
      .sort()
      .join(' ');
    const last = runs.at(-1);
    if (last?.cfg === cfg) last.items.push(item);
    else runs.push({ cfg, items: [item] });
  }
  return runs;
}
