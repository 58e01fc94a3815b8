import { readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT } from './bench';
import type { Run } from './timing';
import { commit, writeFiles } from './workspaces';

interface TaskRecord {
  taskId: string;
  status: number;
  cacheStatus: string;
}

/** `time` sees only the processes that are waited for, and Nx leaves its plugin workers to end by themselves. */
export const IN_ONE_PROCESS = { NX_ISOLATE_PLUGINS: 'false' };

/** Makes a repository an Nx workspace that uses the checkout's Nx and build. */
export async function addNx(dir: string, plugin: unknown): Promise<void> {
  const files = {
    'package.json': '{ "name": "bench", "private": true }',
    'nx.json': JSON.stringify({ analytics: false, plugins: [plugin] }),
  };
  writeFiles(dir, files);
  await commit(dir, Object.keys(files));
  linkPackages(dir);
}

export function linkPackages(dir: string): void {
  symlinkSync(join(CHECKOUT, 'node_modules'), join(dir, 'node_modules'), 'junction');
}

export function nx(cwd: string, args: string[], env: Record<string, string>, prove: Run['prove']): Run {
  const quiet = { NX_DAEMON: 'false', NX_NO_CLOUD: 'true', NX_USE_LOCAL: 'true', CARGO_NET_OFFLINE: 'true' };
  const folders = { NX_CACHE_DIRECTORY: join(cwd, '.nx/cache'), NX_WORKSPACE_DATA_DIRECTORY: join(cwd, '.nx/data') };
  const command = [process.execPath, join(cwd, 'node_modules/nx/dist/bin/nx.js'), ...args];
  return { command, cwd, env: { ...quiet, ...folders, ...env }, prove };
}

/** Runs every gate. By Nx's own record, each stage of each crate must succeed, and come from `cache` if that is given. */
export function runGates(cwd: string, crates: number, env: Record<string, string>, cache?: 'local' | 'remote'): Run {
  const record = join(cwd, '.nx/cache/run.json');
  rmSync(record, { force: true });
  return nx(cwd, ['run-many', '-t', 'ultrarust', '--output-style=static'], env, ({ stdout }) => {
    const { tasks } = JSON.parse(readFileSync(record, 'utf8')) as { tasks: TaskRecord[] };
    const isHit = ({ cacheStatus }: TaskRecord): boolean => cacheStatus === `${cache}-cache-hit`;
    const stages = tasks.filter(({ taskId }) => !taskId.endsWith(':ultrarust'));
    const faulty = stages.filter((task) => task.status !== 0 || (cache && !isHit(task))).map(({ taskId }) => taskId);
    if (faulty.length > 0 || stages.length !== crates * 4) {
      const why = /^.*(cannot be cached|incomplete).*(\n.*)?/im.exec(stdout)?.[0] ?? '';
      throw new Error(`of ${stages.length} stage tasks, these failed or were not cached: ${faulty.join(' ')}\n${why}`);
    }
    const denied = tasks.filter(({ status }) => status !== 0).length;
    return `${tasks.filter(isHit).length} of ${tasks.length} tasks from the ${cache} cache, ${denied} gates failed`;
  });
}
