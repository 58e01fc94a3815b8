import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findWorkspaceRoot } from '@ultrarust/cargo';
import { isInside, relativePath, UserError } from '@ultrarust/core';
import { openSession, type Session } from '@ultrarust/pipeline';

/** A package in one of these folders of another package is test data, unless a workspace lists it. */
const DATA_FOLDER = /^(tests?|test[-_]?data|(test[-_]?)?fixtures?|templates?|target)$/;

/** The Cargo workspaces that these manifests belong to. A faulty one is an error, never a gap in the graph. */
export function discoverWorkspaces(nxRoot: string, manifests: readonly string[]): Session[] {
  const sessions: Session[] = [];
  const claimed = new Set<string>();
  const shallowestFirst = manifests.toSorted((a, b) => a.split('/').length - b.split('/').length);
  for (const dir of shallowestFirst.map((manifest) => dirname(join(nxRoot, manifest)))) {
    const isVendored = existsSync(join(dir, '.cargo-checksum.json'));
    if (claimed.has(dir) || isVendored || isTestData(dir, claimed)) continue;
    const root = findWorkspaceRoot(join(dir, 'Cargo.toml'), nxRoot);
    if (!sessions.some(({ workspace }) => workspace.root === root)) {
      const session = openWorkspace(nxRoot, root);
      sessions.push(session);
      for (const each of [root, ...session.workspace.members.map((member) => member.dir)]) claimed.add(each);
    }
    if (claimed.has(dir)) continue;
    throw new UserError(
      `${relativePath(nxRoot, dir)}/Cargo.toml lies inside the workspace in ${relativePath(nxRoot, join(root, 'Cargo.toml'))} but is ` +
        'not a member, so Cargo cannot build it. Add it to `workspace.members` or `workspace.exclude`, or to ' +
        "the plugin's `exclude` in nx.json.",
    );
  }
  return sessions;
}

/** Errors name files from the Cargo workspace's root, so they say which workspace if that is not Nx's. */
export function openWorkspace(nxRoot: string, root: string, notify?: (notice: string) => void): Session {
  try {
    return openSession(root, { notify });
  } catch (error) {
    if (!(error instanceof UserError) || root === nxRoot) throw error;
    const prefix = `${relativePath(nxRoot, root)}/`;
    throw new UserError(error.message.replace(/^(?=[^\n:]+\.toml:)/gm, () => prefix));
  }
}

function isTestData(dir: string, claimed: Set<string>): boolean {
  const isDataOf = (owner: string): boolean =>
    isInside(owner, dir) &&
    relativePath(owner, dir)
      .split('/')
      .some((name) => DATA_FOLDER.test(name));
  return [...claimed].some(isDataOf);
}
