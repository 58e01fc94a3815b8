import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, scratchDir, workspaceManifest } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { ultrarust } from './cli.support';

const dir = scratchDir({
  'Cargo.toml': workspaceManifest(['app', 'base', 'mid']),
  'app/Cargo.toml': manifest('app', '[dependencies]\nbase.path = "../base"\nmid.path = "../mid"'),
  'app/src/lib.rs': 'pub mod a;\npub mod b;\n#[cfg(test)]\nmod tests {\n    #[test]\n    fn works() {}\n}\n',
  'app/src/a.rs': 'pub struct A(crate::b::B);\nimpl A {\n    fn new() {}\n}\n',
  'app/src/b.rs': 'pub struct B(Box<crate::a::A>);\n',
  'app/src/lost.rs': '',
  'base/Cargo.toml': manifest('base'),
  'base/src/lib.rs': 'pub struct Parent(child::Child);\nmod child {\n    pub struct Child(Box<super::Parent>);\n}\n',
  'mid/Cargo.toml': manifest('mid', '[dependencies]\nbase.path = "../base"'),
  'mid/src/lib.rs': '',
});

/** With nothing on the path, no cargo or Graphviz can have helped. */
const modules = (args, env = {}) => ultrarust(dir, ['modules', ...args.split(' ')], { PATH: '', ...env });

test('tree prints a line for each thing asked for', async () => {
  const { stdout, exitCode } = await modules('structure -p app --types --fns --tests --orphans');
  expect(stdout.split('\n')).toEqual([
    'crate app',
    '├── mod a: pub',
    '│   └── struct A: pub',
    '│       └── fn new: pub(self)',
    '├── mod b: pub',
    '│   └── struct B: pub',
    '├── mod lost: orphan',
    '└── mod tests: pub(crate) #[cfg(test)]',
    '    └── fn works: pub(self) #[test]',
  ]);
  expect(exitCode).toBe(0);
});

test('tree colours by visibility', async () => {
  const { stdout } = await modules('tree app --orphans', { NO_COLOR: '', FORCE_COLOR: '1' });
  expect(stdout).toContain('a: \u001b[32mpub\u001b[39m');
  expect(stdout).toContain('lost: \u001b[35morphan\u001b[39m');
});

test('tree as JSON', async () => {
  const { schema_version, crates } = JSON.parse((await modules('tree --manifest-path base/Cargo.toml --json')).stdout);
  expect(schema_version).toBe(1);
  expect(crates.map(({ children }) => children)).toEqual([
    [
      {
        kind: 'module',
        keyword: 'mod',
        name: 'child',
        path: 'base::child',
        visibility: 'pub(crate)',
        attributes: [],
        file: 'base/src/lib.rs',
        line: 2,
        children: [],
      },
    ],
  ]);
});

test("a workspace's picture says what it leaves out, and its JSON leaves out nothing", async () => {
  await modules('graph -o graph.svg');
  const svg = readFileSync(join(dir, 'graph.svg'), 'utf8');
  expect(svg.match(/class="edge"/g)).toHaveLength(2);
  expect(svg).toContain('1 of 3 edges left out');
  expect(JSON.parse((await modules('dependencies --json')).stdout).edges).toHaveLength(3);
});

test('--acyclic draws the cycle and exits 1', async () => {
  const { stdout, stderr, exitCode } = await modules('graph --acyclic');
  expect(stdout.match(/"\S+" -> "\S+"/g)).toEqual(['"app::a" -> "app::b"', '"app::b" -> "app::a"']);
  expect(stderr.split('\n')).toEqual([
    'cycle: app::a -> app::b -> app::a',
    '  app/src/a.rs:1: app::a uses app::b::B',
    '  app/src/b.rs:1: app::b uses app::a::A',
  ]);
  expect(exitCode).toBe(1);
});

test('parent and child are no cycle', async () => {
  const { stdout, exitCode } = await modules('graph -p base --acyclic -f mermaid');
  expect(stdout.match(/n\d <?--> n\d/g)).toEqual(['n0 <--> n1']);
  expect(exitCode).toBe(0);
});

test('orphans fails only with --deny', async () => {
  const listed = await modules('orphans');
  expect(listed.stdout).toBe('app/src/lost.rs: add `mod lost;` to app/src/lib.rs, or delete the file.\n1 orphan.');
  const denied = await modules('orphans --deny --json');
  expect(JSON.parse(denied.stdout).orphans.map(({ file }) => file)).toEqual(['app/src/lost.rs']);
  expect([listed.exitCode, denied.exitCode]).toEqual([0, 1]);
});

test('a view that is not whole exits 2', async () => {
  const broken = scratchDir({ 'Cargo.toml': manifest('app'), 'src/lib.rs': 'mod gone;\n' });
  const { stderr, exitCode } = await ultrarust(broken, ['modules', 'graph', '--acyclic']);
  expect([exitCode, stderr]).toEqual([2, 'error: src/lib.rs:1: `mod gone;` has no file.']);
});
