import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, scratchDir } from '@ultrarust/testing';
import { describe, expect, test } from 'vitest';
import { injection } from '../libs/pipeline/src/pipeline.support';
import { jsonReport, ultrarust } from './cli.support';
import { checkSourceOf } from './source.support';

const times = (count, piece) => Array.from({ length: count }, (_, index) => piece(index)).join('');
const inFunction = (body) => `pub fn f(a: &str) {\n${body}\n}\n`;
const crateOf = (files) => scratchDir({ 'Cargo.toml': manifest('app'), 'ultrarust.toml': '', ...files });
const NESTING = 'not checked, as the code nests more than 256 levels deep. Give its parts names.';
const CHAIN = 'not checked, as an expression has more than 20,000 operators, calls and branches in a row. Split it.';
const IMPORTS =
  'not checked, as a name leads through more than 100 imports or aliases. Import it from nearer its definition.';

describe('past a limit, the file is refused and the others are checked', () => {
  const beside = (text) => crateOf({ 'src/lib.rs': `${injection()}mod big;\n`, 'src/big.rs': text });

  test.each([
    ['brackets', '('.repeat(1_000_000), NESTING],
    ['blocks', '{'.repeat(300) + '}'.repeat(300), NESTING],
    ['macros', `${'m!('.repeat(300)}${')'.repeat(300)}`, NESTING],
    ['references', `${'&'.repeat(600)}a`, NESTING],
    ['reference types', `let b: ${"&'a mut ".repeat(300)}u8;`, NESTING],
    ['negations', `${'!-'.repeat(150)}a`, NESTING],
    ['angle brackets', '<'.repeat(300), NESTING],
    ['generics', `let b: ${'Map<u8, '.repeat(300)}u8${'>'.repeat(300)};`, NESTING],
    ['closures', `${'|a, b| '.repeat(300)}a`, NESTING],
    ['assignments', `${'a = '.repeat(300)}a`, NESTING],
    ['returns', 'return '.repeat(300), NESTING],
    ['a path', `a${'::a'.repeat(300)}`, NESTING],
    ['a sum', `a${' + a'.repeat(20_001)}`, CHAIN],
    ['calls', `a${'.f()'.repeat(10_001)}`, CHAIN],
    ['else if', `if a {}${' else if a {}'.repeat(10_001)}`, CHAIN],
  ])('%s', async (_, body, message) => {
    const { errors, brief } = await checkSourceOf(beside(inFunction(body)));
    expect(errors).toEqual([`src/big.rs:2: ${message}`]);
    expect(brief).toEqual(['sql_injection src/lib.rs:2']);
  });

  test('tokens', async () => {
    expect((await checkSourceOf(beside(';'.repeat(4_000_000)))).errors).toEqual([
      'src/big.rs:1: not checked, as the file has more than 3,000,000 tokens. Split it.',
    ]);
  });

  test('bytes', async () => {
    const dir = beside('');
    truncateSync(join(dir, 'src/big.rs'), 33 * 2 ** 20);
    expect((await checkSourceOf(dir)).errors).toEqual(['src/big.rs: cannot be read: it is larger than 32 MB.']);
  });

  test('files that mount each other', async () => {
    const files = Array.from({ length: 300 }, (_, n) => [`src/m${n}.rs`, `#[path = "m${n + 1}.rs"] mod m;`]);
    const dir = crateOf({ ...Object.fromEntries(files), 'src/lib.rs': '#[path = "m1.rs"] mod m;' });
    expect((await checkSourceOf(dir, ['security'])).errors).toEqual([
      'src/m257.rs:1: not checked, as modules and included files nest more than 256 deep. Flatten them.',
    ]);
  });

  test.each([
    ['imports', 101, `${times(200, (n) => `pub use self::g${n + 1} as g${n};\n`)}pub fn f() { g0(); }`],
    ['aliases', 102, `${times(200, (n) => `pub type T${n} = T${n + 1};\n`)}pub fn f(_: T0) {}`],
  ])('%s that lead to each other', async (_, line, text) => {
    expect((await checkSourceOf(beside(text))).errors[0]).toBe(`src/big.rs:${line}: ${IMPORTS}`);
  });

  test('in a small heap, on a worker thread, and again with a warm cache', async () => {
    const dir = crateOf({
      'src/lib.rs': `${injection()}mod deep;\nmod fine;\n`,
      'src/deep.rs': '('.repeat(20_000_000),
      'src/fine.rs': times(100, (n) => `fn f${n}() {}\n`),
    });
    const env = { ULTRARUST_CACHE_DIR: scratchDir(), ULTRARUST_WORKERS: '1', NODE_OPTIONS: '--max-old-space-size=200' };
    for (let run = 0; run < 2; run++) {
      const { exitCode, report, findings } = await jsonReport(dir, ['-s', 'security'], env);
      expect([exitCode, report.stages.security.status, findings.length]).toEqual([2, 'incomplete', 1]);
      expect(report.stages.security.errors).toEqual([`app: src/deep.rs:1: ${NESTING}`]);
    }
  });
});

describe('within the limits, a finding at the far end is made', () => {
  const RUN = 'std::process::Command::new(a);';
  const SHAPES = {
    calls: inFunction(`a${'.f(a)'.repeat(5000)}.f({ ${RUN} });`),
    sum: inFunction(`a${' + a'.repeat(5000)} + { ${RUN} };`),
    ladder: inFunction(`if a == "" {}${' else if a == "b" {}'.repeat(2000)} else { ${RUN} }`),
    blocks: inFunction(`${'if b { '.repeat(100)}${RUN}${'}'.repeat(100)}`),
    deepest: inFunction(`${'('.repeat(250)}a${')'.repeat(250)}; ${'& '.repeat(250)}a; ${RUN}`),
    modules: `${'mod m { use super::*; '.repeat(250)}${inFunction(RUN)}${'}'.repeat(250)}`,
    table: inFunction(`[${'a << 1, a < 2 && a > 3, -1, '.repeat(300)}]; m!(${'a = 1 b: 2 '.repeat(300)}); ${RUN}`),
    string: inFunction(`b"${'\\x00'.repeat(100_000)}"; ${RUN}`),
    functions: `${times(2000, (n) => `fn f${n}(a: &str) { f${n + 1}(a) }\n`)}fn f2000(a: &str) { ${RUN} }
      pub fn main() { f0(&std::env::args().next().unwrap_or_default()); }`,
    globs: `${times(200, (n) => `pub mod m${n} { pub use crate::m${(n + 1) % 200}::*; ${n === 199 ? 'pub use std::process::Command;' : ''} }\n`)}
      ${inFunction('m0::missing(); m0::Command::new(a);')}`,
  };

  test.each(Object.keys(SHAPES))('%s', async (name) => {
    const { errors, findings } = await checkSourceOf(crateOf({ 'src/lib.rs': SHAPES[name] }));
    expect(errors).toEqual([]);
    const rules = findings.filter(({ stage }) => stage !== 'modules').map(({ rule }) => rule);
    expect(rules).toEqual(['command_injection']);
  });

  test('the views draw them all', async () => {
    const files = Object.entries(SHAPES).map(([name, text]) => [
      `src/${name}.rs`,
      text.replaceAll('crate::', 'super::'),
    ]);
    const lib = Object.keys(SHAPES).map((name) => `pub mod ${name};\n`);
    const dir = crateOf({ ...Object.fromEntries(files), 'src/lib.rs': lib.join('') });
    const { exitCode, stdout } = await ultrarust(dir, ['modules', 'graph', '--fns']);
    expect([exitCode, stdout.includes('f2000')]).toEqual([0, true]);
  });

  test('a thousand findings on one line keep their columns, and as many comments each silence one', async () => {
    const piece = (n) => `/*😀*/${injection(`f${String(n).padStart(3, '0')}`).replaceAll('\n', ' ')}`;
    const silenced = times(1000, (n) => `// ultrarust: allow(sql_injection) -- Reviewed.\n${injection(`g${n}`)}`);
    const { errors, findings } = await checkSourceOf(crateOf({ 'src/lib.rs': `${times(1000, piece)}\n${silenced}` }), [
      'security',
    ]);
    const width = [...piece(0)].length;
    expect(errors).toEqual([]);
    expect(findings.map(({ col }) => col).sort((a, b) => a - b)).toEqual(
      Array.from({ length: 1000 }, (_, n) => findings[0].col + n * width),
    );
    expect(
      findings.filter(
        ({ snippet, snippetCol, col }) => [...snippet][col - snippetCol] !== [...piece(0)][findings[0].col - 1],
      ),
    ).toEqual([]);
  });
});
