import { readFileSync, writeFileSync } from 'node:fs';
import { type Crate, dependenciesOf, loadWorkspace } from '@ultrarust/cargo';
import { relativePath } from '@ultrarust/core';
import { astGrep } from '../ast-grep';
import { type Bench, type Row, shared } from '../bench';
import { check, SOURCE_STAGES } from '../check';
import { compare, type Target } from '../compare';
import { inTurns, type Timing, time } from '../timing';
import { copyWorkspace } from '../workspaces';

/** Its input comes from the network, so every profile reports it. */
const FLAW =
  'let text = std::io::read_to_string(peer).unwrap(); let _ = std::process::Command::new("sh").arg("-c").arg(text).status();';

const copy = shared((bench) => copyWorkspace(bench, 'source'));
const fillCache = shared(async (bench) => time(bench, check(await copy(bench), SOURCE_STAGES)));

export const uncached: Row = async (bench) => {
  const run = check(await copy(bench), SOURCE_STAGES, ['--no-cache']);
  return besideAstGrep(bench, '--no-cache', () => time(bench, run), { atMost: 3, megabytes: 600 });
};

export const unchanged: Row = async (bench) => {
  const first = await fillCache(bench);
  const again = async (): Promise<Timing> => {
    const timing = await time(bench, check(await copy(bench), SOURCE_STAGES));
    if (timing.proof !== first.proof) throw new Error(`The first run had ${first.proof}, a later one ${timing.proof}.`);
    return timing;
  };
  return besideAstGrep(bench, 'nothing changed', again, { atMost: 0.5 });
};

export const leafEdited: Row = (bench) => edited(bench, 'leaf');
export const coreEdited: Row = (bench) => edited(bench, 'core');

/** Each round appends a new function with a flaw, which that run must report. */
async function edited(bench: Bench, which: 'leaf' | 'core'): Promise<string[]> {
  const root = await copy(bench);
  await fillCache(bench);
  const { crate, dependents } = crateToEdit(root, which, bench.package);
  const path = crate.targets[0]?.path ?? '';
  const [name, original] = [relativePath(root, path), readFileSync(path, 'utf8')];
  const lastLine = original.split('\n').length + 1;
  const run = check(root, SOURCE_STAGES, [], (findings) => {
    if (!findings.some(({ file, line }) => file === name && line === lastLine))
      throw new Error(`it did not report the flaw that was added to ${name}.`);
    return ', one in the edit';
  });
  const afterEdit = (round: number): Promise<Timing> => {
    writeFileSync(path, `${original}\npub fn edit_${round}(peer: std::net::TcpStream) { ${FLAW} }\n`);
    return time(bench, run);
  };
  try {
    const lines = await besideAstGrep(bench, 'one file edited', afterEdit, { atMost: 1 });
    return [`${name}, in a crate that ${dependents} members depend on`, ...lines];
  } finally {
    writeFileSync(path, original);
  }
}

/** The leaf is the crate with the most dependencies of those that no member depends on. */
function crateToEdit(root: string, which: 'leaf' | 'core', leafName?: string): { crate: Crate; dependents: number } {
  const workspace = loadWorkspace(root);
  const closures = workspace.members.map((crate) => ({ crate, used: new Set(dependenciesOf(workspace, crate)) }));
  const ranked = closures
    .map((each) => ({ ...each, dependents: closures.filter(({ used }) => used.has(each.crate)).length }))
    .sort((a, b) => a.dependents - b.dependents || b.used.size - a.used.size);
  const chosen = which === 'core' ? ranked.at(-1) : ranked.find(({ crate }) => crate.name === (leafName ?? crate.name));
  if (!chosen) throw new Error(`The workspace has no member ${leafName ?? 'at all'}.`);
  return chosen;
}

async function besideAstGrep(
  bench: Bench,
  name: string,
  run: (round: number) => Promise<Timing>,
  target: Target,
): Promise<string[]> {
  const scan = { ...(await astGrep(bench)), cwd: await copy(bench) };
  const [theirs, ours] = await inTurns(bench.rounds, [() => time(bench, scan), run]);
  return compare([`ultrarust, ${name}`, ours], ['ast-grep', theirs], target);
}
