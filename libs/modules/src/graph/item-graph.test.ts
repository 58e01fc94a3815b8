import { manifest, workspaceManifest } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { subjectsOf } from '../modules.support';
import { buildItemGraph } from './item-graph';

function edges(files, kind = 'uses') {
  const [{ sources, workspace }] = subjectsOf(files);
  return buildItemGraph(sources, workspace.members)
    .mapEdges((_key, edge, _from, _to, source, target) =>
      edge.kind === kind ? [`${source.path} > ${target.path}`] : [],
    )
    .flat()
    .sort();
}

test('a field typed by an inline path is an edge', () => {
  expect(edges('mod c { pub struct Y; } struct X { y: c::Y, n: u8 }')).toEqual(['app::X > app::c::Y']);
});

test('a glob import of the root gives edges only for the names that are used', () => {
  expect(
    edges(`pub use self::{a::*, b::*};
      mod a { use crate::*; pub fn f(_: B) {} }
      mod b { use crate::*; pub struct B; pub struct Unused; }`),
  ).toEqual(['app > app::a', 'app > app::b', 'app::a > app', 'app::a::f > app::b::B', 'app::b > app']);
});

test('an edge leads through re-exports and crates to the definition', () => {
  expect(
    edges({
      'Cargo.toml': workspaceManifest(['a', 'b']),
      'a/Cargo.toml': manifest('a', '[dependencies]\nb = { path = "../b" }'),
      'a/src/lib.rs': 'fn f() { b::Short::new(); b::Json::Null; }',
      'b/Cargo.toml': manifest('b', '[dependencies]\nserde_json = "1"'),
      'b/src/lib.rs':
        'mod deep { pub struct Long; impl Long { pub fn new() {} } } pub use {deep::Long as Short, serde_json::Value as Json};',
    }),
  ).toEqual([
    'a::f > b::deep::Long::new',
    'a::f > serde_json::Value::Null',
    'b > b::deep::Long',
    'b > serde_json::Value',
  ]);
});

test("a method belongs to its type, and an impl's code to the module that it is written in", () => {
  const source = 'mod a { fn help() {} impl crate::b::Y { fn m() { help() } } } mod b { pub struct Y; }';
  expect(edges(source)).toEqual(['app::a > app::a::help', 'app::a > app::b::Y']);
  expect(edges(source, 'owns')).toContain('app::b::Y > app::b::Y::m');
});

test('variables, parameters, fields and items inside a function are no nodes', () => {
  expect(
    edges(`fn x() {} struct T;
      fn f<T>(x: T) { struct Local; let S { x } = Local; for x in x {} match x { Some(x) | x @ _ => x.x } }`),
  ).toEqual(['app::f > std::option::Option::Some']);
});
