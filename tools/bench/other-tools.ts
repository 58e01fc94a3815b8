import { join } from 'node:path';
import { execa } from 'execa';
import { type Bench, Skipped } from './bench';

/** Installs an npm package into the scratch folder, and gives the `node_modules` that holds it. */
export async function install({ scratch }: Bench, name: string, version: string): Promise<string> {
  const dir = join(scratch, 'tools', name);
  const flags = ['--prefix', dir, '--ignore-scripts', '--legacy-peer-deps', '--no-audit', '--prefer-offline'];
  const { failed, stderr } = await execa('npm', ['install', ...flags, `${name}@${version}`], { reject: false });
  if (failed) throw new Skipped(`npm could not install ${name}@${version}: ${stderr.split('\n')[0]}`);
  return join(dir, 'node_modules');
}

export async function requireCargoCommands(cwd: string, names: string[]): Promise<void> {
  for (const name of names) {
    const { failed } = await execa('cargo', [name, '--version'], { cwd, reject: false });
    if (failed) throw new Skipped(`\`cargo ${name}\` does not run in this workspace. Install it, and its toolchain.`);
  }
}

export function requireAdvisoryDatabase(): string {
  const database = process.env.ULTRARUST_ADVISORY_DB;
  if (!database) throw new Skipped('set ULTRARUST_ADVISORY_DB to a clone of the advisory database.');
  return database;
}
