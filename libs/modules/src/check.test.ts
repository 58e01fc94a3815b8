import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { loadWorkspace } from '@ultrarust/cargo';
import { loadPolicies } from '@ultrarust/policy';
import { Sources } from '@ultrarust/syntax';
import { manifest, scratchDir, workspaceManifest } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { checkModules, MODULE_RULES } from '.';

const empty = (...paths) => Object.fromEntries(paths.map((path) => [path, '']));

function check(files, prepare = () => {}) {
  const root = scratchDir({ 'Cargo.toml': manifest('app'), ...files });
  prepare(root);
  const workspace = loadWorkspace(root);
  const [crate] = workspace.members;
  const sources = new Sources(workspace);
  const policyOf = loadPolicies(workspace, { rules: MODULE_RULES, compilerLints: [] });
  return checkModules({ workspace, crate, sources, source: sources.of(crate), policy: policyOf(crate), policyOf });
}
const summary = ({ findings }) => findings.map(({ rule, file, line, fix }) => `${rule} ${file}:${line} ${fix}`);

test('a file that no target mounts is an orphan, and the fix says where it would go', () => {
  const files = {
    'src/lib.rs': 'mod net; #[cfg(test)] mod tests;',
    ...empty(
      'src/net.rs',
      'src/net/old.rs',
      'src/x/mod.rs',
      'src/a copy.rs',
      'src/tests/mod.rs',
      'src/tests/forgotten.rs',
    ),
  };
  expect(summary(check(files))).toEqual([
    'orphan_file src/a copy.rs:1 Delete the file, or give it a name that a module can have and declare it.',
    'orphan_file src/net/old.rs:1 Add `mod old;` to src/net.rs, or delete the file.',
    'orphan_file src/tests/forgotten.rs:1 Add `mod forgotten;` to src/tests/mod.rs, or delete the file.',
    'orphan_file src/x/mod.rs:1 Add `mod x;` to src/lib.rs, or delete the file.',
  ]);
});

test('data, other packages, other targets and linked files are no orphans', () => {
  const files = {
    'Cargo.toml': manifest('app', '[lib]\npath = "lib.rs"'),
    'lib.rs':
      '#[doc = include_str!("doc.rs")] mod link; const T: &str = include_str!("template.rs"); #[cfg(windows)] mod win;',
    'fuzz/Cargo.toml': manifest('fuzz'),
    ...empty(
      'doc.rs',
      'template.rs',
      'real.rs',
      'win.rs',
      'build.rs',
      'src/bin/tool.rs',
      'fuzz/src/lib.rs',
      'tests/ui/bad.rs',
      'win/test_data/input.rs',
      'target/out.rs',
    ),
  };
  expect(summary(check(files, (root) => symlinkSync('real.rs', join(root, 'link.rs'))))).toEqual([]);
});

test('a file that only another member mounts is no orphan', () => {
  const files = {
    'Cargo.toml': workspaceManifest(['a', 'b']),
    'a/Cargo.toml': manifest('a'),
    'b/Cargo.toml': manifest('b'),
    'b/src/lib.rs': '#[path = "../../a/src/lent.rs"] mod lent;',
    ...empty('a/src/lib.rs', 'a/src/lent.rs', 'a/src/lost.rs'),
  };
  expect(check(files).findings.map(({ file }) => file)).toEqual(['a/src/lost.rs']);
});

test('a file that an unknown macro may mount gets a notice instead', () => {
  expect(check({ 'src/lib.rs': 'x!(part);', 'src/part.rs': '' })).toEqual({
    findings: [],
    notices: ['src/part.rs is taken to be a module, because a call of `x!` names it.'],
  });
});

test('a module with no file, or with two, is reported at its declaration', () => {
  expect(
    summary(check({ 'src/lib.rs': '\nmod gone;\nmod twice;', ...empty('src/twice.rs', 'src/twice/mod.rs') })),
  ).toEqual([
    'missing_module_file src/lib.rs:2 Create src/gone.rs or src/gone/mod.rs, or remove the declaration.',
    'missing_module_file src/lib.rs:3 Merge them into one.',
  ]);
});
