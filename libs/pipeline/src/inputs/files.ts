import { existsSync, lstatSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { askGit, type Crate, type Workspace } from '@ultrarust/cargo';
import { errorCodeOf, foldersUpFrom, getOrSet, groupBy, isInside, relativePath, sha256 } from '@ultrarust/core';
import { configFilesIn } from '@ultrarust/lint';
import { declaredInputs, isDeclaredInput, type Policy } from '@ultrarust/policy';
import { globSync } from 'tinyglobby';
import type { Session } from '../session';

/** Read through what they mean, or, for prose, only if the code includes it. */
const NOT_HASHED_WHOLE = /^(Cargo\.(toml|lock)|ultrarust\.toml)$|\.(md|markdown)$/i;
const SET_BY_TOOLS = /^(CARGO(_(PKG|MANIFEST|CRATE|BIN|CFG|FEATURE|PRIMARY)_\w+|_TARGET_TMPDIR)?|OUT_DIR|CLIPPY_\w+)$/;
const CARGO_LINTS =
  /clippy::cargo\b|"cargo":|cargo[-_]common|multiple[-_]crate|[-_]feature[-_]names|wildcard[-_]dependencies/;
const TOOL_FOLDER = /^target\/|(^|\/)(\.nx|\.ultrarust|node_modules)\//;
const LICENSE_FILE = /^(licen[cs]e|copying|unlicense)/i;

/** Lists and hashes the files that the stages read. Each file is read once. All paths are absolute. */
export class InputFiles {
  private readonly hashes = new Map<string, string>();
  private readonly coverages = new Map<string, Promise<(path: string) => boolean>>();
  private assetsByDir: Promise<Map<string | undefined, string[]>> | undefined;
  private configFilesOf: ReturnType<typeof configFilesIn> | undefined;

  constructor(private readonly session: Session) {}

  /** Covers the files' names and content, and which of them are absent. */
  digest(paths: string[]): string {
    const entries = [...new Set(paths)].map(
      (path) => `${relativePath(this.session.workspace.root, path)}\0${this.hash(path)}`,
    );
    return sha256(entries.sort().join('\n'));
  }

  /** A crate's Rust source; `asDependency` leaves out what only its own tests are made of. */
  code(crate: Crate, asDependency: boolean): string[] {
    const { own, otherCode, hashes } = this.session.sources.footprint(crate);
    for (const [path, hash] of hashes) if (!this.hashes.has(path)) this.hashes.set(path, hash);
    return this.without(crate, asDependency, [...own.rustFiles, ...otherCode]);
  }

  /** All that compiling a crate may read: its code, and `besidesCode`. */
  async compiled(crate: Crate, asDependency: boolean): Promise<string[]> {
    return [...this.code(crate, asDependency), ...(await this.besidesCode(crate, asDependency))];
  }

  /** What the code includes, the crate's other files, and its `inputs`. */
  async besidesCode(crate: Crate, asDependency: boolean): Promise<string[]> {
    this.assetsByDir ??= this.listAssets();
    // A build script may read the test folders' data too.
    const leavesOutTests = asDependency && !crate.targets.some(({ kind }) => kind === 'build');
    const assets = this.without(crate, leavesOutTests, (await this.assetsByDir).get(crate.dir) ?? []);
    const { globs } = declaredInputs(this.policyOf(crate));
    const { root } = this.session.workspace;
    return [
      ...this.session.sources.footprint(crate).data,
      ...assets.filter((path) => !path.endsWith('.rs')),
      ...(globs.length > 0 ? globSync(globs, { cwd: root, dot: true }) : []).map((path) => resolve(root, path)),
      ...(asDependency ? [] : this.readByCargoLints(crate)),
    ];
  }

  /** The variables that compiling a crate reads, with their values. */
  variables(crate: Crate): [name: string, value: string | undefined][] {
    const names = [
      ...this.session.sources.footprint(crate).variables,
      ...declaredInputs(this.policyOf(crate)).variables,
    ];
    return names.filter((name) => !this.isSetByTools(name)).map((name) => [name, process.env[name]]);
  }

  /** These are set anew for each crate that is compiled, so this process's values mean nothing. */
  isSetByTools(variable: string): boolean {
    return SET_BY_TOOLS.test(variable);
  }

  /** Tells whether a change to a file, which need not exist yet, would change the lint digest of `crate`. */
  coverage(crate: Crate, asDependency: boolean): Promise<(path: string) => boolean> {
    return getOrSet(this.coverages, `${asDependency} ${crate.dir}`, () => this.findCoverage(crate, asDependency));
  }

  private async findCoverage(crate: Crate, asDependency: boolean): Promise<(path: string) => boolean> {
    const { workspace, sources } = this.session;
    const hashed = new Set([
      ...(await this.compiled(crate, asDependency)),
      crate.manifest.path,
      workspace.manifest.path,
      ...this.configs(crate),
    ]);
    const wouldBeListed = (path: string): boolean =>
      !existsSync(path) &&
      isInside(crate.dir, path) &&
      !NOT_HASHED_WHOLE.test(basename(path)) &&
      !sources.footprint(crate).own.packages.some((dir) => isInside(dir, path)) &&
      this.without(crate, asDependency, [path]).length > 0;
    return (path) =>
      hashed.has(path) ||
      isDeclaredInput(this.policyOf(crate), relativePath(workspace.root, path)) ||
      wouldBeListed(path);
  }

  licenses({ dir, licenseFile }: Crate): string[] {
    const found = readdirSync(dir).filter((name) => LICENSE_FILE.test(name));
    return [...found.map((name) => join(dir, name)), ...(licenseFile === undefined ? [] : [licenseFile])];
  }

  /** Only their content: they may lie above the repository, at a depth that differs between machines. */
  configDigest(crate: Crate): string {
    return sha256(
      this.configs(crate)
        .map((path) => this.hash(path))
        .join(),
    );
  }

  private configs(crate: Crate): string[] {
    this.configFilesOf ??= configFilesIn(this.session.workspace.root);
    return this.configFilesOf(crate.dir).filter((path) => existsSync(path));
  }

  /** The lints of `clippy::cargo` judge every member's manifest and the whole lockfile. */
  private readByCargoLints(crate: Crate): string[] {
    const { root, manifest, members } = this.session.workspace;
    const settings = JSON.stringify([
      crate.manifest.data.lints,
      manifest.get(['workspace', 'lints']),
      this.policyOf(crate).settings.rules,
    ]);
    const texts = [
      settings,
      ...crate.targets.filter(({ path }) => existsSync(path)).map(({ path }) => readFileSync(path, 'utf8')),
    ];
    const mayBeOn = texts.some((text) => CARGO_LINTS.test(text));
    return mayBeOn ? [join(root, 'Cargo.lock'), manifest.path, ...members.map((member) => member.manifest.path)] : [];
  }

  private policyOf(crate: Crate): Policy {
    const { workspace, policyOf } = this.session;
    return policyOf(workspace.members.includes(crate) ? crate : undefined);
  }

  private without(crate: Crate, asDependency: boolean, paths: string[]): string[] {
    const folders = asDependency ? this.session.sources.footprint(crate).testFolders : [];
    return paths.filter((path) => !folders.some((folder) => isInside(folder, path)));
  }

  /**
   * The files that git does not ignore, by the package that holds them. A proc macro may read any of them
   * without a trace. Ignored ones are left out, since they differ from one clone to the next.
   */
  private async listAssets(): Promise<Map<string | undefined, string[]>> {
    const { root, graph } = this.session.workspace;
    const listed = (await unignoredFiles(this.session.workspace)).flatMap(throughFolderLink);
    const packages = new Set([
      ...graph.nodes(),
      ...listed.filter((path) => basename(path) === 'Cargo.toml').map(dirname),
    ]);
    const outputs = listed.filter((path) => basename(path) === 'CACHEDIR.TAG').map(dirname);
    const isOutput = (path: string): boolean =>
      TOOL_FOLDER.test(relativePath(root, path)) || outputs.some((dir) => isInside(dir, path));
    const assets = listed.filter(
      (path) => !NOT_HASHED_WHOLE.test(basename(path)) && !isOutput(path) && existsSync(path),
    );
    return groupBy(assets, (path) => foldersUpFrom(dirname(path)).find((dir) => packages.has(dir)));
  }

  private hash(path: string): string {
    const known = this.hashes.get(path);
    if (known !== undefined) return known;
    let hash: string;
    try {
      hash = sha256(readFileSync(path));
    } catch (error) {
      hash = errorCodeOf(error) || 'unreadable';
    }
    this.hashes.set(path, hash);
    return hash;
  }
}

/** Those below the workspace's root, and those of its path dependencies elsewhere. */
export async function unignoredFiles({ root, graph }: Workspace): Promise<string[]> {
  const tops = [root, ...graph.nodes().filter((dir) => !isInside(root, dir))];
  return (await Promise.all(tops.map(unignoredFilesIn))).flat();
}

/** Without the untracked files directly in `dir`: that is where a run's own log or report tends to go. */
async function unignoredFilesIn(dir: string): Promise<string[]> {
  const args = ['ls-files', '-z', '-t', '--cached', '--others', '--exclude-standard'];
  const listed = await askGit(dir, args);
  const names =
    listed !== undefined
      ? listed.split('\0').flatMap((entry) => (/^$|^\? [^/]*$/.test(entry) ? [] : [entry.slice(2)]))
      : globSync('*/**', { cwd: dir, expandDirectories: false, ignore: ['**/{target,node_modules}/**'] });
  return names.map((name) => resolve(dir, name));
}

/** Git lists a link to a folder as one file. */
function throughFolderLink(path: string): string[] {
  if (
    !lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ||
    !existsSync(path) ||
    !statSync(path).isDirectory()
  )
    return [path];
  if (basename(path) === 'node_modules' || isInside(realpathSync.native(path), path)) return [];
  return globSync('**', { cwd: path, ignore: ['**/{target,node_modules}/**'] }).map((name) => join(path, name));
}
