import { appendFileSync, cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { execa } from 'execa';
import type { Bench } from './bench';

/** A committed copy of the workspace, without its history and build output. */
export async function copyWorkspace({ path, scratch, policy }: Bench, name: string): Promise<string> {
  const dir = join(scratch, name);
  const isSource = (file: string): boolean =>
    !['.git', '.nx', '.ultrarust', 'node_modules'].includes(basename(file)) &&
    file !== join(path, 'target') &&
    !existsSync(join(file, 'CACHEDIR.TAG'));
  cpSync(path, dir, { recursive: true, verbatimSymlinks: true, filter: isSource });
  if (policy) cpSync(policy, join(dir, 'ultrarust.toml'));
  await commitAll(dir);
  return dir;
}

/** The environment that gives a copy a target folder and a cache that no other copy has used. */
export function ownCaches(root: string): Record<string, string> {
  return { CARGO_TARGET_DIR: join(root, 'target'), ULTRARUST_CACHE_DIR: `${root}-cache` };
}

/** Makes `dir` a repository with one commit of all its files. What tools write later is ignored. */
export async function commitAll(dir: string): Promise<void> {
  appendFileSync(join(dir, '.gitignore'), '\n/target\n/node_modules\n/.nx\n/.ultrarust\n');
  await execa('git', ['init'], { cwd: dir });
  // A clone must have the same bytes, whatever `.gitattributes` says of line endings.
  writeFiles(dir, { '.git/info/attributes': '* -text\n' });
  await commit(dir, ['.']);
}

export async function commit(dir: string, paths: string[]): Promise<void> {
  const settings = ['user.name=bench', 'user.email=bench@example.invalid', 'gc.auto=0', 'maintenance.auto=false'];
  await execa('git', ['add', '--force', ...paths], { cwd: dir });
  await execa('git', [...settings.flatMap((each) => ['-c', each]), 'commit', '--no-gpg-sign', '-qm', 'Copy'], {
    cwd: dir,
  });
}

export function writeFiles(dir: string, files: Record<string, string>): void {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), text);
  }
}
