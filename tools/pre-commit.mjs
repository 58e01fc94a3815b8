#!/usr/bin/env node
// The entry of .pre-commit-hooks.yaml. The framework's `node` language installs a repository with
// `npm install --global`, which leaves out the packages that the build needs, so this builds its clone on first use.
import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const stamp = join(root, 'node_modules', '.built-for-pre-commit');

if (!existsSync(stamp)) {
  // On Windows npm is a batch file, which only a shell starts.
  const options = { cwd: root, stdio: ['ignore', 2, 2], shell: process.platform === 'win32' };
  if (spawnSync('npm', ['run', '--silent', 'prebuild'], options).status !== 0) {
    console.error(`error: UltraRust could not be built in ${root}, so nothing was checked. It needs npm on PATH.`);
    process.exit(2);
  }
  writeFileSync(stamp, '');
}
process.argv.splice(2, 0, 'hook', 'run', 'pre-commit-framework');
await import('../dist/cli.js');
