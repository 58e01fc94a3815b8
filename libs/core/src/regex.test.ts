import { expect, test } from 'vitest';
import { compileRegex } from './regex';

const { raw } = String;

test.each([
  ['(?i)todo', 'a ToDo', 'ToDo'],
  [raw`(?P<word>\w+) \k<word>`, 'x the the', 'the the'],
  [raw`\#\[ignore]\-\"`, '#[ignore]-"', '#[ignore]-"'],
  ['[[:upper:][:digit:]]+', 'abC1d', 'C1'],
  [raw`[\w-.]+`, ' a-b.c ', 'a-b.c'],
  ['[]a]+', 'x]a]', ']a]'],
  ['[^]a]', ']ab', 'b'],
  [raw`\p{Han}\pL\x{1F980}\x41`, '字é🦀A', '字é🦀A'],
  [raw`\Aa{2}}\z`, 'aa}', 'aa}'],
  [raw`\<b\w*\>`, 'abc bd', 'bd'],
  ['(?x) a \\  b # why\n c', 'a bc', 'a bc'],
  [raw`(?<!_)\(\?P<`, '(?P<', '(?P<'],
  [raw`\{\}`, '{}', '{}'],
])('%s finds what it does in Rust', (pattern, text, found) => {
  expect(compileRegex(pattern).exec(text)?.[0]).toBe(found);
});

test.each([
  ['a(?i)b', '`(?i)` is not supported'],
  ['[a-z&&[^x]]', '`&&` inside a class is not supported'],
  ['[a[bc]]', '`[` inside a class is not supported'],
  ['[a', 'unterminated character class'],
  [raw`\q`, 'invalid escape'],
])('%s is refused rather than misread', (pattern, message) => {
  expect(() => compileRegex(pattern)).toThrow(message);
});
