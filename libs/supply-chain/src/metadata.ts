import { existsSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import {
  type Crate,
  cargoFlags,
  cargoHome,
  dependenciesOf,
  explainStaleLockfile,
  runTool,
  type Workspace,
} from '@ultrarust/cargo';
import { UserError } from '@ultrarust/core';
import type { StageRequest } from '@ultrarust/policy';
import { remembered } from './cargo-answers';
import { packageId } from './package-graph';
import { withoutCredentials } from './sources';

/** What only the files of a package can tell. Paths are absolute. */
export interface FetchedPackage {
  dir: string;
  license?: string;
  licenseFile?: string;
  /** The root files of what a dependent compiles: the library and the build script. */
  roots: string[];
  /** What its manifest declares, by package name, without dev-dependencies. */
  dependencies: { name: string; kind: 'normal' | 'build'; platform?: string }[];
}

interface MetadataPackage {
  name: string;
  version: string;
  source: string | null;
  manifest_path: string;
  license: string | null;
  license_file: string | null;
  dependencies: { name: string; kind: 'dev' | 'build' | null; target: string | null }[];
  targets: { kind: string[]; src_path: string }[];
}

const NOT_BUILT_FOR_DEPENDENTS = ['bin', 'example', 'test', 'bench'];

type Scope = 'members' | 'everything';

/** A crate that is built from members alone does not wait on, or fail with, the downloads of the others. */
export function scopeOf(workspace: Workspace, crate: Crate): Scope {
  if (isAllOnDisk(workspace)) return 'everything';
  const isSelfContained = [crate, ...dependenciesOf(workspace, crate)].every(
    (used) =>
      workspace.members.includes(used) &&
      used.dependencies.every(({ path, kind }) => path !== undefined || (kind === 'dev' && used !== crate)),
  );
  return isSelfContained ? 'members' : 'everything';
}

export function isAllOnDisk({ graph }: Workspace): boolean {
  return graph.everyNode((_dir, { crate }) => crate.dependencies.every(({ path }) => path !== undefined));
}

/** Has cargo confirm the lockfile and download what it lists. `fetched` is by package id, and empty on an error. */
export async function fetchPackages(
  { workspace, offline, progress }: StageRequest,
  scope: Scope,
): Promise<{ fetched: Map<string, FetchedPackage>; error?: string }> {
  progress('Resolving and downloading dependencies');
  try {
    const args = [
      'metadata',
      '--format-version',
      '1',
      scope === 'members' ? '--no-deps' : '--all-features',
      '--color',
      'never',
    ];
    const ask = async (): Promise<[string, FetchedPackage][]> => {
      const run = await runTool('cargo', [...args, ...(await cargoFlags(workspace.root, offline))], {
        cwd: workspace.root,
      });
      if (run.exitCode !== 0) throw new UserError(explainFailure(run.stderr, run.exitCode, workspace.root));
      return parsePackages(run.stdout).map((pkg) => [packageId(pkg), toFetched(pkg)]);
    };
    // Cargo deletes the sources of packages that it has not used for a while.
    const areOnDisk = (packages: [string, FetchedPackage][]): boolean =>
      packages.every(([, { dir }]) => existsSync(dir));
    return { fetched: new Map(await remembered(workspace, args, ask, areOnDisk)) };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { fetched: new Map(), error: error.message };
  }
}

/** What cargo said from its first error on, fit for a report. */
export function cargoComplaint(stderr: string, root: string): string {
  return withoutCredentials(stderr.slice(Math.max(0, stderr.search(/^error\b/m))))
    .replace(/^error: /, '')
    .replaceAll(`${root}${sep}`, '')
    .replaceAll(root, '.')
    .replaceAll(cargoHome(), '$CARGO_HOME')
    .replaceAll(/\n\s*\n/g, '\n')
    .trim();
}

function explainFailure(stderr: string, exitCode: number, root: string): string {
  const stale = explainStaleLockfile(stderr);
  if (stale) return stale;
  const complaint = cargoComplaint(stderr, root) || 'it printed nothing.';
  const hint = /failed to download.*offline/s.test(complaint)
    ? '\nThe check reads the dependencies of every platform. Run `cargo fetch` while online.'
    : '';
  return `The dependencies could not be resolved. \`cargo metadata\` exited with ${exitCode}: ${complaint}${hint}`;
}

function parsePackages(stdout: string): MetadataPackage[] {
  try {
    const { packages } = JSON.parse(stdout.slice(stdout.search(/^\{/m)));
    if (Array.isArray(packages) && packages.length > 0) return packages;
  } catch {
    // Reported below, like JSON of the wrong shape.
  }
  throw new UserError('`cargo metadata` printed no list of packages. Run it in the workspace to see why.');
}

function toFetched(pkg: MetadataPackage): FetchedPackage {
  const dir = dirname(pkg.manifest_path);
  return {
    dir,
    license: pkg.license ?? undefined,
    licenseFile: pkg.license_file === null ? undefined : resolve(dir, pkg.license_file),
    dependencies: pkg.dependencies.flatMap(({ name, kind, target }) =>
      kind === 'dev' ? [] : [{ name, kind: kind ?? 'normal', platform: target ?? undefined }],
    ),
    roots: pkg.targets
      .filter(({ kind }) => !kind.some((name) => NOT_BUILT_FOR_DEPENDENTS.includes(name)))
      .map((target) => target.src_path),
  };
}
