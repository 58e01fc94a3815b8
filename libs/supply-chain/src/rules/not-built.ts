import type { RuleMeta } from '@ultrarust/core';

export const NOT_BUILT: RuleMeta = {
  name: 'not_built',
  stage: 'supply-chain',
  source: 'cargo-audit',
  severity: 'info',
  levels: { strict: 'warn', recommended: 'warn' },
  summary: 'An advisory or a yank concerns a locked package that no selected feature or target builds.',
  docs: {
    why: 'It does no harm today, but turning on a feature or adding a target would build it.',
    instead: 'Update the package, or remove the optional dependency.',
    bad: {
      'Cargo.toml': `
        [dependencies]
        example-parser = { version = "=1.0.0", optional = true } # has an advisory`,
    },
    good: {
      'Cargo.toml': `
        [dependencies]
        example-parser = { version = "1.0.1", optional = true }`,
    },
  },
};
