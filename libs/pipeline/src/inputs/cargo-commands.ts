import { existsSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { type Crate, cargoFlags, dependenciesOf, runTool, toolVersion } from '@ultrarust/cargo';
import { BUILD_ID, compareText, foldersUpFrom, getOrSet, groupBy, isInside, sha256, UserError } from '@ultrarust/core';
import { toolchainDigest } from '@ultrarust/lint';
import { closureOf } from '@ultrarust/supply-chain';
import { globSync } from 'tinyglobby';
import type { Session } from '../session';
import { digestOf } from './digest-of';
import { InputFiles, unignoredFiles } from './files';
import { buildSettingsOf, layoutOf, sharedBuildSettingsOf } from './manifests';

export type CargoCommand = 'build' | 'test' | 'fmt';

/** What changes a binary or a test run, though not what Clippy finds. */
const CODEGEN_VARIABLE =
  /^((CARGO_(ENCODED_|BUILD_|TARGET_\w+_))?RUSTDOCFLAGS|RUST_(TEST_\w+|MIN_STACK)|CARGO_PROFILE_\w+|CARGO_TARGET_\w+_(LINKER|RUNNER)|CC|CXX|(C|CXX|LD)FLAGS)$/;
/** Hashed by what they mean. */
const SETTINGS_FILE = /^(Cargo\.(toml|lock)|ultrarust\.toml)$/;
const RUSTFMT_FILES = ['rustfmt.toml', '.rustfmt.toml'];

/**
 * Digests of what `cargo build`, `test` and `fmt` read for one package. Cargo is given only that package, so its
 * features follow from its own closure's manifests. Of the policy, only `inputs` counts.
 */
export class CargoCommandDigests {
  private readonly files: InputFiles;
  private readonly answers = new Map<string, Promise<unknown>>();

  constructor(
    private readonly session: Session,
    private readonly offline: boolean,
  ) {
    this.files = new InputFiles(session);
  }

  async of(crate: Crate, command: CargoCommand): Promise<string> {
    const inputs = command === 'fmt' ? await this.formatted(crate) : await this.built(crate, command === 'test');
    return digestOf([BUILD_ID, command, inputs]);
  }

  private async formatted(crate: Crate): Promise<unknown> {
    const { workspace } = this.session;
    const version = await this.once('rustfmt', () => toolVersion('cargo', ['fmt', '--version'], workspace.root));
    const configs = rustfmtConfigs(crate);
    // Only the content of those outside the workspace, whose place differs between machines.
    const outside = [...configs.filter((path) => !isInside(workspace.root, path)), ...userRustfmtConfigs()]
      .filter((path) => existsSync(path))
      .map((path) => sha256(readFileSync(path)));
    const inside = [...this.files.code(crate, false), ...configs.filter((path) => isInside(workspace.root, path))];
    return [version, layoutOf(workspace, crate), this.files.digest(inside), outside];
  }

  private async built(crate: Crate, runsTests: boolean): Promise<unknown> {
    const { workspace } = this.session;
    const locked = await this.lockedClosure(crate);
    const onDisk = [crate, ...dependenciesOf(workspace, crate)].map((each) =>
      this.once(`${each === crate} ${runsTests} ${each.dir}`, async () =>
        digestOf([
          buildSettingsOf(workspace, each),
          this.files.digest([
            ...(await this.files.compiled(each, each !== crate)),
            ...(runsTests ? await this.testData(each, each !== crate) : []),
          ]),
          this.files.variables(each),
        ]),
      ),
    );
    const shared = this.once('toolchain', async () => [
      await toolchainDigest(workspace.root),
      sharedBuildSettingsOf(workspace),
      Object.entries(process.env)
        .filter(([name]) => CODEGEN_VARIABLE.test(name))
        .sort(([a], [b]) => compareText(a, b)),
    ]);
    return Promise.all([locked, shared, this.files.configDigest(crate), ...onDisk]);
  }

  private async lockedClosure(crate: Crate): Promise<unknown> {
    const { workspace } = this.session;
    try {
      // This has cargo write, or bring up to date, a lockfile that git does not track.
      await this.once('lockfile', async () => {
        const flags = await cargoFlags(workspace.root, this.offline);
        if (!flags.includes('--locked'))
          await runTool('cargo', ['tree', '--depth=0', ...flags], { cwd: workspace.root });
      });
      return closureOf(workspace, crate).edges.map(({ from, to }) => [from.name, from.version, to.id, to.checksum]);
    } catch (error) {
      // Cargo meets the same fault and fails, and that is never cached.
      if (error instanceof UserError) return 'unresolvable';
      throw error;
    }
  }

  /** A test may open any file of its package as it runs: prose too, and packages that are only fixtures. */
  private async testData(crate: Crate, asDependency: boolean): Promise<string[]> {
    const { workspace, sources } = this.session;
    const byOwner = await this.once('files', async () => {
      const { root, graph } = workspace;
      const listed = await unignoredFiles(workspace);
      return groupBy(
        listed.filter((path) => !isInside(join(root, 'target'), path)),
        (path) => foldersUpFrom(path).find((dir) => graph.hasNode(dir)),
      );
    });
    const isRead = (path: string): boolean =>
      dirname(path) === crate.dir
        ? !SETTINGS_FILE.test(basename(path)) && !(asDependency && path.endsWith('.md'))
        : !(asDependency && sources.footprint(crate).testFolders.some((folder) => isInside(folder, path)));
    return (byOwner.get(crate.dir) ?? []).filter(isRead).flatMap(filesAt);
  }

  private once<Answer>(key: string, ask: () => Promise<Answer>): Promise<Answer> {
    return getOrSet(this.answers, key, ask) as Promise<Answer>;
  }
}

/** Where rustfmt looks for a crate's settings: upward from each target's root file. They need not exist. */
export function rustfmtConfigs({ targets }: Crate): string[] {
  const folders = new Set(targets.flatMap(({ path }) => foldersUpFrom(dirname(path))));
  return [...folders].flatMap((dir) => RUSTFMT_FILES.map((name) => join(dir, name)));
}

function userRustfmtConfigs(): string[] {
  const { XDG_CONFIG_HOME, APPDATA } = process.env;
  const configFolders = [
    XDG_CONFIG_HOME || join(homedir(), '.config'),
    APPDATA,
    join(homedir(), 'Library/Application Support'),
  ];
  return [homedir(), ...configFolders.flatMap((dir) => (dir ? [join(dir, 'rustfmt')] : []))].flatMap((dir) =>
    RUSTFMT_FILES.map((name) => join(dir, name)),
  );
}

/** Git lists a submodule, or a link to a folder, as one entry. */
function filesAt(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  return globSync('**', { cwd: path, dot: true, ignore: ['**/.git', '**/.git/**'] }).map((name) => resolve(path, name));
}
