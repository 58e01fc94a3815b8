import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';

const root = fileURLToPath(new URL('..', import.meta.url));
const read = (path: string): string => readFileSync(join(root, path), 'utf8');
const pages = globSync(['README.md', 'docs/*.md'], { cwd: root }).sort();

test.each(pages)('the links of %s lead to files and headings that exist', (page) => {
  const text = proseOf(page).replace(/`[^`\n]*`/g, '');
  const links = [...text.matchAll(/\]\((?!\w+:)([^)\s]+)\)/g)].map(([, link = '']) => link);
  const broken = links.filter((link) => {
    const [file, anchor] = link.split('#');
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(root, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test.each(pages)('the scripts and source files that %s names exist', (page) => {
  const { scripts } = JSON.parse(read('package.json'));
  const named = (pattern: RegExp): string[] => read(page).match(pattern) ?? [];
  expect(named(/(?<=npm run )[\w-]+/g).filter((name) => !(name in scripts))).toEqual([]);
  const files = named(/(?<![\w/])(libs|tools|tests)\/[\w./-]+\.ts\b/g);
  expect(files.filter((path) => !existsSync(join(root, path)))).toEqual([]);
});

test('docs/cli.md lists each of our variables that the code reads by name', () => {
  const sources = globSync('{libs,executors}/**/*.ts', { cwd: root, ignore: ['**/*.{test,support}.ts'] });
  const reading = /(?<=process\.env\.)ULTRARUST_\w+|ULTRARUST_\w+(?=[\w, ]*\} = process\.env)/g;
  const variables = new Set(sources.flatMap((path) => read(path).match(reading) ?? []));
  expect(new Set(read('docs/cli.md').match(/ULTRARUST_\w+/g))).toEqual(variables);
});

function proseOf(page: string): string {
  return read(page).replace(/^```[\s\S]*?^```/gm, '');
}

/** As GitHub makes them. */
function anchorsOf(page: string): string[] {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading = '']) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}
