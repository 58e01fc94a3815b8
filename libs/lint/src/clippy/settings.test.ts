import { expect, test } from 'vitest';
import { isStricter } from './settings';

test.each([
  ['too-many-lines-threshold', 10, 80, true],
  ['too-many-lines-threshold', 90, 80, false],
  ['excessive-nesting-threshold', 0, 4, false],
  ['min-ident-chars-threshold', 0, 2, false],
  ['min-ident-chars-threshold', 3, 2, true],
])('whether %s = %d is stricter than %d', (key, own, other, expected) => {
  expect(isStricter(key, own, other)).toBe(expected);
});
