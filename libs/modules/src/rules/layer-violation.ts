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
    docs: {
      why: 'An architecture erodes one convenient import at a time, and the compiler does not object.',
      instead: 'Pass in what the code needs, or move the code to a layer that may use it.',
      policy: `
        [[modules.layers]]
        from = "app::domain"
        deny = ["std::fs"]`,
      bad: `
        pub mod domain {
            pub fn is_open() -> bool {
                std::fs::read_to_string("state").is_ok_and(|state| state == "open")
            }
        }`,
      good: `
        pub mod domain {
            pub fn is_open(state: &str) -> bool {
                state == "open"
            }
        }`,
    },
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
