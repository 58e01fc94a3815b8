// Times the planning of a split, parsing included: npx tsx tools/bench/split.ts FILE.rs
// Each run is a new process, so that nothing is warm. Starting Node and loading the code are left out, as is the compile.
import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findManifest, findWorkspaceRoot, loadWorkspace } from '@ultrarust/cargo';
import { planSplit, readSplitSettings } from '@ultrarust/refactor';
import { execaNode } from 'execa';
import { median, type Timing } from './timing';

const RUNS = 5;
const [file, mode] = process.argv.slice(2);
if (file === undefined) throw new Error('Usage: npx tsx tools/bench/split.ts FILE.rs');

if (mode === '--once') console.log(JSON.stringify(planOnce(realpathSync(file))));
else {
  const runs: ReturnType<typeof planOnce>[] = [];
  while (runs.length < RUNS)
    runs.push(JSON.parse((await execaNode(fileURLToPath(import.meta.url), [file, '--once'])).stdout));
  const { wall, cpu } = median(runs);
  console.log(
    `${runs[0]?.outcome}\nplanned in ${wall.toFixed(2)} s (${cpu.toFixed(2)} s of CPU), the median of ${RUNS} runs`,
  );
  process.exitCode = wall < 1 ? 0 : 1;
}

function planOnce(path: string): Timing & { outcome: string | undefined } {
  const [started, used] = [performance.now(), process.cpuUsage()];
  const workspace = loadWorkspace(findWorkspaceRoot(findManifest(dirname(path)), process.cwd()));
  const settings = { ...readSplitSettings(undefined, dirname(path)).settings, splitImplBlocks: true };
  const plan = planSplit(workspace, { inputs: [path], settings, willVerify: true });
  const { user, system } = process.cpuUsage(used);
  if (plan.changes.length === 0) throw new Error(`There is nothing to time: ${plan.summary.join('\n')}`);
  return { wall: (performance.now() - started) / 1000, cpu: (user + system) / 1e6, outcome: plan.summary[0] };
}
