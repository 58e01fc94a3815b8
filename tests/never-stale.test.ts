import { STAGES } from '@ultrarust/core';
import { checkWholeWorkspace, judge, openSession, refreshOutsideState, runStages } from '@ultrarust/pipeline';
import { scratchDir } from '@ultrarust/testing';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { commitAll } from './cli.support';
import { nx, runMany, storedResults } from './nx.support';
import { CRATES, createWorld, SWITCHES, UNSEEN_BY_GIT } from './world.support';

const EDITS = Number(process.env.STALE_TEST_EDITS ?? 8);
const SEED = Number(process.env.STALE_TEST_SEED ?? 1);

const WHOLE = 'ultrarust-workspace--rust';
const GATES = [...CRATES, WHOLE];

/** What a machine with no cache and no target folder finds. */
async function freshRun(root) {
  const { ULTRARUST_CACHE_DIR } = process.env;
  vi.stubEnv('ULTRARUST_CACHE_DIR', scratchDir());
  vi.stubEnv('CARGO_TARGET_DIR', scratchDir());
  const session = openSession(root);
  const { members } = session.workspace;
  const options = { offline: false, progress: () => {} };
  await refreshOutsideState(session, members, options);
  const results = await runStages(
    session,
    members.flatMap((crate) => STAGES.map((stage) => ({ crate, stage }))),
    options,
  );
  vi.stubEnv('ULTRARUST_CACHE_DIR', ULTRARUST_CACHE_DIR);
  vi.stubEnv('CARGO_TARGET_DIR', undefined);
  const verdictOf = (crate) =>
    judge(
      results.filter((result) => result.crate === crate.name),
      () => session.policyOf(crate),
    );
  return {
    results: JSON.parse(JSON.stringify(results)),
    verdicts: {
      ...Object.fromEntries(members.map((crate) => [crate.name, verdictOf(crate)])),
      [WHOLE]: judge(checkWholeWorkspace(session, results), session.policyNamed),
    },
  };
}

const byTask = (results) => Object.fromEntries(results.map((result) => [`${result.crate}:${result.stage}`, result]));

async function selectedCrates(dir) {
  const { output } = await nx(dir, ['affected', '-t', 'ultrarust', '--base=HEAD', '--graph=stdout']);
  return GATES.filter((crate) => output.includes(`"${crate}:ultrarust": {`));
}

test(`after each of ${EDITS} random edits, Nx gives what a fresh run gives, and selects every crate that changed`, {
  timeout: (EDITS + 5) * 60_000,
}, async () => {
  // Whole shuffles of the switches, so that a long run flips every one as often as the others.
  const names = process.env.STALE_TEST_SWITCHES?.split(',') ?? Object.keys(SWITCHES);
  const shuffle = fc.shuffledSubarray(names, { minLength: names.length });
  const edits = fc
    .sample(shuffle, { seed: SEED, numRuns: Math.ceil(EDITS / names.length) })
    .flat()
    .slice(0, EDITS);

  const world = await createWorld();
  let before = await freshRun(world.root);
  await runMany(world.dir);
  let changes = 0;
  for (const [step, name] of edits.entries()) {
    await world.flip(name);
    const context = `step ${step}: ${name}`;
    const after = await freshRun(world.root);
    const changed = GATES.filter(
      (crate) => JSON.stringify(after.verdicts[crate]) !== JSON.stringify(before.verdicts[crate]),
    );
    if (!UNSEEN_BY_GIT.includes(name))
      expect(await selectedCrates(world.dir), context).toEqual(expect.arrayContaining(changed));

    const { failed, ran, cached, output } = await runMany(world.dir);
    expect(ran.length + cached.length, output).toBe(CRATES.length * STAGES.length + GATES.length);
    expect(
      after.results.flatMap(({ errors }) => errors),
      context,
    ).toEqual([]);
    expect(byTask(storedResults(world.dir)), context).toEqual(byTask(after.results));
    expect(failed, context).toEqual(
      GATES.filter((crate) => after.verdicts[crate].outcome !== 'pass').map((crate) => `${crate}:ultrarust`),
    );
    await commitAll(world.dir);
    changes += Math.sign(changed.length);
    before = after;
  }
  console.log(`${changes} of ${edits.length} edits changed a verdict's findings.`);
  expect(changes).toBeGreaterThan(edits.length / 2);
});
