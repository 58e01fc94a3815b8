import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseRust, presenceOf, stringValue, walk } from '..';
import { sketch } from '../syntax.support';

function find(source, kind) {
  const found = [];
  walk(parseRust(source).root, (node) => void (node.kind === kind && found.push(node)));
  return found;
}
const calls = (source) => find(source, 'call_expression').map(({ text }) => text);

const GAPS = [
  'unsafe extern "C" { pub safe fn abs(i: i32) -> i32; pub safe static X: i32; pub unsafe static Y: u8; pub type T; pub type U<V>; }',
  'fn f(raw: u8) { let q = &raw; let p = &raw const q; g(&raw[0], &raw.x); }',
  'fn f() { try!(g()); str![["x"]]; u8!(1); }',
  'm!(~ 1); macro_rules! m { ($) => {} } macro_rules ! try { () => {} }',
  'fn f() { let S { #[cfg(a)] a, b } = s; let c = |#[cfg(a)] x| (1, #[cfg(b)] 2); }',
  'fn f(#[a] #[b] x: u8) {}',
  'struct A<T> where T: Copy;',
  'fn f() where (): Copy {} fn g<T>() where T: {} fn h<T>() where fn(T): Copy {}',
  'trait A: {} trait B: Send + {} struct C<T:, U: Send +>(T, U);',
  'extern "C" { pub(crate) type Window; pub(in crate::web) type Screen; }',
  'fn f(p: *const impl Copy) where ty!(u8): Copy {}',
  'fn f(Pair { 1: right, .. }: Pair) { let Pair { 0: a, 1: b } = p; }',
  'trait A { type B: Copy = (); type C: Iterator<Item = Vec<u8>> = D; type E: Iterator<Item = Vec<u8>>; }',
  "type B = Box<dyn 'static + Send>;",
  'type A = B<-1>; type C = D<u8, -2>; type E = F<>;',
  'fn f() { match x { A::<u8> { a } => {} char @ 0..=9 => {} } S { a, .. } = s; }',
  'fn f() { let async = 1; let dyn = async; g(try, await); }',
  'fn f<\'r#fn>() { let _ = (\'\\u{1_0}\', "\\u{1_0}", cr#""x"#); }',
  'pub unsafe auto trait A {} impl A for B { default type T = u8; default const C: u8 = 1; }',
  "#!/usr/bin/env run\n/* a /* nested */ \"comment */ fn f() { let _ = ('\"', b'\\'', 1.max(2), 1., r\"\\\"); }",
];

test.each(GAPS)('valid Rust that the grammar rejects is parsed whole: %s', (source) => {
  const text = `${source}\nfn after() { "é😀"; marker(1) }`;
  expect(parseRust(text).errors).toEqual([]);
  expect(find(text, 'call_expression').at(-1)).toMatchObject({ text: 'marker(1)', start: text.indexOf('marker') });
});

test('a repaired word keeps its name', () => {
  expect(find('fn f() { &raw; }', 'reference_expression').map(sketch)).toEqual(['reference_expression(raw)']);
});

test('an error is reported as a range, and the code around it is kept', () => {
  const text = 'fn a() { one() }\nfn b() { let = = ; }\nfn c() { two() }';
  const lines = parseRust(text).errors.map(({ start }) => text.slice(0, start).split('\n').length);
  expect(new Set(lines)).toEqual(new Set([2]));
  expect(calls(text)).toEqual(['one()', 'two()']);
});

describe('macro bodies', () => {
  test.each([
    ['println!("{} {x}", a(), x = b())', ['a()', 'b()']],
    ['vec![outer!(inner![a()]); b()]', ['a()', 'b()']],
    ['info!(target: "t", path = %a(), ?b(), "m")', ['a()', 'b()']],
    ['json!({ "k": [a(), { "n": null }], "l": b() })', ['a()', 'b()']],
    ['assert_snapshot!(a(), @"b()")', ['a()']],
    ['hashmap! { a() => b() }', ['a()', 'b()']],
    ['thread_local!(static X: u8 = a())', ['a()']],
    ['lazy_static! { static ref X: u8 = a(); }', ['a()']],
    ['matches!(a(), Some(x) | Ok(x) if b(x))', ['a()', 'b(x)']],
    [
      'select! { biased; Some(x) = a(), if b() => c(x), _ = d::<A, B>() => { e() } else => match f() {} }',
      ['a()', 'b()', 'c(x)', 'd::<A, B>()', 'e()', 'f()'],
    ],
    ['cfg_if! { if #[cfg(a)] { a() } else if #[cfg(b)] { b(); } else { c() } }', ['a()', 'b()', 'c()']],
    ['cfg_select! { all(unix, x) => { a() } _ => b(), }', ['a()', 'b()']],
    [
      'macro_rules! m { ($v:vis $n:ident, $($x:expr),*) => { $v fn $n() { $( $crate::a($x); )* } }; }',
      ['$crate::a($x)'],
    ],
    ['quote! { a() }; stringify!(b())', []],
    ['if !(a()) { return !(b()); }', ['a()', 'b()']],
  ])('%s', (body, expected) => {
    const source = `fn f() { ${body}; }`;
    expect(parseRust(source).errors).toEqual([]);
    expect(calls(source)).toEqual(expected);
  });

  test('vec! tells its count from its elements', () => {
    expect(find('fn f() { vec![0; n]; }', 'macro_invocation')[0].children.map(({ field }) => field)).toEqual([
      'macro',
      'body',
      'length',
    ]);
  });

  test('an arm of select! binds like if let', () => {
    expect(find('fn f() { select! { v = rx => v } }', 'if_expression').map(sketch)).toEqual([
      'if_expression(let_chain(let_condition(v rx)) block(v))',
    ]);
  });
});

test.each([
  ['#[cfg(test)] mod m {}', 'test'],
  ['mod m { #![cfg(all(unix, test))] }', 'test'],
  ['#[doc = "x"] /// y\n#[tokio::test] mod m {}', 'test'],
  ['cfg_if! { if #[cfg(test)] { mod m {} } }', 'test'],
  ['#[cfg(any(test, feature = "x"))] mod m {}', 'sometimes'],
  ['#[cfg(not(test))] mod m {}', 'sometimes'],
  ['#[cfg_attr(loom, cfg(test))] mod m {}', 'sometimes'],
  ['#[cfg(any())] mod m {}', 'never'],
  ['#[cfg(test)] fn f() {} mod m {}', 'always'],
])('%s is compiled: %s', (source, presence) => {
  expect(presenceOf(find(source, 'mod_item')[0].attributes)).toBe(presence);
});

test('every kind of string has its value', () => {
  const { strings } = parseRust('#[a = "x"] m!(b"\\x41\\n", r#"\\"q"#, "\\u{1F600} \\\n   y"); // "no"');
  expect(strings.map(({ text }) => stringValue(text))).toEqual(['x', 'A\n', '\\"q', '😀 y']);
});

test('a long chain of calls overflows no stack', () => {
  expect(find(`fn f() { x${'.a()'.repeat(5000)}; }`, 'call_expression')).toHaveLength(5000);
});

test('any damage to a file gives a tree whose nodes lie inside the text', () => {
  const sample = `${GAPS.join('\n')} fn f() { select! { a = b => c, } cfg_if! { if #[cfg(a)] { mod x; } } matches!(a, b if c) }`;
  const cut = fc.record({
    at: fc.nat(sample.length),
    length: fc.nat(12),
    insert: fc.constantFrom('', '{', ')', '"', "'", '$', '#', '!', '=>', '/*'),
  });
  fc.assert(
    fc.property(fc.array(cut, { maxLength: 4 }), (cuts) => {
      const text = cuts.reduce(
        (rest, { at, length, insert }) => rest.slice(0, at) + insert + rest.slice(at + length),
        sample,
      );
      const outside = [];
      walk(
        parseRust(text).root,
        (node) =>
          void ((node.start < 0 || node.start > node.end || node.end > text.length + 1) && outside.push(node.kind)),
      );
      expect(outside).toEqual([]);
    }),
    { seed: 7, numRuns: 150 },
  );
});

test.each([
  ['fn f() {} /* a /* b */ fn g() {}', '/*'],
  ['#[derive(A struct S; fn g() {}', '['],
  ['m! { fn g() {}', '{'],
])('%s has an error at what is never closed', (source, opening) => {
  expect(parseRust(source).errors).toHaveLength(1);
  expect(parseRust(source).errors[0].end).toBeGreaterThan(source.indexOf(opening));
});
