import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, scratchDir, workspaceManifest } from '@ultrarust/testing';
import { describe, expect, test } from 'vitest';
import { dependenciesOf, findManifest, findWorkspaceRoot, loadWorkspace } from '.';

const lib = (dir, name, rest = '') => ({ [`${dir}/Cargo.toml`]: manifest(name, rest), [`${dir}/src/lib.rs`]: '' });
const empty = (...paths) => Object.fromEntries(paths.map((path) => [path, '']));
const open = (dir) => loadWorkspace(findWorkspaceRoot(findManifest(dir), dir));
const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();

function byUs(dir) {
  const { root, members } = open(dir);
  const packages = members.map((crate) => ({
    id: [crate.name, crate.version, crate.edition, crate.manifest.path, crate.license ?? null, crate.published],
    targets: sorted(
      crate.targets.map((t) => [t.procMacro ? 'proc-macro' : t.kind, t.name, t.path, t.edition, t.requiredFeatures]),
    ),
    dependencies: sorted(
      crate.dependencies.map((d) => [
        d.name,
        d.package,
        d.kind,
        d.platform,
        d.optional,
        d.defaultFeatures,
        d.features,
        d.path,
      ]),
    ),
  }));
  return { root, packages };
}

function byCargo(dir) {
  const metadata = JSON.parse(
    execFileSync('cargo', ['metadata', '--format-version=1', '--no-deps', '--offline', '-q'], { cwd: dir }).toString(),
  );
  const kindOf = ([kind]) => ({ 'custom-build': 'build', cdylib: 'lib' })[kind] ?? kind;
  const packages = metadata.packages
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map((pkg) => ({
      id: [pkg.name, pkg.version, pkg.edition, pkg.manifest_path, pkg.license, pkg.publish?.length !== 0],
      targets: sorted(
        pkg.targets.map((t) => [kindOf(t.kind), t.name, join(t.src_path), t.edition, t['required-features'] ?? []]),
      ),
      dependencies: sorted(
        pkg.dependencies.map((d) => [
          d.rename ?? d.name,
          d.name,
          d.kind ?? 'normal',
          d.target,
          d.optional,
          d.uses_default_features,
          d.features,
          d.path,
        ]),
      ),
    }));
  return { root: metadata.workspace_root, packages };
}

const LAYOUTS = {
  'a lone package': [
    { ...lib('.', 'solo', '[dependencies]\ninner = { path = "inner" }'), ...lib('inner', 'inner') },
    ['.', 'src', 'inner'],
  ],
  'member globs and exclude': [
    {
      'Cargo.toml': workspaceManifest(
        ['crates/*', 'tools/t?', 'deep/*/*/', './old/kept'],
        'exclude = ["crates/skip", "old"]',
      ),
      ...lib('crates/a', 'a'),
      ...lib('crates/.hidden', 'hidden'),
      ...lib('crates/skip', 'skip'),
      'crates/README.md': '',
      ...lib('tools/t1', 't1'),
      ...lib('deep/x/y', 'y'),
      ...lib('old/kept', 'kept'),
      ...lib('old/gone', 'gone'),
    },
    ['.', 'crates/a', 'crates/skip', 'old/kept', 'old/gone'],
  ],
  'a root package with implicit members': [
    {
      ...lib(
        'ws',
        'top',
        '[workspace]\nexclude = ["vendor"]\n[dependencies]\na = { path = "a" }\nv = { path = "vendor/v" }\nout = { path = "../out" }',
      ),
      ...lib('ws/a', 'a', '[dev-dependencies]\nb = { path = "../b" }'),
      ...lib('ws/b', 'b'),
      ...lib('ws/vendor/v', 'v'),
      ...lib('out', 'out'),
    },
    ['ws', 'ws/b', 'out'],
  ],
  'a member outside the root': [
    { 'ws/Cargo.toml': workspaceManifest(['../far']), ...lib('far', 'far', 'workspace = "../ws"') },
    ['ws', 'far'],
  ],
  'two workspaces, one inside the other, in an odd folder': [
    {
      'my [r]épo/Cargo.toml': workspaceManifest(['a']),
      ...lib('my [r]épo/a', 'a'),
      'my [r]épo/fuzz/Cargo.toml': workspaceManifest(['x-target']),
      ...lib('my [r]épo/fuzz/x-target', 'a'),
    },
    ['my [r]épo', 'my [r]épo/fuzz', 'my [r]épo/fuzz/x-target'],
  ],
  'inheritance and every kind of dependency': [
    {
      'Cargo.toml': workspaceManifest(
        ['a', 'b'],
        `[workspace.package]\nversion = "2.1.0"\nedition = "2021"\nlicense = "MIT"\npublish = ["inner"]
         [workspace.dependencies]
         serde = { version = "1", default-features = false, features = ["alloc"] }
         log = "0.4"
         bee = { package = "b", path = "b" }`,
      ),
      'a/Cargo.toml': `\ufeff[package]\r\nname = "a"\r\nversion.workspace = true\nedition = { workspace = true }\nlicense.workspace = true\npublish.workspace = true
         [dependencies]
         serde = { workspace = true, features = ["derive"], optional = true }
         bee.workspace = true
         json = {
           package = "serde_json",
           version = "1",
         }
         [dependencies.rand]
         git = "https://example.invalid/rand"
         default_features = false
         [dev-dependencies]
         serde = { workspace = true, default-features = true }
         [build-dependencies]
         log = { workspace = true }
         [target.'cfg(unix)'.dependencies]
         libc = "0.2"
         [target.wasm32-wasip1.dev-dependencies]
         b = { path = "../b" }`,
      'a/src/lib.rs': '',
      'b/Cargo.toml': '[package]\nname = "b"\n[lib]\nproc-macro = true',
      'b/src/lib.rs': '',
    },
    ['.'],
  ],
  'found and listed targets': [
    {
      'Cargo.toml': manifest(
        'my-app',
        `build = "tools/gen.rs"\nautobenches = false\n[features]\nx = []
         [lib]\nname = "core_lib"\npath = "code/root.rs"\ncrate-type = ["cdylib"]
         [[bin]]\nname = "renamed"\npath = "src/bin/one.rs"\nrequired-features = ["x"]
         [[example]]\nname = "many"\nedition = "2018"
         [[bench]]\nname = "listed"`,
      ),
      ...empty(
        'code/root.rs',
        'tools/gen.rs',
        'build.rs',
        'src/main.rs',
        'src/bin/one.rs',
        'src/bin/two/main.rs',
        'src/bin/.swap.rs',
      ),
      ...empty(
        'examples/many/main.rs',
        'examples/e.rs',
        'tests/t.rs',
        'tests/common/mod.rs',
        'benches/listed.rs',
        'benches/other.rs',
      ),
    },
    ['.'],
  ],
  'the 2015 edition': [
    {
      'Cargo.toml': '[package]\nname = "old"\nversion = "1.0.0"\n[[bin]]\nname = "tool"\n[[test]]\nname = "a"',
      ...empty('src/tool.rs', 'src/bin/unlisted.rs', 'tests/a.rs', 'tests/b.rs', 'examples/e.rs', 'build.rs'),
    },
    ['.'],
  ],
};

describe.each(Object.entries(LAYOUTS))('%s', (_name, [files, startingPoints]) => {
  test.each(startingPoints)('agrees with cargo metadata from %s', (start) => {
    const dir = join(scratchDir(files), start);
    expect(byUs(dir)).toEqual(byCargo(dir));
  });
});

test('a glob matches a link to a folder, as it does for cargo', () => {
  const dir = scratchDir({
    'Cargo.toml': workspaceManifest(['c/*', 'd/[!y]', 'e/**/leaf']),
    ...lib('real', 'b'),
    ...lib('c/a', 'a'),
    ...lib('d/x', 'x'),
    ...lib('d/y', 'y'),
    ...lib('e/f/g/leaf', 'leaf'),
  });
  symlinkSync('../real', join(dir, 'c/b'));
  expect(byUs(dir)).toEqual(byCargo(dir));
});

test.each([
  ['[patch] in the configuration', '', '[patch.crates-io]\nitoa = { path = "forks/itoa" }'],
  [
    '[patch] in both',
    '[patch.crates-io]\nitoa = { path = "other" }',
    '[patch.crates-io]\nitoa = { path = "forks/itoa" }',
  ],
  ['[replace]', '[replace]\n"itoa:1.0.11" = { path = "forks/itoa" }', ''],
  ['paths', '', 'paths = ["forks"]'],
])('the graph has the folder that cargo builds for a registry package, given %s', (_name, inManifest, config) => {
  const fork = '[package]\nname = "itoa"\nversion = "1.0.11"\nedition = "2021"';
  const dir = scratchDir({
    'Cargo.toml': workspaceManifest(['app'], `exclude = ["forks", "other"]\n${inManifest}`),
    '.cargo/config.toml': config,
    ...lib('app', 'app', '[dependencies]\nitoa = "=1.0.11"'),
    ...empty('forks/itoa/src/lib.rs', 'other/src/lib.rs'),
    'forks/itoa/Cargo.toml': fork,
    'other/Cargo.toml': fork,
  });
  const built = execFileSync('cargo', ['build', '--message-format=json', '-q'], { cwd: dir }).toString();
  const workspace = open(dir);
  const [used] = dependenciesOf(workspace, workspace.members[0]);
  expect(used.dir).toBe(join(dir, 'forks/itoa'));
  expect(JSON.parse(built.split('\n')[0]).manifest_path).toBe(used.manifest.path);
});

test("the graph's edges are those that cargo resolves, through [patch] and a dev-dependency cycle", () => {
  const dir = scratchDir({
    'Cargo.toml': workspaceManifest(
      ['app', 'core', 'harness'],
      'exclude = ["fork"]\n[patch.crates-io]\nkern = { path = "core" }\nfork = { path = "fork" }',
    ),
    ...lib('app', 'app', '[dependencies]\nkern = "0.1"'),
    ...lib(
      'core',
      'kern',
      '[dependencies]\nfork = ">= 0.1, < 0.2"\n[dev-dependencies]\nharness = { path = "../harness" }',
    ),
    ...lib('harness', 'harness', '[dependencies]\nkern = { path = "../core" }'),
    ...lib('fork', 'fork', '[dev-dependencies]\nabsent = { path = "../absent" }'),
  });
  const { packages, resolve } = JSON.parse(
    execFileSync('cargo', ['metadata', '--format-version=1', '--offline', '-q'], { cwd: dir }).toString(),
  );
  const nameOf = (id) => packages.find((pkg) => pkg.id === id).name;
  const workspace = open(dir);
  expect(
    workspace.graph.mapEdges((_edge, _data, _from, _to, a, b) => `${a.crate.name} ${b.crate.name}`).sort(),
  ).toEqual(resolve.nodes.flatMap((node) => node.dependencies.map((id) => `${nameOf(node.id)} ${nameOf(id)}`)).sort());
  const closures = workspace.members.map((crate) => [
    crate.name,
    ...dependenciesOf(workspace, crate).map(({ name }) => name),
  ]);
  expect(closures).toEqual([
    ['app', 'kern', 'fork'],
    ['harness', 'kern', 'fork'],
    ['kern', 'fork', 'harness'],
  ]);
});

test.each([
  ['bad TOML', { 'a/Cargo.toml': '[package]\nname = \n' }, /^a\/Cargo.toml:2:\d+: invalid TOML/],
  ['no name', { 'a/Cargo.toml': '\n[package]\nversion = "1.0.0"' }, /^a\/Cargo.toml:2: the package has no `name`/],
  [
    'a wrong type',
    lib('a', 'a', '[dependencies]\nx = { features = "y" }'),
    /^a\/Cargo.toml:7: `dependencies.x.features` must be a list/,
  ],
  ['a missing member', {}, /^Cargo.toml:3: there is no Cargo.toml in a\./],
  [
    'a missing path',
    lib('a', 'a', '[dependencies]\nb = { path = "../b" }'),
    /^a\/Cargo.toml:7: there is no Cargo.toml in b\./,
  ],
  [
    'nothing to inherit',
    lib('a', 'a', '[dependencies]\nb.workspace = true'),
    /^a\/Cargo.toml:7: `b` is inherited, but Cargo.toml has no/,
  ],
  [
    'another package at the path',
    { ...lib('a', 'a', '[dependencies]\nb = { path = "../c" }'), ...lib('c', 'c') },
    /asks for `b`, but c\/Cargo.toml/,
  ],
  [
    'two of one name',
    { ...lib('a', 'a', '[dependencies]\nb = { path = "../b", package = "a" }'), ...lib('b', 'a') },
    /also has a package named `a`/,
  ],
  ['a nested workspace', lib('a', 'a', '[workspace]'), /^a\/Cargo.toml:6: a member/],
  [
    'UTF-16',
    { 'a/Cargo.toml': Buffer.from(`\ufeff${manifest('a')}`, 'utf16le') },
    /^a\/Cargo.toml: the file is UTF-16/,
  ],
  [
    'Latin-1',
    { 'a/Cargo.toml': Buffer.from(manifest('a', '# é'), 'latin1') },
    /^a\/Cargo.toml:6: the file is not valid UTF-8/,
  ],
])('a manifest with %s is an error that names its place', (_name, files, message) => {
  expect(() => open(scratchDir({ 'Cargo.toml': workspaceManifest(['a']), ...files }))).toThrow(message);
});

test('with no manifest above, the error points to one below', () => {
  expect(() => findManifest(scratchDir(lib('backend', 'a')))).toThrow(
    /No Cargo.toml in .* There is one in .*backend\./,
  );
});
