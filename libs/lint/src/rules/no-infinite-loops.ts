import type { Node } from '@ultrarust/syntax';
import { wayOutOf } from '../loops/exits';
import { isRaced, isSpawned } from '../loops/spawned';
import type { RuleContext, SourceRule } from '../source-rule';

export const NO_INFINITE_LOOPS: SourceRule = {
  meta: {
    name: 'no_infinite_loops',
    stage: 'lint',
    source: 'ultrarust',
    severity: 'high',
    levels: { strict: 'deny', recommended: 'deny' },
    summary: 'A `loop` with no way out, except in a `-> !` function or a spawned task.',
    docs: {
      why: 'The function never returns, though its signature says that it does. Usually an exit was forgotten.',
      instead: 'Add the exit. If it is meant to run for ever, return `!`.',
      bad: `
        pub fn drain(jobs: &mut Vec<fn()>) {
            loop {
                if let Some(job) = jobs.pop() {
                    job();
                }
            }
        }`,
      good: `
        pub fn drain(jobs: &mut Vec<fn()>) {
            while let Some(job) = jobs.pop() {
                job();
            }
        }`,
    },
  },
  kinds: ['loop_expression'],

  visit(node, context) {
    const wayOut = wayOutOf(node, context);
    if (wayOut === 'yes' || isMeantNeverToReturn(node, context) || isSpawned(node, context)) return;
    const doubt = isRaced(node)
      ? 'its future is dropped'
      : wayOut === 'maybe' && "another crate's macro in it returns or breaks";
    context.report(
      { start: node.start, end: (node.child('body')?.start ?? node.start) + 1 },
      {
        confidence: doubt ? 'medium' : 'high',
        message: `This loop has no way out${doubt ? `, unless ${doubt}` : ': no `break`, `return`, `?` or diverging call leaves it'}.`,
        fix: "Add a condition that ends it. If it is meant to run forever, make the function's return type `!`.",
      },
    );
  },
};

function isMeantNeverToReturn(loop: Node, { mounted }: RuleContext): boolean {
  const owners = [loop.enclosing('closure_expression'), loop.enclosing('function_item')];
  return owners.some((owner) => {
    const returned = owner?.child('return_type');
    return (
      returned &&
      (returned.kind === 'never_type' || mounted.externalPaths(returned).includes('std::convert::Infallible'))
    );
  });
}
