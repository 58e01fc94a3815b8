import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, scratchDir } from '@ultrarust/testing';
import { execa } from 'execa';
import { parse } from 'smol-toml';
import { afterEach, expect, test, vi } from 'vitest';
import { checkMembers, DATABASE } from './differential.support';

const CRATES_IO = 'registry+https://github.com/rust-lang/crates.io-index';
const OTHER_RULES = ['yanked', 'license', 'banned', 'duplicate', 'wildcard', 'unknown_source', 'unsafe-in-dependency'];

afterEach(() => vi.unstubAllEnvs());

test.skipIf(!DATABASE)('both sides of every range boundary give the advisories that cargo-audit gives', async () => {
  const specs = readdirSync(join(DATABASE, 'crates')).flatMap((name) =>
    versionsToTry(name).map((version) => [name, version]),
  );
  const rules = OTHER_RULES.map((rule) => `${rule} = "allow"`).join('\n');
  const root = scratchDir({
    'Cargo.toml': `${manifest('app', '[dependencies]\nhub-of-all = "1"')}\n[workspace]\n`,
    'Cargo.lock': lockfile(specs),
    'src/lib.rs': '',
    '.cargo/audit.toml': '[yanked]\nenabled = false\n',
    'ultrarust.toml': `[rules]\n${rules}\n`,
  });

  const flags = ['--json', '--no-fetch', '--db', DATABASE];
  const audit = await execa('cargo-audit', ['audit', ...flags], { cwd: root, reject: false, maxBuffer: 1e9 });
  const { vulnerabilities, warnings } = JSON.parse(audit.stdout);
  const theirs: string[] = [vulnerabilities.list, ...Object.values(warnings)]
    .flat()
    .map(
      ({ kind = 'vulnerability', advisory, package: { name, version } }) => `${kind} ${advisory.id} ${name}@${version}`,
    );

  // Most of these versions were never published, so cargo would refuse the lockfile. Advisories need no cargo.
  vi.stubEnv('PATH', '');
  vi.stubEnv('ULTRARUST_ADVISORY_DB', DATABASE);
  const output = (await checkMembers(root)).get('app');
  const ours = output?.findings.map(({ rule, checkName, subject }) => `${rule} ${checkName} ${subject}`) ?? [];

  console.info(`${specs.length} versions, ${theirs.length} matches`);
  expect(output?.errors).toEqual([expect.stringContaining('cargo was not found')]);
  expect(theirs.length).toBeGreaterThan(specs.length / 4);
  expect({ onlyOurs: without(ours, theirs), onlyTheirs: without(theirs, ours) }).toEqual({
    onlyOurs: [],
    onlyTheirs: [],
  });
  expect(ours).toHaveLength(theirs.length);
});

/** Read from the text of the ranges, so that a fault in the matcher cannot also move the versions tried. */
function versionsToTry(name: string): string[] {
  const folder = join(DATABASE, 'crates', name);
  const named = readdirSync(folder).flatMap((file) => {
    const [, toml = ''] = /```toml(.*?)\n```/s.exec(readFileSync(join(folder, file), 'utf8')) ?? [];
    const ranges = Object.values(parse(toml).versions ?? {}).flat();
    return ranges.join(' ').match(/\d+(\.\d+){0,2}(-[\w.-]+)?/g) ?? [];
  });
  return [...new Set(['0.0.0-0', '999999.0.0', ...named.flatMap(versionsAround)])];
}

function versionsAround(written: string): string[] {
  const [numbers = '', preRelease] = written.split(/-(.*)/);
  const [major = 0, minor = 0, patch = 0] = numbers.split('.').map(Number);
  const release = `${major}.${minor}.${patch}`;
  // A caret, a tilde or a partial version ends at one of these.
  const ends = [`${major}.${minor}.${patch + 1}`, `${major}.${minor + 1}.0`, `${major + 1}.0.0`];
  return [
    ...[release, ...ends].flatMap((version) => [releaseBefore(version), `${version}-0`, version]),
    `${release}-rc.1`,
    `${release}+build`,
    ...(preRelease
      ? [`${release}-${preRelease}`, `${release}-${preRelease}.0`, `${release}-${lower(preRelease)}`]
      : []),
  ];
}

function releaseBefore(version: string): string {
  const [major = 0, minor = 0, patch = 0] = version.split('.').map(Number);
  if (patch > 0) return `${major}.${minor}.${patch - 1}`;
  if (minor > 0) return `${major}.${minor - 1}.999`;
  return major > 0 ? `${major - 1}.999.999` : version;
}

function lower(preRelease: string): string {
  return preRelease.replace(/[1-9]\d*$/, (number) => `${Number(number) - 1}`);
}

function lockfile(specs: string[][]): string {
  const entry = (name = '', version = '', rest = ''): string =>
    `[[package]]\nname = "${name}"\nversion = "${version}"\n${rest}\n`;
  const source = `source = "${CRATES_IO}"\n`;
  return [
    'version = 3\n',
    entry('app', '0.1.0', 'dependencies = ["hub-of-all"]'),
    entry('hub-of-all', '1.0.0', `${source}dependencies = ${JSON.stringify(specs.map((spec) => spec.join(' ')))}`),
    ...specs.map(([name, version]) => entry(name, version, source)),
  ].join('');
}

function without(all: string[], others: string[]): string[] {
  const known = new Set(others);
  return all.filter((line) => !known.has(line));
}
