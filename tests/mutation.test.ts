import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadWorkspace, readLockfile } from '@ultrarust/cargo';
import { UserError } from '@ultrarust/core';
import { CATALOG } from '@ultrarust/pipeline';
import { pinPacks } from '@ultrarust/policy';
import { scratchDir, writeFiles } from '@ultrarust/testing';
import fc from 'fast-check';
import { globSync } from 'tinyglobby';
import { beforeAll, expect, test } from 'vitest';
import { injection } from '../libs/pipeline/src/pipeline.support';
import { CHECKOUT, commitAll, ultrarust } from './cli.support';
import { checkSourceOf } from './source.support';

/** Raise it for a longer search. */
const RUNS = Number(process.env.MUTATION_RUNS ?? 20);
const LEDGER = join(CHECKOUT, 'examples/ledger');
const PLANTED = 'crates/money/src/lib.rs';
const SCRAPS = [...'"\'()[]{}<>,;:=#!\\.*&|$\n\r\0é😀', '/*', '//', 'r#"', '[[', '"""', '=>', 'null', '-1', '1e999'];

/** Cuts a stretch out, repeats it, moves it, or puts a scrap in its place. */
const mutation = fc.tuple(
  fc.nat(),
  fc.constantFrom(0, 1, 2, 5, 20, 80, 9999),
  fc.nat(),
  fc.nat(3),
  fc.constantFrom(...SCRAPS),
);
const mutations = fc.array(fc.noBias(mutation), { minLength: 1, maxLength: 3 });

function mutate(text, [place, length, other, kind, scrap]) {
  const start = place % (text.length + 1);
  const [before, stretch, after] = [
    text.slice(0, start),
    text.slice(start, start + length),
    text.slice(start + length),
  ];
  const to = other % (before.length + 1);
  const forms = [before, before + stretch + stretch, before.slice(0, to) + stretch + before.slice(to), before + scrap];
  return forms[kind] + after;
}

let dir: string;
const read = (name) => readFileSync(join(dir, name), 'utf8');

/** The ledger, with a pinned pack, one finding that the baseline accepts, and one that it does not. */
beforeAll(async () => {
  const names = globSync('**/*.{rs,toml,lock}', { cwd: LEDGER, ignore: ['target'] });
  dir = scratchDir(Object.fromEntries(names.map((name) => [name, readFileSync(join(LEDGER, name))])));
  const pack = scratchDir({
    'ultrarust-plugin.toml': '[plugin]\nname = "team"\nversion = "1.0.0"\n',
    'config.toml': 'max-nesting = 3\n',
  });
  await commitAll(pack);
  writeFiles(dir, {
    'ultrarust.toml': `${read('ultrarust.toml')}[plugins]\nsources = [{ name = "team", url = ${JSON.stringify(pack)} }]\n`,
    [PLANTED]: injection('accepted') + read(PLANTED),
  });
  pinPacks(loadWorkspace(dir), 'all', { catalog: CATALOG });
  await ultrarust(dir, ['baseline', '-s', 'security']);
  writeFiles(dir, { [PLANTED]: injection() + read(PLANTED) });
  expect((await checkSourceOf(dir)).brief).toEqual([`sql_injection ${PLANTED}:2`]);
});

/** Holds `judge` to each mutant of the file. A refusal that explains itself is always right, and a crash never. */
async function forMutantsOf(name, judge) {
  const original = read(name);
  const property = fc.asyncProperty(mutations, async (steps) => {
    writeFiles(dir, { [name]: steps.reduce(mutate, original) });
    try {
      await judge();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      expect(error.message).toMatch(/\.(toml|lock|jsonl)\b/);
    }
  });
  await fc
    .assert(property, { seed: 9, numRuns: RUNS, endOnFailure: true })
    .finally(() => writeFiles(dir, { [name]: original }));
}

async function checkWithoutCrash() {
  const checked = await checkSourceOf(dir);
  expect(checked.errors.filter((error) => error.includes('itself failed'))).toEqual([]);
  return checked;
}

/** rustfmt judges what is Rust. */
function parses(name) {
  try {
    execFileSync('rustfmt', ['--edition=2021'], { input: read(name), stdio: 'pipe' });
    return true;
  } catch {
    return false;
  }
}

test.each(['crates/cli/src/main.rs', 'crates/iban/src/lib.rs', 'crates/journal/src/transfer.rs'])(
  'no damage to %s hides a finding at its end in silence',
  async (name) => {
    await forMutantsOf(name, async () => {
      writeFiles(dir, { [name]: `${read(name)}\n${injection('last')}` });
      const { findings, errors } = await checkWithoutCrash();
      const isTold = findings.some(({ rule, file }) => file === name && /^(sql_injection|unparsed_code)$/.test(rule));
      // Valid Rust can have the function in a string, or under a `cfg(test)`.
      expect(isTold || errors.length > 0 || parses(name), read(name)).toBe(true);
    });
  },
);

test.each(['ultrarust.toml', 'ultrarust.lock', 'ultrarust-baseline.jsonl', 'crates/journal/Cargo.toml'])(
  'no damage to %s lets a finding pass',
  (name) =>
    forMutantsOf(name, async () => {
      const { outcome, brief } = await checkWithoutCrash();
      expect(outcome).not.toBe('pass');
      if (outcome === 'fail') expect(brief).toContainEqual(expect.stringMatching(/^sql_injection /));
    }),
);

test('no damage to Cargo.lock drops a package in silence', () =>
  forMutantsOf('Cargo.lock', async () => {
    const { graph } = readLockfile(dir);
    // What is read has every package that the text still spells out.
    expect(graph.order).toBe(read('Cargo.lock').match(/^\s*\[\[\s*package\s*\]\]/gm)?.length ?? 0);
    expect((await checkWithoutCrash()).outcome).not.toBe('pass');
  }));
