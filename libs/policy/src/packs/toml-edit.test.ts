import { describe, expect, it } from 'vitest';
import { withEntry, withKey, without } from './toml-edit';

const LIST = ['plugins', 'sources'];
const B = { name: 'b' };

describe('adding an entry, and taking it out again', () => {
  it.each([
    ['an empty file', '', '[plugins]\nsources = [\n  { name = "b" },\n]\n'],
    [
      'other settings',
      '# Ours.\nx = 1 # why\n',
      '# Ours.\nx = 1 # why\n\n[plugins]\nsources = [\n  { name = "b" },\n]\n',
    ],
    ['CRLF', 'x = 1\r\n', 'x = 1\r\n\r\n[plugins]\r\nsources = [\r\n  { name = "b" },\r\n]\r\n'],
    [
      'one line',
      'plugins.sources = [{ name = "a" }] # c\n',
      'plugins.sources = [{ name = "a" }, { name = "b" }] # c\n',
    ],
    [
      'a line for each',
      '[plugins]\nsources = [\n\t{ name = "a" }, # c\n]\n[rules]\n',
      '[plugins]\nsources = [\n\t{ name = "a" }, # c\n\t{ name = "b" },\n]\n[rules]\n',
    ],
    [
      'a list of sections',
      '[[plugins.sources]]\nname = "a"\n\n[rules]\nx = 1\n',
      '[[plugins.sources]]\nname = "a"\n\n[rules]\nx = 1\n\n[[plugins.sources]]\nname = "b"\n',
    ],
    ['an inline table', 'plugins = { x = 1 }\n', 'plugins = { x = 1, sources = [{ name = "b" }] }\n'],
  ])('keeps %s', (_, before, after) => {
    expect(withEntry(before, LIST, B)).toBe(after);
    expect(without(after, [...LIST, before.includes('"a"') ? 1 : 0], [])).toBe(before);
  });

  it('adds the comma that the last line lacks, before its comment', () => {
    expect(withEntry('plugins.sources = [\n  { name = "a" } # c\n]', LIST, B)).toBe(
      'plugins.sources = [\n  { name = "a" }, # c\n  { name = "b" },\n]',
    );
  });

  it('keeps the comments in a list that it empties', () => {
    expect(without('[plugins]\nsources = [\n  # c\n  { name = "b" },\n]\n', [...LIST, 0], [])).toBe(
      '[plugins]\nsources = [\n  # c\n]\n',
    );
  });
});

describe('setting a key', () => {
  const KEY = ['meta', 'hook', 'git', 'push'];
  it.each([
    ['[meta.hook.git]\nx = 1 # c\n\n[z]\n', '[meta.hook.git]\nx = 1 # c\npush = { name = "b" }\n\n[z]\n'],
    ['[meta]\nhook.git.x = 1\n', '[meta]\nhook.git.x = 1\nhook.git.push = { name = "b" }\n'],
    ['meta = { x = 1 }\n', 'meta = { x = 1, hook.git.push = { name = "b" } }\n'],
    ['[meta]\n', '[meta]\n\n[meta.hook.git]\npush = { name = "b" }\n'],
  ])('in %j', (before, after) => {
    expect(withKey(before, KEY, B)).toBe(after);
    expect(without(after, KEY, ['meta'])).toBe(before);
  });

  it('gives up rather than change what a key means', () => {
    expect(withKey('meta = 1\n', KEY, B)).toBeUndefined();
  });
});
