import { didYouMean, draftOf } from '@ultrarust/core';
import { runsStage } from '@ultrarust/policy';
import { layersOf, placesFor } from '../layers/layer';
import { matchOf, reachesInto, segmentsOf, TAG } from '../layers/selectors';
import type { Results, WorkspaceRule } from '../module-rule';

export const UNMATCHED_LAYER: WorkspaceRule = {
  meta: {
    name: 'unmatched_layer',
    stage: 'modules',
    source: 'modules',
    severity: 'medium',
    levels: { strict: 'deny', recommended: 'warn' },
    summary:
      "A layer's `from`, or a tag or module in its `deny`, that names nothing in the workspace, and so forbids nothing.",
    docs: {
      why: 'After a typo or a rename, the layer still looks like a guard but checks nothing.',
      instead: 'Correct the name, or remove the layer.',
      bad: {
        'ultrarust.toml': `
          [[modules.layers]]
          from = "app::domian"
          deny = ["std::fs"]`,
        'src/lib.rs': 'pub mod domain {}',
      },
      good: {
        'ultrarust.toml': `
          [[modules.layers]]
          from = "app::domain"
          deny = ["std::fs"]`,
        'src/lib.rs': 'pub mod domain {}',
      },
    },
  },

  find(results) {
    const { workspace, policyOf } = results;
    // No crate was asked about the layers of a member whose stage is off.
    const written = workspace.members
      .filter((member) => runsStage(policyOf(member), 'modules'))
      .flatMap((member) => layersOf(policyOf(member)))
      .flatMap((layer) => [
        { selector: layer.from, location: layer.locate('from'), mayBeOutside: false },
        ...(layer.deny ?? []).map((selector, index) => ({
          selector,
          location: layer.locate('deny', index),
          mayBeOutside: true,
        })),
      ]);
    const tags = workspace.members.flatMap((member) => policyOf(member).settings.tags).map((tag) => TAG + tag);
    return [...new Map(written.map((each) => [JSON.stringify(each.location), each])).values()]
      .filter(({ selector, mayBeOutside }) => !namesSomething(selector, mayBeOutside, results))
      .map(({ selector, location }) =>
        draftOf(UNMATCHED_LAYER.meta, location, {
          message: `\`${selector}\` names nothing in the workspace, so it forbids nothing.${selector.startsWith(TAG) ? didYouMean(selector, tags) : ''}`,
          fix: 'Correct the name, or remove it.',
        }),
      );
  },
};

function namesSomething(selector: string, mayBeOutside: boolean, { workspace, policyOf, factsOf }: Results): boolean {
  const candidates = workspace.members
    .map((crate) => ({ crate, place: placesFor({ workspace, crate, policyOf }).ofCrate(crate) }))
    .filter(({ place }) => reachesInto(selector, place));
  // A crate that nothing depends on yet may be denied ahead of time.
  if (mayBeOutside && !selector.startsWith(TAG) && (candidates.length === 0 || segmentsOf(selector)[0]?.includes('*')))
    return true;
  return candidates.some(
    ({ crate, place }) => matchOf(selector, place) || (factsOf(crate)?.selectors.includes(selector) ?? true),
  );
}
