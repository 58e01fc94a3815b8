import { draftOf } from '@ultrarust/core';
import { forbiddenCrates, lacksLockfile } from '../layers/crate-edges';
import { forbiddenPaths } from '../layers/paths';
import type { ModuleRule } from '../module-rule';

export const LAYER_VIOLATION: ModuleRule = {
  meta: {
    name: 'layer_violation',
    stage: 'modules',
    source: 'modules',
    severity: 'high',
    levels: { strict: 'deny', recommended: 'deny' },
    summary: 'A dependency of a crate, or a path in its code, that `[[modules.layers]]` forbids.',
  },

  check: (subject) =>
    [...forbiddenCrates(subject), ...forbiddenPaths(subject)].map((violation) =>
      draftOf(LAYER_VIOLATION.meta, violation, violation),
    ),

  notices: (subject) =>
    lacksLockfile(subject)
      ? ['There is no Cargo.lock, so layers do not see what dependencies from a registry depend on.']
      : [],
};
