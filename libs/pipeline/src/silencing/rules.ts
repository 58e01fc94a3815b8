import type { RuleMeta } from '@ultrarust/core';

const ABOUT_SILENCING = { stage: 'lint', source: 'ultrarust', inEverySourceStage: true } as const;

export const INVALID_SUPPRESSION: RuleMeta = {
  ...ABOUT_SILENCING,
  name: 'invalid_suppression',
  severity: 'medium',
  levels: { strict: 'deny', recommended: 'deny' },
  summary:
    'An `// ultrarust: allow(…)` comment that has no reason, names no known rule or is misspelled. It silences nothing.',
  docs: {
    why: 'A reviewer cannot judge an exception that gives no reason, and its author believes that it works.',
    instead: 'Name the rule, and say after `--` why the finding is acceptable here.',
    bad: `
      // ultrarust: allow(no_string_errors)
      pub fn parse() -> Result<u8, String> { Ok(0) }`,
    good: `
      // ultrarust: allow(no_string_errors) -- The text goes to the user as it is.
      pub fn parse() -> Result<u8, String> { Ok(0) }`,
  },
};

export const UNUSED_SUPPRESSION: RuleMeta = {
  ...ABOUT_SILENCING,
  name: 'unused_suppression',
  severity: 'low',
  levels: { strict: 'deny', recommended: 'warn' },
  summary: 'An `// ultrarust: allow(…)` comment that silences nothing.',
  docs: {
    why: 'It tells the reader of a problem that is gone, and would hide the next one in that place.',
    instead: 'Remove the comment.',
    bad: `
      // ultrarust: allow(no_string_errors) -- The text goes to the user as it is.
      pub fn parse() -> Option<u8> { None }`,
    good: 'pub fn parse() -> Option<u8> { None }',
  },
};

export const LOCKED_POLICY: RuleMeta = {
  ...ABOUT_SILENCING,
  name: 'locked_policy',
  severity: 'high',
  levels: { strict: 'deny', recommended: 'deny' },
  summary:
    'A setting, comment or attribute that tries to relax what `locked` holds. It has no effect, and no policy changes the level of this rule.',
  docs: {
    why: 'A locked rule is one that the author of a change may not decide about, whether a person or an agent.',
    instead: 'Mend the code, or ask the owners of the lock to change it.',
    policy: 'locked = ["no_string_errors"]',
    bad: `
      // ultrarust: allow(no_string_errors) -- It is quicker this way.
      pub fn parse() -> Result<u8, String> { Ok(0) }`,
    good: 'pub fn parse() -> Result<u8, std::num::ParseIntError> { "0".parse() }',
  },
};

export const SILENCING_RULES: readonly RuleMeta[] = [INVALID_SUPPRESSION, UNUSED_SUPPRESSION, LOCKED_POLICY];
