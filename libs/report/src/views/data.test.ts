import { expect, test } from 'vitest';
import { renderOrphansJson, renderRulesJson } from '..';

const AWKWARD = 'a##[error]b\u009b2J\u202e';

test.each([
  ['a view', () => renderOrphansJson([{ crate: 'app', file: AWKWARD }]), ({ orphans }) => orphans[0].file],
  ['the list of rules', () => renderRulesJson([{ rule: { summary: AWKWARD } }]), ({ rules }) => rules[0].summary],
])('the JSON of %s cannot steer a terminal or a log, and parses to the same text', (_what, render, textIn) => {
  expect(render()).not.toMatch(/##\[|[\u009b\u202e]/);
  expect(textIn(JSON.parse(render()))).toBe(AWKWARD);
});
