import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { STAGES } from '@ultrarust/core';
import { scratchDir, writeFiles } from '@ultrarust/testing';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { scaffoldRule } from './scaffold';

const checkout = fileURLToPath(new URL('../..', import.meta.url));
const root = scratchDir({
  '.gitignore': 'node_modules\n',
  // In place of vitest, it hands a new rule's test to this file, which is much quicker than a second vitest.
  'collect.ts': `export { expect } from 'vitest';
    export const bodies = [];
    export const test = (_name, body) => bodies.push(body);`,
});
for (const path of ['biome.json', ...STAGES.map((stage) => `libs/${stage}`)])
  cpSync(join(checkout, path), join(root, path), { recursive: true, filter: (from) => !from.endsWith('.test.ts') });
symlinkSync(join(checkout, 'node_modules'), join(root, 'node_modules'), 'junction');

const written = STAGES.map((stage) => scaffoldRule(root, stage, 'no-bad_things', []));
for (const [, path] of written) {
  const text = readFileSync(join(root, path), 'utf8');
  writeFiles(root, { [path]: text.replace("'vitest'", "'../../../../collect'") });
  await import(join(root, path));
}
const { bodies } = await import(join(root, 'collect.ts'));

test('the new rules have no type errors', () => {
  const { config } = ts.readConfigFile(join(checkout, 'tsconfig.base.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, checkout);
  const paths = written.map(([source]) => join(root, source));
  // The new files use no package's types, and reading those takes most of the time.
  const host = { ...ts.createCompilerHost(options), jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
  const { fileExists } = host;
  host.fileExists = (path) => !path.includes('node_modules') && fileExists(path);
  const program = ts.createProgram(paths, { ...options, types: [] }, host);
  const faults = paths.flatMap((path) => program.getSemanticDiagnostics(program.getSourceFile(path)));
  expect(faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual([]);
});

test.each(STAGES.map((stage, index) => [stage, index]))('a new %s rule fails its test by finding nothing', (_, index) =>
  expect(async () => bodies[index]()).rejects.toThrow(/^expected \[\] to deeply equal \[ /),
);

test('each is added to the end of its list', () => {
  for (const [, , list] of written)
    expect(readFileSync(join(root, list), 'utf8')).toMatch(/(noBadThings|NO_BAD_THINGS),\n\];/);
});

test.each([
  ['style', 'no_panics', 'is no stage'],
  ['lint', '../NoPanics', 'cannot name a rule'],
  ['lint', 'large-file', 'There is a rule `large_file` already'],
  ['security', 'index', 'libs/security/src/rules/index.ts exists already'],
])('%s %s is refused', (stage, name, reason) => {
  expect(() => scaffoldRule(root, stage, name, ['large_file'])).toThrow(reason);
});
