import { dependenciesOf } from '@ultrarust/cargo';
import { relativePath } from '@ultrarust/core';
import { isEnabled } from '@ultrarust/policy';
import { unusedDependencyInputs } from './dependency-use/inputs';
import { forbiddenCrates, lacksLockfile } from './layers/crate-edges';
import { layersOf, placesFor } from './layers/layer';
import type { Subject } from './module-rule';
import { UNUSED_DEPENDENCY } from './rules/unused-dependency';
import { filesUsedByOtherCrates } from './shared-files';
import { questionsOf } from './workspace/facts';

type Unparsed = Omit<Subject, 'source'>;

/** All that the stage reads besides the code of the crate and of its dependencies, as plain data. */
export function moduleInputs(subject: Unparsed): unknown {
  const { workspace, crate, sources, policy, policyOf } = subject;
  const { own, data } = sources.footprint(crate);
  const paths = [
    own.packages,
    own.links,
    data.filter((path) => path.endsWith('.rs')),
    filesUsedByOtherCrates(workspace, crate, sources),
  ];
  const settings = policy.settings.modules;
  return [
    paths.map((list) => list.map((path) => relativePath(workspace.root, path))),
    settings,
    crate.published,
    questionsOf(workspace, policyOf),
    settings.layers.length > 0 && layerInputs(subject),
    isEnabled(policy, UNUSED_DEPENDENCY.meta) && unusedDependencyInputs(subject),
  ];
}

function layerInputs(subject: Unparsed): unknown {
  const { workspace, crate, policy } = subject;
  const places = placesFor(subject);
  const lines = crate.manifest.text.split('\n');
  return [
    layersOf(policy).map(({ locate, deny = [] }) => [locate('only'), deny.map((_, index) => locate('deny', index))]),
    [crate, ...dependenciesOf(workspace, crate)].map((each) => places.ofCrate(each).tags),
    forbiddenCrates(subject).map((violation) => [violation, lines[violation.line - 1]]),
    lacksLockfile(subject),
  ];
}
