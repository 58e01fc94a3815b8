import { manifest, workspaceManifest } from '@ultrarust/testing';
import { expect, test } from 'vitest';
import { expectMarked, findingsIn } from './security.support';

const HANDLER = `async fn handler(axum::extract::Path(host): axum::extract::Path<String>) {
    let script = format!("ping {host}");
    std::process::Command::new("sh")
        .arg("-c")
        .arg(script);
    std::process::Command::new("dig").arg(host);
}`;

test('a finding stands at the sink, and its trace leads there from the source', () => {
  const [finding] = findingsIn({ 'src/lib.rs': HANDLER });
  expect(finding).toMatchObject({
    rule: 'command_injection',
    file: 'src/lib.rs',
    line: 5,
    col: 10,
    severity: 'critical',
  });
  expect(finding?.trace?.map(({ line, message }) => `${line}: ${message}`)).toEqual([
    '1: The data comes from the request.',
    '2: It is spliced into text.',

    '5: It is run as a script.',
  ]);
});

test('recommended reports only high confidence, outside tests, benches and examples', () => {
  const files = {
    'src/lib.rs': `${HANDLER}\n#[cfg(test)] mod tests { ${HANDLER} }`,
    'examples/a.rs': HANDLER,
    'benches/b.rs': HANDLER,
  };
  expect(findingsIn(files, 'recommended').map(({ file, line }) => `${file}:${line}`)).toEqual(['src/lib.rs:5']);
  expect(findingsIn(files, 'strict')).toHaveLength(8);
});

test('a rule at allow finds nothing, and one at warn finds what it does at deny', () => {
  const at = (level: string) =>
    findingsIn({ 'src/lib.rs': HANDLER, 'ultrarust.toml': `[rules]\ncommand_injection = "${level}"` });
  expect(at('allow')).toEqual([]);
  expect(at('warn')).toHaveLength(2);
  expect(at('warn')).toEqual(at('deny'));
});

test('types come from other modules and crates, and dependencies are known under any name', () => {
  const findings = findingsIn({
    'Cargo.toml': workspaceManifest(['app', 'model']),
    'app/Cargo.toml': manifest(
      'app',
      '[dependencies]\nmodel = { path = "../model" }\nweb = { package = "axum", version = "0.8" }',
    ),
    'app/src/lib.rs': `async fn get(web::Json(page): web::Json<model::Page<u32>>, store: &model::Store) {
        store.root().join(page.id.to_string());
        store.root().join(page.name);
    }`,
    'model/Cargo.toml': manifest('model'),
    'model/src/lib.rs': 'mod methods; pub struct Store; pub struct Page<Id> { pub id: Id, pub name: String }',
    'model/src/methods.rs':
      'type Folder = std::path::PathBuf; impl crate::Store { pub fn root(&self) -> Folder { todo!() } }',
  });
  expect(findings.map(({ file, line, confidence }) => `${file}:${line} ${confidence}`)).toEqual([
    'app/src/lib.rs:3 high',
  ]);
});

const times = (count: number, piece: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => piece(index)).join('');

test.each([
  ['a chain of calls', `let x = x${'.trim()'.repeat(5000)};`],
  ['a chain of operators', `let x = String::new()${' + x'.repeat(5000)};`],
  [
    'a ladder',
    `let mut y = ""; ${times(3000, (index) => `if n == ${index} { y = "a"; } else `)} { y = x; } let x = y;`,
  ],
  ['many branches', times(3000, (index) => `let mut v${index} = x; if n > ${index} { v${index} = "a"; }`)],
  ['nested loops', `let mut y = ""; ${'for _ in 0..n { '.repeat(40)} y = x; ${'}'.repeat(40)} let x = y;`],
  ['nested blocks', `${'{ '.repeat(250)}${'}'.repeat(250)}`],
  [
    'closures that double',
    `let f0 = || 1; ${times(60, (index) => `let f${index + 1} = || f${index}() + f${index}();`)}`,
  ],
  ['tuples that double', `let t = x; ${'let t = if n > 1 { (t, t) } else { (t, t) };'.repeat(60)}`],
  ['conditions that double', `if ${'n + n < 9 || '.repeat(60)} n + n < 9 {}`],
  ['aliases in a cycle', 'type A = (B, B); type B = Vec<A>; const C: A = D; const D: B = C; let _: A = C;'],
])('%s neither overflows the stack nor hides what follows', (_name, body) => {
  expectMarked('command_injection', `fn f(x: &str, n: u32) { ${body}\nstd::process::Command::new(x); //~ medium\n}`);
});

test('a sink is seen however deeply it is nested', () => {
  const sink = 'builder.danger_accept_invalid_certs(true) //~ high\n';
  expectMarked('insecure_tls', `fn f() { ${'g('.repeat(250)}${sink}${')'.repeat(250)} }`);
});
