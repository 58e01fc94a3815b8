import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, scratchDir, writeFiles } from '@ultrarust/testing';
import { beforeAll, expect, test, vi } from 'vitest';
import { advisory } from '../libs/supply-chain/src/stage.support';
import { jsonReport, must, ultrarust } from './cli.support';
import { checkSourceOf } from './source.support';

const BASELINE = 'ultrarust-baseline.jsonl';
const MEMBER = 'crates/app/Cargo.toml';
const SOURCE = 'crates/app/src/work.rs';
const OLD = `// Each function has one finding.
pub fn accepted(program: &str) {
    let _ = std::process::Command::new(
        program,
    );
}

// ultrarust: allow(command_injection) -- The caller chooses it.
pub fn silenced(program: &str) {
    let _ = std::process::Command::new(program);
}

pub fn trailing() {
    dbg!(); // ultrarust: allow(clippy::dbg_macro) -- It is wanted.
}
`;
const NEW = `
pub fn run(program: &str) {
    /* plain */ let _ = std::process::Command::new(program);
    /* plain */ dbg!();
    /* plain */ loop {}
}
`;
const CLEAN = {
  'Cargo.toml': '[workspace]\nresolver = "2"\nmembers = ["crates/app", "crates/base"]\n',
  'ultrarust.toml': 'profile = "strict"\n[rules]\nno_infinite_loops = "warn"\n',
  'deny.toml': '[bans]\ndeny = ["base"]\n',
  'crates/base/Cargo.toml': manifest('base'),
  'crates/base/src/lib.rs': '',
  [MEMBER]: manifest('app', '[dependencies]\nbase = { path = "../base" }'),
  'crates/app/src/lib.rs': '// The root.\npub mod work;\n',
  'crates/app/src/lost.rs': '',
  [SOURCE]: OLD,
};
const mapped = (change) => Object.fromEntries(Object.entries(files).map(([path, text]) => [path, change(text, path)]));
const edited = (file, from, to) => mapped((text, path) => (path === file ? text.replace(from, to) : text));
const asOnWindows = (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`;
const withAccents = (text) => text.replaceAll('plain', 'é日😀ßñ');
const withShebang = (text) => text.replace(/^\/\/.*/, '#!/usr/bin/env rust-script');
const placesOf = (findings) =>
  findings.map(({ level, rule, file, line, col, endLine, endCol, message, fingerprint }) =>
    [level, rule, file, line, col, endLine, endCol, message, fingerprint].join(' '),
  );

let files: Record<string, string>;
let cleanDir: string;
let clean: string[];

beforeAll(async () => {
  vi.stubEnv('ULTRARUST_ADVISORY_DB', scratchDir(advisory('unrelated', 'RUSTSEC-2000-0000')));
  cleanDir = scratchDir(CLEAN);
  await must(cleanDir, 'cargo', ['generate-lockfile', '--offline']);
  await ultrarust(cleanDir, ['baseline', '-s', 'security']);
  const written = (name) => readFileSync(join(cleanDir, name), 'utf8');
  files = { ...CLEAN, [SOURCE]: OLD + NEW, [BASELINE]: written(BASELINE), 'Cargo.lock': written('Cargo.lock') };
  writeFiles(cleanDir, files);
  const { findings, brief } = await checkSourceOf(cleanDir);
  expect(brief.filter((each) => !each.startsWith('unused_suppression'))).toEqual([
    `no_infinite_loops ${SOURCE}:20`,
    `command_injection ${SOURCE}:18`,
    'orphan_file crates/app/src/lost.rs:1',
    `unused_dependency ${MEMBER}:7`,
  ]);
  clean = placesOf(findings);
  return () => vi.unstubAllEnvs();
});

test.each([
  ['a byte-order mark', () => mapped((text) => `\ufeff${text}`)],
  ['CRLF', () => mapped((text) => text.replaceAll('\n', '\r\n'))],
  ['no last line ending', () => mapped((text) => text.trimEnd())],
  ['text beyond ASCII before a finding', () => mapped(withAccents)],
  ['a shebang', () => mapped(withShebang)],
  ['dotted keys', () => edited('ultrarust.toml', '[rules]\n', 'rules.')],
  ['a TOML 1.1 inline table', () => edited('ultrarust.toml', /\[rules\]\n(.*)/, 'rules = {\n  $1, # Why.\n}')],
  ...['2015', '2018', '2024'].map((edition) => [`edition ${edition}`, () => edited(MEMBER, '2021', edition)] as const),
] as const)('%s changes no finding in the source', async (_, form) => {
  expect(placesOf((await checkSourceOf(scratchDir(form()))).findings)).toEqual(clean);
});

test.each(['base.path = "../base"', 'base = {\n  path = "../base", # Why.\n}'])(
  'a dependency written as %j is found on its line',
  async (form) => {
    const { brief } = await checkSourceOf(scratchDir(edited(MEMBER, /base = .*/, form)), ['modules']);
    expect(brief).toEqual(['orphan_file crates/app/src/lost.rs:1', `unused_dependency ${MEMBER}:7`]);
  },
);

test('a string of several lines in the policy is the same with CRLF', async () => {
  const policy = `[[rules.custom]]\ncode = "team/x"\npattern = "The root"\nmessage = """\nOne.\nTwo."""\n`;
  const { findings } = await checkSourceOf(scratchDir({ ...files, 'ultrarust.toml': asOnWindows(policy) }), ['lint']);
  expect(findings.filter(({ rule }) => rule === 'team/x').map(({ message }) => message)).toEqual(['One.\nTwo.']);
});

test('the baseline knows a file whose accents are spelled as on macOS', async () => {
  const dir = scratchDir({
    ...edited(BASELINE, 'work.rs', 'wörk.rs'.normalize('NFC')),
    'crates/app/src/lib.rs': `#[path = "${'wörk.rs'.normalize('NFD')}"]\npub mod work;\n`,
    ['crates/app/src/wörk.rs'.normalize('NFD')]: OLD,
  });
  expect((await checkSourceOf(dir, ['security'])).brief).toEqual([]);
});

test('all forms at once, in an awkward folder and from below it, give the same report in all four stages', async () => {
  const top = scratchDir();
  const dir = join(top, 'my [wörk] (1) {a,b} & $x');
  const { [SOURCE]: source, ...others } = mapped((text) => asOnWindows(withAccents(withShebang(text))));
  writeFiles(dir, { ...others, 'docs/deep/work.txt': source });
  symlinkSync('../../../docs/deep/work.txt', join(dir, SOURCE));
  symlinkSync('.', join(dir, 'crates/app/src/again'));
  symlinkSync('loop.rs', join(dir, 'crates/app/src/loop.rs'));
  symlinkSync('..', join(dir, 'crates/app/up'));
  symlinkSync(dir, join(top, 'link'));

  const [plain, awkward] = await Promise.all([
    jsonReport(cleanDir, ['--offline']),
    jsonReport(join(top, 'link/docs/deep'), ['--offline']),
  ]);
  const shown = ({ exitCode, findings }) => [exitCode, findings.map(({ snippet, ...rest }) => rest)];
  expect(shown(awkward)).toEqual(shown(plain));
  expect(Object.values(awkward.report.stages).map(({ status }) => status)).toEqual(Array(4).fill('complete'));
  expect(plain.findings.map(({ check_name }) => check_name)).toEqual(
    expect.arrayContaining(['banned', 'clippy::dbg_macro', 'command_injection', 'orphan_file']),
  );
});

test.each([SOURCE, MEMBER, 'ultrarust.toml', BASELINE])(
  '%s in another encoding is named, with the cause',
  async (file) => {
    const complaintAbout = (bytes) =>
      checkSourceOf(scratchDir({ ...files, [file]: bytes })).then(
        ({ errors }) => errors,
        (error) => [error.message],
      );
    const utf16 = Buffer.from(`\ufeff${files[file]}`, 'utf16le');
    for (const bytes of [utf16, utf16.subarray(2), Buffer.from(utf16).swap16()])
      expect(await complaintAbout(bytes)).toEqual([`${file}: the file is UTF-16. Save it as UTF-8.`]);
    expect(await complaintAbout(Buffer.from(`\né${files[file]}`, 'latin1'))).toEqual([
      `${file}:2: the file is not valid UTF-8 (Latin-1, perhaps). Save it as UTF-8.`,
    ]);
  },
);
