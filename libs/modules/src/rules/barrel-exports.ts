import { draftOf } from '@ultrarust/core';
import { type Module, macroName, modulePath, type Node } from '@ultrarust/syntax';
import type { ModuleRule } from '../module-rule';
import { cfgsOf, conditionsOf, isTestOrDoc, textOf } from '../structure/cfg';
import { declaredBy, isPub } from '../structure/modules';
import { nodesOfKind, writtenFiles } from '../structure/written-code';

const FEATURE = /\bfeature\s*=/;

export const BARREL_EXPORTS: ModuleRule = {
  meta: {
    name: 'barrel_exports',
    stage: 'modules',
    source: 'modules',
    severity: 'low',
    levels: { strict: 'allow', recommended: 'allow' },
    summary: 'A `pub mod` where the barrel style wants a private module and re-exports.',
    docs: {
      why: 'Callers come to depend on how the files are laid out, so moving an item breaks them.',
      instead: 'Make the module private and re-export its items, or list it in `domains` under `[modules]`.',
      bad: `
        pub mod cart {
            pub struct Cart;
        }`,
      good: `
        mod cart {
            pub struct Cart;
        }

        pub use cart::Cart;`,
    },
  },

  check(subject) {
    const { domains } = subject.policy.settings.modules;
    const gatingMacros = subject.source.files
      .flatMap(({ file }) => nodesOfKind(file, 'macro_definition'))
      .filter(({ text }) => FEATURE.test(text))
      .map((definition) => definition.child('name')?.text);
    const isInGatingMacro = (node: Node): boolean => {
      const call = node.enclosing('macro_invocation');
      return call !== undefined && (gatingMacros.includes(macroName(call)) || isInGatingMacro(call));
    };
    return writtenFiles(subject).flatMap((mounted) =>
      nodesOfKind(mounted.file, 'mod_item').flatMap((item) => {
        const module = isPub(item) && !mounted.isTestCode(item) ? declaredBy(mounted, item) : undefined;
        if (!module || isDomain(module, domains) || isGated(item, module) || isInGatingMacro(item)) return [];
        return draftOf(BARREL_EXPORTS.meta, mounted.file.locate({ start: item.start, end: nameEnd(item) }), {
          subject: `${mounted.file.name} ${modulePath(module)}`,
          message: `\`pub mod ${module.name}\` makes the layout of the files part of the API.`,
          fix: `Make it private and add \`pub use ${module.name}::…\`, or list it in \`domains\` under [modules].`,
        });
      }),
    );
  },
};

function nameEnd(item: Node): number {
  return item.child('name')?.end ?? item.end;
}

function isDomain(module: Module, domains: string[]): boolean {
  return domains.some((domain) => `::${modulePath(module)}`.endsWith(`::${domain.replace(/^crate::/, '')}`));
}

function isGated(item: Node, module: Module): boolean {
  const ownFile = item.child('body') ? undefined : module.parts[0]?.file.tree.root;
  return [item, ...(ownFile ? [ownFile] : [])].some(
    (node) => cfgsOf(node).some((cfg) => FEATURE.test(textOf(cfg))) || conditionsOf(node).some(isTestOrDoc),
  );
}
