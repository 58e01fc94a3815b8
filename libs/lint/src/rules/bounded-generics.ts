import { plural } from '@ultrarust/core';
import type { SourceRule } from '../source-rule';

export const BOUNDED_GENERICS: SourceRule = {
  meta: {
    name: 'bounded_generics',
    stage: 'lint',
    source: 'ultrarust',
    severity: 'medium',
    levels: { strict: 'deny', recommended: 'warn' },
    summary: 'An item with more type parameters than `max-generic-depth`. Lifetimes and consts do not count.',
    docs: {
      why: 'Every user of the item must repeat each parameter and its bounds.',
      instead: 'Gather types that vary together as the associated types of one trait, or use concrete types.',
      bad: 'pub struct Server<Db, Cache, Queue, Clock, Log>(Db, Cache, Queue, Clock, Log);',
      good: `
        pub trait Backend {
            type Db;
            type Cache;
            type Queue;
        }

        pub struct Server<B: Backend, Clock, Log>(B::Db, B::Cache, B::Queue, Clock, Log);`,
    },
  },
  kinds: ['type_parameters'],

  visit(node, { policy, report }) {
    const limit = policy.settings['max-generic-depth'];
    const count = node.children.filter(({ kind }) => kind === 'type_parameter').length;
    if (count <= limit) return;
    const name = node.parent?.child('name');
    report(node, {
      message: `${name ? `\`${name.text}\`` : 'This impl'} has ${plural(count, 'type parameter')}; the limit is ${limit}.`,
      fix: 'Gather related parameters as associated types of one trait, use concrete types, or raise `max-generic-depth`.',
    });
  },
};
