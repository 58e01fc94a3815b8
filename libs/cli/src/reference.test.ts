import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { expect, test } from 'vitest';
import { createProgram } from './main';

const page = readFileSync(new URL('../../../docs/cli.md', import.meta.url), 'utf8');

test.each(leavesOf(createProgram(() => {})))('docs/cli.md has `%s` and exactly its options', (name, command) => {
  const options = command.options.filter(({ hidden }) => !hidden).map(({ long }) => long);
  expect(documentedOptions(name).sort()).toEqual(options.sort());
  const [first, second] = name.split(' ');
  const row = `^\\| \`ultrarust \\[?${first}\\b${second ? `[^|]*\\b${second}\\b` : ''}`;
  expect(page).toMatch(new RegExp(row, 'm'));
});

function leavesOf(parent: Command, prefix = ''): [string, Command][] {
  return parent.commands.flatMap((command): [string, Command][] => {
    const name = prefix + command.name();
    return command.commands.length > 0 ? leavesOf(command, `${name} `) : [[name, command]];
  });
}

function documentedOptions(name: string): string[] {
  const text =
    name === 'check'
      ? rowsUnder('check').join('\n')
      : rowsUnder('Options of the other commands')
          .filter((row) => row.split('|')[1]?.includes(`\`${name}\``))
          .join('\n');
  return [...new Set(text.match(/(?<=`)--[\w-]+/g))];
}

function rowsUnder(heading: string): string[] {
  const section = page.split(/^## /m).find((each) => each.startsWith(heading)) ?? '';
  return section.split('\n').filter((line) => line.startsWith('|'));
}
