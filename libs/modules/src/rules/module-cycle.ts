import { draftOf } from '@ultrarust/core';
import { modulePath } from '@ultrarust/syntax';
import { graphOf } from '../graph/crate-graph';
import { siblingCycles } from '../graph/cycles';
import type { ModuleRule } from '../module-rule';

export const MODULE_CYCLE: ModuleRule = {
  meta: {
    name: 'module_cycle',
    stage: 'modules',
    source: 'modules',
    severity: 'low',
    levels: { strict: 'allow', recommended: 'allow' },
    summary: 'Sibling modules that depend on each other, outside tests.',
    docs: {
      why: 'Neither module can be understood, tested or moved to another crate without the other.',
      instead: 'Keep one direction, or move what both need into a third module.',
      bad: `
        pub mod order {
            pub struct Order(pub crate::customer::Customer);
        }

        pub mod customer {
            pub struct Customer(pub Vec<crate::order::Order>);
        }`,
      good: `
        pub mod order {
            pub struct Order(pub crate::customer::Customer);
        }

        pub mod customer {
            pub struct Customer(pub String);
        }`,
    },
  },

  check(subject) {
    const tangles = siblingCycles(graphOf(subject), ({ mounted, use }) => !mounted.isTestCode(use.node));
    return tangles.flatMap(({ modules, cycle }) => {
      const trace = cycle.map(({ from, used, reference }) => ({
        ...reference.mounted.file.locate(reference.use),
        message: `\`${from.name}\` uses \`${used}\``,
      }));
      const [start] = cycle;
      if (!start?.from.parent || !trace[0]) return [];
      const parent = modulePath(start.from.parent);
      const circle = [start.from, ...cycle.map(({ to }) => to)].map(({ name }) => name).join(' → ');
      const others =
        modules.length > cycle.length ? ` It is the shortest among ${modules.map(({ name }) => name).join(', ')}.` : '';
      return draftOf(MODULE_CYCLE.meta, trace[0], {
        message: `Modules of \`${parent}\` form a cycle: ${circle}.${others}`,
        fix: 'Move what they share into a module that uses none of them, or merge them.',
        subject: `${parent} ${circle}`,
        trace,
      });
    });
  },
};
