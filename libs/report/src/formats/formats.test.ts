import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { gzipSync } from 'node:zlib';
import { STAGES } from '@ultrarust/core';
import Ajv from 'ajv';
import { SaxesParser } from 'saxes';
import { describe, expect, test } from 'vitest';
import {
  renderCargoJson,
  renderGithub,
  renderGitlab,
  renderHuman,
  renderJobSummary,
  renderJson,
  renderJunit,
  renderSarif,
} from '..';
import {
  checkoutWith,
  finding,
  HOSTILE,
  HOSTILE_FILE,
  hostileFinding,
  place,
  SOURCE,
  verdictOn,
} from './formats.support';

const require = createRequire(import.meta.url);
const validateSarif = new Ajv({ schemaId: 'auto', format: 'full' })
  .addMetaSchema(require('ajv/lib/refs/json-schema-draft-04.json'))
  .compile(require('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json'));

const checkout = checkoutWith({ [HOSTILE_FILE]: HOSTILE });
const traced = finding({
  cwe: 89,
  trace: [
    { ...place('crates/lower/src/lib.rs', 1, 8, 13), message: 'It starts here' },
    { ...place('acme:config.toml', 7), message: 'A pack forbids it' },
  ],
  edits: [{ ...place('app/src/lib.rs', 2, 18, 22), replacement: 'safe' }],
});
const warning = finding({
  stage: 'modules',
  rule: 'orphan_file',
  source: 'modules',
  toolLevel: 'warn',
  severity: 'low',
  endLine: 3,
  endCol: 2,
});
const clean = verdictOn(checkout, []);
const failing = verdictOn(checkout, [warning, traced]);
const incomplete = verdictOn(checkout, [], 'cargo is missing.');
const hostile = verdictOn(checkout, [hostileFinding()], HOSTILE);
const CAUSE = 'The lint stage could not check app in full: cargo is missing.';
const many = (count, details = () => ({})) =>
  Array.from({ length: count }, (_, index) => ({ ...warning, message: `Number ${index}.`, ...details() }));

function sarifRun(verdict) {
  const log = JSON.parse(renderSarif(verdict, checkout));
  validateSarif(log);
  expect(validateSarif.errors).toBeNull();
  return log.runs[0];
}

/** Every element in document order. The parser throws on anything that is not well-formed. */
function elementsOf(xml) {
  const elements = [];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => elements.push({ tag: name, text: '', ...attributes }));
  parser.on(
    'text',
    (text) => elements.length > 0 && Object.assign(elements.at(-1), { text: elements.at(-1).text || text }),
  );
  parser.write(xml).close();
  return elements;
}

const cargoLines = (verdict, where = checkout) =>
  renderCargoJson(verdict, where)
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

describe('sarif', () => {
  test('has the rule with its help and tags, and the result with its trace and fix', () => {
    const { tool, results, columnKind, invocations } = sarifRun(failing);
    const { summary, docs } = checkout.ruleOf(traced);
    expect([columnKind, invocations[0].executionSuccessful]).toEqual(['unicodeCodePoints', true]);
    expect(tool.driver.rules).toMatchObject([
      {
        id: 'sql_injection',
        shortDescription: { text: summary },
        help: { markdown: expect.stringContaining(docs.instead) },
        properties: { tags: ['security', 'external/cwe/cwe-089'], 'security-severity': '8.0' },
      },
      { id: 'orphan_file', properties: { tags: ['modules'] } },
    ]);
    const at = (uri, startLine, startColumn, endColumn) => ({
      artifactLocation: { uri },
      region: { startLine, startColumn, endColumn },
    });
    const steps = [
      { location: { physicalLocation: at('rust/crates/lower/src/lib.rs', 1, 8, 13) } },
      { location: { message: { text: 'A pack forbids it (acme:config.toml:7)' } } },
    ];
    const replacements = [{ deletedRegion: { startColumn: 18, endColumn: 22 }, insertedContent: { text: 'safe' } }];
    expect(results).toMatchObject([
      {
        ruleIndex: 0,
        level: 'error',
        locations: [{ physicalLocation: at('rust/app/src/lib.rs', 2, 18, 25) }],
        codeFlows: [{ threadFlows: [{ locations: steps }] }],
        fixes: [{ artifactChanges: [{ replacements }] }],
      },
      { ruleIndex: 1, level: 'warning' },
    ]);
  });

  test('an incomplete stage is a failed run and a result', () => {
    expect(sarifRun(clean).results).toEqual([]);
    const { invocations, results } = sarifRun(incomplete);
    expect(invocations[0].executionSuccessful).toBe(false);
    expect(results).toMatchObject([{ ruleId: 'incomplete', level: 'error', message: { text: CAUSE } }]);
  });

  test('a file name survives its URI, and a message holds no link or placeholder', () => {
    const { locations, message } = sarifRun(hostile).results[1];
    const { pathname } = new URL(locations[0].physicalLocation.artifactLocation.uri, 'file:///');
    expect(decodeURIComponent(pathname)).toBe(`/rust/${HOSTILE_FILE}`);
    expect(message.text).toContain('{{0}} \\[x\\](y)');
  });

  test("past GitHub's limit on results, the worst are kept and the cut is told", () => {
    const [{ results, invocations }] = JSON.parse(
      renderSarif(verdictOn(checkout, [...many(25_001), traced]), checkout),
    ).runs;
    expect([results.length, results[0].ruleId]).toEqual([25_000, 'sql_injection']);
    expect(invocations[0].toolExecutionNotifications[0].message.text).toMatch(/^2 findings left out/);
  });

  test("it stays under GitHub's limit on size", () => {
    const noise = () => ({ fix: createHash('shake256', { outputLength: 1_100_000 }).digest('base64') });
    const text = renderSarif(verdictOn(checkout, many(10, noise)), checkout);
    expect([gzipSync(text, { level: 1 }).length < 10_000_000, JSON.parse(text).runs[0].results.length]).toEqual([
      true,
      7,
    ]);
  });
});

describe('github', () => {
  const commands = (verdict) => renderGithub(verdict, checkout).match(/^\s*::.*/gm);

  test('annotations come worst first, with columns only on one line', () => {
    expect(commands(failing)).toEqual([
      '::error file=rust/app/src/lib.rs,line=2,endLine=2,col=18,endColumn=25,title=sql_injection::It is wrong.%0Atrace: It starts here (rust/crates/lower/src/lib.rs:1)%0Atrace: A pack forbids it (acme:config.toml:7)%0Afix: Mend it.',
      '::warning file=rust/app/src/lib.rs,line=2,endLine=3,title=orphan_file::It is wrong.%0Afix: Mend it.',
    ]);
  });

  test('an incomplete stage is an error, and heads the summary', () => {
    expect(commands(incomplete)).toEqual([
      `::error file=rust/app/Cargo.toml,line=1,endLine=1,col=1,endColumn=1,title=incomplete::${CAUSE}`,
    ]);
    expect(renderJobSummary(incomplete, checkout, 0)).toMatch(/^\n## UltraRust: Incomplete\n.*cargo is missing/s);
  });

  test('hostile text adds no command and no property, and no markup to the summary', () => {
    const properties = commands(hostile).map((line) =>
      line
        .split('::')[1]
        .split(',')
        .map((each) => each.split('=')[0])
        .join(),
    );
    expect(properties).toEqual(Array(2).fill('error file,line,endLine,col,endColumn,title'));
    const summary = renderJobSummary(hostile, checkout, 0);
    const tags = elementsOf(`<all>${summary.replaceAll('<br>', '')}</all>`).map(({ tag }) => tag);
    expect([...new Set(tags)]).toEqual(['all', 'table', 'tr', 'th', 'td', 'code', 'b']);
    // Markdown is read only outside the tables, and a blank line would end one.
    expect(summary.split('\n\n').filter((block) => block !== '' && !/^<table>.*<\/table>$/s.test(block))).toEqual([
      '\n## UltraRust: Incomplete',
      '1 of 2 crates could not be checked in full.',
    ]);
  });

  test('the summary fits beside what the step has written already', () => {
    const verdict = verdictOn(checkout, many(200));
    const summary = renderJobSummary(verdict, checkout, 2 ** 20 - 10_000);
    expect(Buffer.byteLength(summary)).toBeLessThanOrEqual(10_000);
    expect(summary.match(/Number/g).length + Number(/(\d+) more findings/.exec(summary)[1])).toBe(200);
    expect(renderJobSummary(verdict, checkout, 2 ** 20)).toBe('');
  });
});

describe('gitlab', () => {
  const entries = (verdict) => JSON.parse(renderGitlab(verdict, checkout));

  test('paths start at the repository, and no two fingerprints are equal', () => {
    const [first, second] = entries(failing);
    expect(first).toEqual({
      description: 'It is wrong.',
      check_name: 'sql_injection',
      fingerprint: expect.not.stringMatching(second.fingerprint),
      severity: 'critical',
      location: { path: 'rust/app/src/lib.rs', lines: { begin: 2, end: 2 } },
    });
  });

  test('an incomplete stage is a blocker', () => {
    expect([entries(clean), entries(incomplete)]).toMatchObject([[], [{ description: CAUSE, severity: 'blocker' }]]);
  });

  test('a finding in no file of the repository goes to its manifest', () => {
    expect(entries(verdictOn(checkout, [finding(place('acme:config.toml', 7))]))).toMatchObject([
      { description: 'It is wrong. (at acme:config.toml:7)', location: { path: 'rust/app/Cargo.toml' } },
    ]);
  });

  test('hostile text comes back as it was', () => {
    expect(entries(hostile)[1]).toMatchObject({ description: HOSTILE, location: { path: `rust/${HOSTILE_FILE}` } });
  });
});

describe('junit', () => {
  const elements = (verdict) => elementsOf(renderJunit(verdict, checkout));

  test('an error fails its case, and a warning does not', () => {
    const all = elements(failing);
    expect(all[0]).toMatchObject({ tests: '5', failures: '1', errors: '0', skipped: '1' });
    expect(
      all
        .slice(1)
        .map(({ tag, name }) => name ?? `<${tag}>`)
        .join(', '),
    ).toBe(
      'supply-chain, supply-chain, <skipped>, lint, lint, security, sql_injection at rust/app/src/lib.rs:2:18, <failure>, modules, modules, orphan_file at rust/app/src/lib.rs:2:18, <system-out>',
    );
  });

  test('an incomplete stage is an error', () => {
    expect(elements(incomplete).filter(({ tag }) => tag === 'error')).toMatchObject([{ message: CAUSE }]);
  });

  test('hostile text comes back as text, less its control characters', () => {
    const shown = HOSTILE.replace(/[^\P{Cc}\n]|\u202e/gu, '\ufffd');
    expect(elements(hostile).filter(({ tag }) => tag === 'failure')).toMatchObject([
      { message: shown, text: expect.stringContaining(shown) },
    ]);
  });
});

describe('cargo-json', () => {
  test("packages and targets are cargo's own", () => {
    const { packages } = JSON.parse(
      execFileSync('cargo', ['metadata', '--format-version=1', '--no-deps', '--offline'], {
        cwd: checkout.root,
        encoding: 'utf8',
      }),
    );
    const inBase = finding({ ...place('crates/lower/src/lib.rs'), crate: 'base' });
    const messages = cargoLines(verdictOn(checkout, [traced, inBase])).slice(0, -1);
    expect(messages.map(({ package_id }) => package_id).sort()).toEqual(packages.map(({ id }) => id).sort());
    for (const { package_id, manifest_path, target } of messages)
      expect(packages.find(({ id }) => id === package_id)).toMatchObject({ manifest_path, targets: [target] });
  });

  test('spans count bytes as they are on disk, and a trace and a fix keep their places', () => {
    const onDisk = Buffer.from(`\ufeff${SOURCE.replaceAll('\n', '\r\n')}`);
    const where = checkoutWith({ 'app/src/lib.rs': onDisk });
    const [{ message }, finished] = cargoLines(verdictOn(where, [traced]), where);
    const [primary] = message.spans;
    expect(onDisk.toString('utf8', primary.byte_start, primary.byte_end)).toBe('call(名)');
    expect(message).toMatchObject({
      level: 'error',
      code: { code: 'ultrarust::sql_injection' },
      spans: [
        { file_name: 'app/src/lib.rs', is_primary: true, text: [{ text: traced.snippet, highlight_start: 18 }] },
        { file_name: 'crates/lower/src/lib.rs', is_primary: false, label: 'It starts here' },
      ],
      children: [
        { level: 'note', spans: [] },
        { level: 'help', spans: [{ is_primary: true, suggested_replacement: 'safe' }] },
      ],
    });
    expect(finished).toEqual({ reason: 'build-finished', success: false });
  });

  test('an incomplete stage has a primary span, without which rust-analyzer would drop it', () => {
    expect(cargoLines(clean)).toEqual([{ reason: 'build-finished', success: true }]);
    expect(cargoLines(incomplete)).toMatchObject([
      { message: { level: 'error', message: CAUSE, spans: [{ file_name: 'app/Cargo.toml', is_primary: true }] } },
      { success: false },
    ]);
  });

  test("a span's text is masked", () => {
    const token = `ghp_${'a1B2c3D4e5F6'.repeat(3)}`;
    const where = checkoutWith({ 'app/src/lib.rs': `pub fn run() {\n    call(\n"${token}");\n}\n` });
    const [{ message }] = cargoLines(verdictOn(where, [finding({ endLine: 3 })]), where);
    expect(message.spans[0].text[1].text).toBe(`"${'*'.repeat(token.length)}");`);
  });
});

test.each(
  Object.entries({
    human: (verdict) => renderHuman(verdict, { color: false, verbose: true, stages: STAGES, pathOf: (file) => file }),
    json: renderJson,
    sarif: renderSarif,
    github: (verdict) => renderGithub(verdict, checkout).replace(/^::error file=.*\n/gm, ''),
    gitlab: renderGitlab,
    junit: renderJunit,
    'cargo-json': renderCargoJson,
  }),
)('%s cannot steer a terminal or a CI job, and only cargo-json names the machine', (format, render) => {
  const text = render(hostile, checkout);
  expect(text).toContain('stop-commands');
  expect(text).not.toMatch(/[^\P{Cc}\n]|\u202e|^\s*::|##\[/mu);
  expect(text.includes(checkout.repository)).toBe(format === 'cargo-json');
});
