import { manifest, scratchDir, workspaceManifest } from '@ultrarust/testing';
import { describe, expect, test } from 'vitest';
import { judge } from './judge';
import { check as checkStages, workspaceOf } from './pipeline.support';
import { sealer } from './seal';
import { openSession } from './session';
import { checkSource } from './source-stages';

const rule = (keys: string, code = 'team/x', table = 'rules'): string =>
  `[[${table}.custom]]\ncode = "${code}"\nmessage = "No."\n${keys}\n`;

/** The lint stage without Clippy, and the gate: all that they say, a line each. */
function check(policy: string, source: string, more: Record<string, string> = {}): string[] {
  const files = { 'Cargo.toml': manifest('app'), 'ultrarust.toml': policy, 'src/lib.rs': source, ...more };
  const session = openSession(scratchDir(files));
  const results = session.workspace.members.map((crate) => {
    const { findings, errors, notices } = checkSource(session, crate, 'lint');
    const status = errors.length > 0 ? ('incomplete' as const) : ('complete' as const);
    const sealed = sealer(session)(crate.name, findings);
    return { stage: 'lint' as const, crate: crate.name, status, findings: sealed, errors, notices };
  });
  const { findings, errors, notices } = judge(results, session.policyNamed).stages.lint;
  return [
    ...findings.map((f) => `${f.file}:${f.line}:${f.col}-${f.endCol} ${f.rule} ${f.level} ${f.severity}`),
    ...errors.map(({ message }) => `error: ${message}`),
    ...notices.map((notice) => `notice: ${notice}`),
  ];
}

describe('a regex', () => {
  test('may look ahead, and its severity sets the level', () => {
    const source = '#[ignore]\nfn a() {}\n#[ignore = "slow"]\nfn b() {}\n';
    const pattern = String.raw`pattern = '#\[ignore(?! = )'`;
    expect(check(rule(`${pattern}\nseverity = "error"`), source)).toEqual(['src/lib.rs:1:1-9 team/x deny high']);
    expect(check(rule(pattern), source)).toEqual(['src/lib.rs:1:1-9 team/x warn medium']);
    expect(check(rule(`${pattern}\nseverity = "info"`), source)).toEqual(['src/lib.rs:1:1-9 team/x warn info']);
  });

  test('sees one line at a time, without its ending, and columns count code points', () => {
    expect(check(rule(String.raw`pattern = '(?i)todo$|a\s+b'`), '// 🦀 TODO\r\n// a\r\nb!();\r\n')).toEqual([
      'src/lib.rs:1:6-10 team/x warn medium',
    ]);
  });

  test('that matches no text is reported once for its line', () => {
    expect(check(rule(`pattern = '(?=.*x)'`), '// x\n// y\n')).toEqual(['src/lib.rs:1:1-1 team/x warn medium']);
  });

  test('that runs away is stopped and named, and the other rules still report', () => {
    const policy = rule(`pattern = '(a+)+$'`) + rule(`pattern = '!'`, 'team/y');
    expect(check(policy, `mod b;\n// ${'a'.repeat(60)}!\n`, { 'src/b.rs': '' })).toEqual([
      'src/lib.rs:2:64-65 team/y warn medium',
      expect.stringMatching(/^error: The custom rule `team\/x` ran away at src\/lib.rs:2 and was stopped/),
    ]);
  });
});

describe('a query', () => {
  const query = (text: string): string => rule(`query = '''${text}'''`);

  test('sees comments, attributes and strings, and reports `@finding` or else all its captures', () => {
    const source = '// 🦀 Fixme\n#[inline]\nfn a() { b("é", "no"); }\n';
    const patterns = `((line_comment) @c (#match? @c "(?i)FIXME"))
      (attribute (identifier) @name (#any-of? @name "inline" "cold"))
      (call_expression function: (_) @f arguments: (arguments (string_literal) @finding) (#eq? @finding "\\"no\\""))`;
    expect(check(query(patterns), source).map((line) => line.split(' ')[0])).toEqual([
      'src/lib.rs:1:1-11',
      'src/lib.rs:2:3-9',
      'src/lib.rs:3:17-21',
    ]);
  });

  test('compares captures, in a file of any size', () => {
    const source = `${'// Padding.\n'.repeat(4000)}fn f() { a == a; a == b; }\n`;
    const both = (predicate: string) => query(`(binary_expression left: (_) @l right: (_) @r (${predicate} @l @r))`);
    expect(check(both('#eq?'), source)).toEqual(['src/lib.rs:4001:10-16 team/x warn medium']);
    expect(check(both('#not-eq?'), source)).toEqual(['src/lib.rs:4001:18-24 team/x warn medium']);
  });

  test("is stopped when a predicate's regex runs away", () => {
    expect(check(query('((identifier) @name (#match? @name "^(a+)+$"))'), `\nfn ${'a'.repeat(60)}b() {}`)).toEqual([
      expect.stringMatching(/^error: The custom rule `team\/x` ran away at src\/lib.rs:2 /),
    ]);
  });

  test('says where the grammar fell short', () => {
    expect(check(query('(loop_expression) @l'), 'macro_rules! m { ($) => { ~ } }\nfn f(#[a] ) {')).toContain(
      "notice: tree-sitter's grammar does not understand all of src/lib.rs, so custom queries may miss code in it.",
    );
  });
});

test('`exclude`, `include`, `enabled` and `[rules]` apply', () => {
  const run = (policy: string) => check(policy, 'mod b; // x', { 'src/b.rs': '// x' }).map((line) => line.slice(4));
  const x = rule('pattern = "x"');
  expect(run(`exclude = ["src/b.rs"]\n${x}`)).toEqual(['lib.rs:1:11-12 team/x warn medium']);
  expect(run(`include = ["src/b.rs"]\n[rules]\n"team/x" = "deny"\n${x}`)).toEqual(['b.rs:1:4-5 team/x deny medium']);
  expect(run(`[rules]\n"team/x" = "allow"\n${x}`)).toEqual([]);
  expect(run(`${x}enabled = false`)).toEqual([]);
});

test('other extensions and languages get a notice', () => {
  const policy =
    rule('pattern = "x"\nextensions = ["rs", "toml"]\nlanguages = ["Rust"]') +
    rule('pattern = "(?i:x)"\nlanguages = ["python"]', 'team/y');
  expect(check(policy, '// x')).toEqual([
    'src/lib.rs:1:4-5 team/x warn medium',
    'notice: The custom rule `team/x` ran on Rust source only. It lists toml.',
    'notice: The custom rule `team/y` did not run, as only Rust source is checked. It lists python.',
  ]);
});

test("a crate replaces the workspace's rule, and the workspace gives a level to a crate's", () => {
  const own = (pattern: string, code: string) =>
    rule(`pattern = "${pattern}"`, code, 'package.metadata.ultrarust.rules');
  const files = {
    'Cargo.toml': workspaceManifest(['a', 'b']),
    'a/Cargo.toml': manifest('a', own('y', 'no_x') + own('z', 'no-z')),
    'a/src/lib.rs': '// x y z',
    'b/Cargo.toml': manifest('b'),
    'b/src/lib.rs': '// x y z',
  };
  expect(check(`[rules]\nno_z = "deny"\n${rule('pattern = "x"', 'no-x')}`, '', files)).toEqual([
    'a/src/lib.rs:1:8-9 no-z deny medium',
    'a/src/lib.rs:1:6-7 no-x warn medium',
    'b/src/lib.rs:1:4-5 no-x warn medium',
  ]);
});

test('a locked rule holds against a crate that redefines or drops it', async () => {
  const policy = `profile = "recommended"\nlocked = ["team/x"]\n${rule('pattern = "x"\nseverity = "error"')}`;
  const redefined = rule('pattern = "y"', 'team/x', 'package.metadata.ultrarust.rules');
  const dropped = '[package.metadata.ultrarust.rules]\ncustom = { replace = [] }';
  const root = workspaceOf({
    'Cargo.toml': workspaceManifest(['a', 'b']),
    'ultrarust.toml': policy,
    'a/Cargo.toml': manifest('a', redefined),
    'a/src/lib.rs': '// x',
    'b/Cargo.toml': manifest('b', dropped),
    'b/src/lib.rs': '// x',
  });
  expect((await checkStages(root, ['lint'])).brief).toEqual([
    'deny team/x a/src/lib.rs:1',
    'deny team/x b/src/lib.rs:1',
    'warn locked_policy a/Cargo.toml:6',
    'warn locked_policy b/Cargo.toml:7',
  ]);
});

test.each([
  [rule('pattern = "("'), ':4: the pattern of `team/x` cannot be used: unterminated group.'],
  [
    rule('query = "(loop) @l"'),
    ":4: the query of `team/x` cannot be used: Rust's grammar has no such node, at `loop) @l`.",
  ],
  [rule('query = "(loop_expression"'), 'the syntax is wrong, at the end.'],
  [rule('query = "(block) @b (loop_expression)"'), 'each pattern needs a capture'],
  [rule(`query = '((block) @b (#matches? @b "x"))'`), '`#matches?` is no known predicate. Did you mean `#match?`?'],
  [rule(`query = '((block) @b (#match? @b "("))'`), 'the regex of `#match?` is faulty: unterminated group.'],
  [rule(''), ':1: a custom rule needs either a `pattern` or a `query`.'],
  [rule('pattern = "x"\nsugestion = "y"'), ':5: a custom rule has no key `sugestion`. Did you mean `suggestion`?'],
  ['[[rules.custom]]\ncode = "a"\npattern = "x"', ":1: a custom rule's `message` is missing."],
  ['[rules]\ncustom = "deny"', ':2: `rules.custom` must be a list of tables'],
  [rule('pattern = "x"', 'sql-injection'), ':2: the name `sql-injection` is taken.'],
  [rule('pattern = "x"', 'dead_code'), ':2: the name `dead_code` is taken.'],
  [rule('pattern = "x"', 'clippy::mine'), ':2: the name `clippy::mine` is taken.'],
  [`[rules]\n"team/xx" = "deny"\n${rule('pattern = "x"')}`, ':2: unknown rule `team/xx`. Did you mean `team/x`?'],
])('a faulty rule is an error with its line: %#', (policy, message) => {
  expect(() => check(policy, '')).toThrow(message);
});
