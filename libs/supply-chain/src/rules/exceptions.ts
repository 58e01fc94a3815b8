import type { RuleMeta } from '@ultrarust/core';

export const UNUSED_EXCEPTION: RuleMeta = {
  name: 'unused_exception',
  stage: 'supply-chain',
  source: 'cargo-deny',
  severity: 'low',
  levels: { strict: 'deny', recommended: 'warn' },
  summary: 'An ignore, skip, allowed source or licence exception excuses nothing in any crate.',
  docs: {
    why: 'An exception that outlives its cause will excuse the next problem without anyone looking at it.',
    instead: 'Remove the entry.',
    bad: {
      'Cargo.toml': `
        [dependencies]
        example-successor = "1"`,
      'ultrarust.toml': `
        [[supply-chain.ignore]]
        crate = "example-abandoned"
        rule = "unmaintained"
        reason = "It is being replaced."`,
    },
    good: {
      'Cargo.toml': `
        [dependencies]
        example-successor = "1"`,
    },
  },
};

export const EXPIRED_EXCEPTION: RuleMeta = {
  name: 'expired_exception',
  stage: 'supply-chain',
  source: 'cargo-deny',
  severity: 'medium',
  levels: { strict: 'deny', recommended: 'warn' },
  summary: 'An ignore is past its expiry date.',
  docs: {
    why: 'The risk was accepted until a date, and that date has passed.',
    instead: 'Fix the cause and remove the entry, or review it and set a new date.',
    bad: {
      'Cargo.toml': `
        [dependencies]
        example-abandoned = "1"`,
      'ultrarust.toml': `
        [[supply-chain.ignore]]
        crate = "example-abandoned"
        rule = "unmaintained"
        reason = "It is being replaced."
        expires = 2020-01-31`,
    },
    good: {
      'Cargo.toml': `
        [dependencies]
        example-successor = "1"`,
    },
  },
};
