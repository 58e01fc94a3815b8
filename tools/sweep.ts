// Runs the source stages over a folder of unpacked crates, to show what real code does to them. See docs/sweep.md.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { readLockfile } from '@ultrarust/cargo';
import { compareText, type Draft, type Finding, groupBy, messageOf, type Stage } from '@ultrarust/core';
import { checkSource, openSession, RULES, sealer } from '@ultrarust/pipeline';
import { globSync } from 'tinyglobby';

const USAGE =
  'Usage: npx tsx tools/sweep.ts FOLDER [--lockfile Cargo.lock]... [--advisories DB] [--max-kb N]\n       npx tsx tools/sweep.ts FOLDER --crate NAME-VERSION...';
const STAGES: Stage[] = ['lint', 'security', 'modules'];
const LEVELS = new Map(RULES.map(({ name, levels }) => [name, levels.recommended]));

/** Something for a person to read and judge. */
interface Case {
  kind: string;
  place: string;
  text: string;
}

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    lockfile: { type: 'string', multiple: true },
    advisories: { type: 'string' },
    'max-kb': { type: 'string' },
    crate: { type: 'string', multiple: true },
  },
});
if (positionals[0] === undefined) {
  console.error(USAGE);
  process.exit(2);
}
const folder = resolve(positionals[0]);
const crates = options.crate ?? chosenCrates();
const cases: Case[] = [];
for (const crate of crates) {
  for (const found of casesOf(crate)) {
    cases.push(found);
    console.log([found.kind, found.place, found.text.replace(/\s+/g, ' ')].join('\t'));
  }
  // The parser's own memory is freed only between turns of the event loop.
  await setImmediate();
}
console.log(`\n${crates.length} crates, ${crates.reduce((sum, crate) => sum + kilobytesOf(crate), 0)} kB of Rust`);
for (const [kind, same] of [...groupBy(cases, ({ kind }) => kind)].sort(([a], [b]) => compareText(a, b)))
  console.log(`${String(same.length).padStart(6)} ${kind}`);

/** One version of each crate that is locked and unpacked. With no lockfile, of each in the folder. */
function chosenCrates(): string[] {
  const { lockfile, advisories, 'max-kb': most = Infinity } = options;
  const locked = lockfile?.flatMap((path) => {
    const read = readLockfile(dirname(resolve(path)));
    if (!read) throw new Error(`${path} does not exist. ${USAGE}`);
    return read.packages.map(({ name, version }) => `${name}-${version}`);
  });
  const nameOf = (dir: string): string => dir.replace(/-\d+\.\d+\.\d+.*/, '');
  const advised = new Set(advisories === undefined ? [] : readdirSync(join(advisories, 'crates')));
  const unpacked = (locked ?? readdirSync(folder))
    .filter((dir) => existsSync(join(folder, dir, 'Cargo.toml')) && !advised.has(nameOf(dir)))
    .sort(compareText);
  return [...new Map(unpacked.map((dir) => [nameOf(dir), dir])).values()].filter(
    (dir) => kilobytesOf(dir) <= Number(most),
  );
}

function kilobytesOf(crate: string): number {
  const files = globSync('**/*.rs', { cwd: join(folder, crate), absolute: true });
  return Math.ceil(files.reduce((sum, file) => sum + statSync(file).size, 0) / 1000);
}

function casesOf(crate: string): Case[] {
  try {
    const session = openSession(join(folder, crate), { profile: 'strict' });
    const outputs = session.workspace.members.flatMap((member) =>
      STAGES.map((stage) => checkSource(session, member, stage)),
    );
    const seal = sealer(session);
    const found = outputs.flatMap(({ findings, errors }) => [
      ...errors.map((text): Case => ({ kind: 'incomplete', place: crate, text })),
      ...seal(crate, findings.filter(isWorthReading)).map((finding) => caseOf(crate, finding)),
    ]);
    // Each stage repeats what could not be read or parsed.
    return [...new Map(found.map((each) => [JSON.stringify(each), each])).values()];
  } catch (error) {
    return [{ kind: 'crash', place: crate, text: (error instanceof Error && error.stack) || messageOf(error) }];
  }
}

/** What `recommended` reports, and the source lints, which claim a fact rather than a taste. */
function isWorthReading({ rule, source, confidence }: Draft): boolean {
  return confidence === 'high' && (source === 'ultrarust' || LEVELS.get(rule) !== 'allow');
}

function caseOf(crate: string, { rule, file, line, message, snippet }: Finding): Case {
  return { kind: rule, place: `${crate}/${file}:${line}`, text: `${message} | ${snippet}` };
}
