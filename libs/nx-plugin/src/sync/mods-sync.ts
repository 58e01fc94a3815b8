import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { createProjectGraphAsync, Tree } from '@nx/devkit';
import { groupBy, relativePath } from '@ultrarust/core';
import { planModsSync } from '@ultrarust/refactor';
import { openWorkspace } from '../graph/discover';
import { withPlainErrors } from '../plain-errors';
import { type GateTask, gateTasksIn } from '../tasks/task';

const BOM = '\ufeff';

/** The sync generator `ultrarust:mods-sync`. Nx decides whether its edits reach the disk, so nothing is compiled. */
export const modsSync = withPlainErrors(async (tree: Tree) => {
  const outOfSyncDetails: string[] = [];
  for (const [workspace, projects] of groupBy(await crateProjects(), (project) => project.workspace)) {
    const session = openWorkspace(tree.root, join(tree.root, workspace));
    const crates = session.workspace.members.filter(({ name }) => projects.some(({ crate }) => crate === name));
    const { changes, summary } = planModsSync(session, crates);
    for (const { path, after = '' } of changes) {
      const name = relativePath(tree.root, path);
      tree.write(name, (tree.read(name, 'utf8')?.startsWith(BOM) ? BOM : '') + after);
    }
    if (changes.length > 0)
      outOfSyncDetails.push(...summary.map((line) => (workspace === '.' ? line : `${workspace}/${line}`)));
  }
  return { outOfSyncMessage: 'Some `mod` lines do not match the files in their folder.', outOfSyncDetails };
});

/** The graph has the crates that the plugin's `include` and `exclude` and the ignore files leave. */
async function crateProjects(): Promise<GateTask[]> {
  // This is what @nx/devkit passes on, and that package need not be installed.
  const nx: { createProjectGraphAsync: typeof createProjectGraphAsync } = createRequire(import.meta.url)(
    'nx/src/devkit-exports',
  );
  const { nodes } = await nx.createProjectGraphAsync({ exitOnError: false });
  return gateTasksIn(Object.values(nodes).map(({ data }) => data));
}
