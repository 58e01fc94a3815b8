import { appendFileSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { askGit, isTable, type Table } from '@ultrarust/cargo';
import { escapeGlob, type Profile, relativePath, UserError } from '@ultrarust/core';
import type { Session } from '@ultrarust/pipeline';
import { POLICY_FILE } from '@ultrarust/policy';
import { globSync } from 'tinyglobby';
import { discoverWorkspaces } from '../graph/discover';
import { PLUGIN, targetNames } from '../options';
import { nxScript } from '../shard/nx-cli';
import { SCRATCH } from '../tasks/task';
import { type CiProvider, writeWorkflow } from './ci/write';
import { type Installation, installWithPackageJson, installWithWrapper } from './install';
import { readJsonFile, setInJsonFile } from './json-file';
import { runOrExplain } from './run';

export interface InitOptions extends Installation {
  profile?: Profile;
  ci?: CiProvider;
  shards?: number;
}

/** Adds what is missing and keeps what is there, so it can be run again. Returns the command that runs Nx. */
export async function initRepository(options: InitOptions): Promise<{ nx: string; crates: number; roots: string[] }> {
  const { root, report } = options;
  // Everything that can be wrong with the repository is found before the first write.
  const nxJson = readJsonFile(join(root, 'nx.json'));
  const packageJson = readJsonFile(join(root, 'package.json'));
  const entry = pluginEntry(nxJson);
  const found = await findWorkspaces(root, nxJson);
  const fuzzers = entry ? [] : found.filter((session) => session.workspace.root !== root && isFuzzer(session));
  const sessions = found.filter((session) => !fuzzers.includes(session));
  const usesWrapper = !packageJson || nxJson?.installation !== undefined;
  if (usesWrapper && existsSync(join(root, 'nx')) && !existsSync(join(root, '.nx', 'nxw.js'))) {
    throw new UserError(
      "Nx's wrapper would overwrite ./nx. Rename that, or add a package.json, which needs no wrapper.",
    );
  }
  const { gate } = targetNames(isTable(entry) ? entry.options : undefined);
  if (options.ci && (await askGit(root, ['rev-parse', '--show-prefix'])))
    throw new UserError(`--ci writes a workflow for Nx at the git repository's root, and ${root} lies below that.`);

  ignore(options, [
    `/${SCRATCH}/`,
    '/.nx/cache/',
    '/.nx/workspace-data/',
    usesWrapper ? '/.nx/installation/' : 'node_modules/',
  ]);
  if (!nxJson) await createNxJson(root);
  const { nx, home, installInCi } = usesWrapper
    ? await installWithWrapper(options, nxJson)
    : await installWithPackageJson(options, packageJson);
  // Only now, so that a failed install does not leave Nx with a plugin that it cannot load.
  if (!entry) {
    const exclude = fuzzers.map(({ workspace }) => `${escapeGlob(relativePath(root, workspace.root))}/**`);
    setInJsonFile(join(root, 'nx.json'), ['plugins', -1], exclude.length > 0 ? { plugin: PLUGIN, exclude } : PLUGIN);
    report(`Added ${PLUGIN} to nx.json.`);
    if (exclude.length > 0)
      report(`Left ${exclude.join(', ')} unchecked, as cargo-fuzz's targets. To check them, remove that \`exclude\`.`);
  }
  for (const session of sessions) writeProfile(session, options);
  if (options.ci) {
    const pipeline = {
      install: installInCi,
      nx,
      ultrarust: `${home}/node_modules/.bin/ultrarust`,
      gate,
      mainBranch:
        typeof nxJson?.defaultBase === 'string' ? nxJson.defaultBase.replace(/^origin\//, '') : await mainBranch(root),
      cargoWorkspaces: sessions.map(({ workspace }) => relativePath(root, workspace.root)),
      shards: options.shards,
    };
    writeWorkflow(root, options.ci, pipeline, report);
  }
  if ((await askGit(root, ['rev-parse', '--git-dir'])) === undefined)
    report('This is no git repository. `nx affected` needs one: run `git init`.');
  await requireWorkingGraph(root, report);
  const typed = usesWrapper && process.platform === 'win32' ? '.\\nx.bat' : nx;
  return {
    roots: sessions.map(({ workspace }) => workspace.root),
    nx: typed,
    crates: sessions.flatMap(({ workspace }) => workspace.members).length,
  };
}

/** Only Nx knows the other plugins' projects, one of which may have a crate's name. */
async function requireWorkingGraph(root: string, report: Installation['report']): Promise<void> {
  report('Checking that Nx can build the project graph.');
  const args = [nxScript(root), 'show', 'projects'];
  await runOrExplain(process.execPath, args, root).catch((error: unknown) => {
    const hint = 'To give a crate another project name, put a project.json with {"name": "…"} beside its Cargo.toml.';
    throw error instanceof UserError && /multiple locations/.test(error.message)
      ? new UserError(`${error.message}\n${hint}`)
      : error;
  });
}

/** cargo-fuzz gives its targets a workspace of their own, which never ships and which no ordinary build keeps working. */
function isFuzzer({ workspace }: Session): boolean {
  return workspace.members.every(({ manifest }) => manifest.get(['package', 'metadata', 'cargo-fuzz']) === true);
}

function pluginEntry(nxJson: Table | undefined): unknown {
  const plugins: unknown[] = Array.isArray(nxJson?.plugins) ? nxJson.plugins : [];
  return plugins.find((entry) => (isTable(entry) ? entry.plugin : entry) === PLUGIN);
}

async function findWorkspaces(root: string, nxJson: Table | undefined): Promise<Session[]> {
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory()) throw new UserError(`${root} is not a folder.`);
  const entry = pluginEntry(nxJson);
  const excluded = isTable(entry) && Array.isArray(entry.exclude) ? entry.exclude.map(String) : [];
  const found = globSync('**/Cargo.toml', { cwd: root, ignore: ['**/{node_modules,target}/**', ...excluded] });
  const ignored = found.length > 0 ? ((await askGit(root, ['check-ignore', '--', ...found]))?.split('\n') ?? []) : [];
  const sessions = discoverWorkspaces(root, found.filter((path) => !ignored.includes(path)).sort());
  if (sessions.length === 0)
    throw new UserError(
      `There is no Cargo.toml in or below ${root}. Run \`ultrarust init\` at the root of a Rust repository.`,
    );
  return sessions;
}

async function createNxJson(root: string): Promise<void> {
  const nxJson = { defaultBase: await mainBranch(root), analytics: false };
  writeFileSync(join(root, 'nx.json'), `${JSON.stringify(nxJson, null, 2)}\n`);
}

async function mainBranch(root: string): Promise<string> {
  const remoteHead = await askGit(root, ['symbolic-ref', '--short', 'refs/remotes/origin/HEAD']);
  const usual = await askGit(root, [
    'for-each-ref',
    '--format=%(refname:short)',
    'refs/heads/main',
    'refs/heads/master',
  ]);
  const current = await askGit(root, ['branch', '--show-current']);
  return remoteHead?.replace(/^origin\//, '') || usual?.split('\n')[0] || current || 'main';
}

function ignore({ root, report }: Installation, patterns: string[]): void {
  const path = join(root, '.gitignore');
  const text = existsSync(path) ? readFileSync(path, 'utf8') : '';
  const bare = (pattern: string): string => pattern.trim().replaceAll(/^\/|\/$/g, '');
  const present = new Set(text.split('\n').map(bare));
  const missing = patterns.filter((pattern) => !present.has(bare(pattern)));
  if (missing.length === 0) return;
  const eol = text.includes('\r\n') ? '\r\n' : '\n';
  appendFileSync(path, `${text === '' || text.endsWith('\n') ? '' : eol}${missing.join(eol)}${eol}`);
  report(`Added ${missing.join(', ')} to .gitignore.`);
}

function writeProfile({ workspace, policyOf }: Session, { profile, report }: InitOptions): void {
  if (profile === undefined) return;
  const path = join(workspace.root, POLICY_FILE);
  const origins = [...policyOf().origins.values()].flat();
  if (existsSync(path) || origins.some((origin) => 'file' in origin && origin.file === workspace.manifest)) {
    report(
      `Left the policy in ${workspace.root} as it is. To change its profile, set \`profile = "${profile}"\` there.`,
    );
    return;
  }
  writeFileSync(path, `profile = "${profile}"\n`);
  report(`Wrote ${path}.`);
}
