import { dependenciesOf, loadWorkspace } from '@ultrarust/cargo';
import { scratchDir } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { closureDigests } from './closure-digests';

const uses = (name: string, table = 'dependencies'): string => `[${table}]\n${name} = { path = "../${name}" }\n`;

test.each([
  ['a chain', { a: uses('b'), b: uses('c'), c: '', d: '' }],
  ['a cycle through a dev-dependency', { a: uses('b'), b: uses('c'), c: uses('a', 'dev-dependencies'), d: uses('c') }],
  ['a cycle that Cargo would refuse', { a: uses('b'), b: uses('c'), c: uses('b'), d: uses('d') }],
])('in %s, a change reaches the digests of exactly the crates that are built with it', async (_name, tables) => {
  const manifests = Object.entries(tables).map(([name, table]) => [
    `${name}/Cargo.toml`,
    `[package]\nname = "${name}"\n${table}`,
  ]);
  const workspace = loadWorkspace(
    scratchDir({ 'Cargo.toml': '[workspace]\nmembers = ["a", "b", "c", "d"]', ...Object.fromEntries(manifests) }),
  );
  const { members } = workspace;
  const before = await Promise.all(members.map(closureDigests(workspace, ({ name }) => name)));
  for (const edited of members) {
    const after = await Promise.all(members.map(closureDigests(workspace, (each) => each === edited || each.name)));
    expect(after.map((digest, index) => digest !== before[index])).toEqual(
      members.map((crate) => [crate, ...dependenciesOf(workspace, crate)].includes(edited)),
    );
  }
});
