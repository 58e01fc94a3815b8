import { join } from 'node:path';
import type { CreateNodesResult, CreateNodesV2, NxJsonConfiguration, ProjectConfiguration } from '@nx/devkit';
import type { Crate } from '@ultrarust/cargo';
import { groupBy, isInside, relativePath, UserError } from '@ultrarust/core';
import type { Session } from '@ultrarust/pipeline';
import picomatch from 'picomatch';
import { cargoTargetsOf } from '../cargo-targets/targets';
import { cargoTargetNames, PLUGIN, targetNames } from '../options';
import { withPlainErrors } from '../plain-errors';
import { keepForEdges } from './dependencies';
import { discoverWorkspaces } from './discover';
import { targetsOf } from './targets';
import { workspaceProject } from './workspace-project';

/** Makes each member of each Cargo workspace a project. It needs no toolchain. */
export const createNodes: CreateNodesV2 = [
  '**/Cargo.toml',
  withPlainErrors((manifests, options, { workspaceRoot, nxJsonConfiguration }) =>
    inferProjects(workspaceRoot, manifests, options, nxJsonConfiguration),
  ),
];

function inferProjects(
  nxRoot: string,
  manifests: readonly string[],
  options: unknown,
  nxJson: NxJsonConfiguration,
): [string, CreateNodesResult][] {
  const names = targetNames(options);
  const cargoNames = cargoTargetNames(options);
  const wanted = new Set(manifests);
  const manifestOf = (crate: Crate): string => relativePath(nxRoot, join(crate.dir, 'Cargo.toml'));
  const sessions = discoverWorkspaces(nxRoot, manifests);
  keepForEdges(sessions.map(({ workspace }) => workspace));
  const members = sessions
    .flatMap((session) => session.workspace.members.map((crate) => ({ session, crate })))
    .filter(
      ({ crate }) =>
        isInside(nxRoot, crate.dir) &&
        (wanted.has(manifestOf(crate)) || refuseUnlessLeftOut(manifestOf(crate), nxJson)),
    );
  const namesakes = groupBy(members, ({ crate }) => crate.name);

  const crates = members.map(({ session, crate }) => {
    const project: ProjectConfiguration = {
      root: relativePath(nxRoot, crate.dir),
      name: projectName(nxRoot, session, crate, namesakes.get(crate.name)?.length === 1),
      projectType: crate.targets.some(({ kind }) => kind === 'lib') ? 'library' : 'application',
      tags: [...new Set(session.policyOf(crate).settings.tags)],
      targets: { ...targetsOf(nxRoot, session, crate, names), ...cargoTargetsOf(nxRoot, session, crate, cargoNames) },
      metadata: { technologies: ['rust'], targetGroups: { UltraRust: Object.values(names) } },
    };
    return { session, manifest: manifestOf(crate), project };
  });
  const wholes = [...groupBy(crates, ({ session }) => session)].map(([session, own]) => {
    const name = qualifiedName('ultrarust-workspace', relativePath(nxRoot, session.workspace.root));
    const project = workspaceProject(
      nxRoot,
      session,
      name,
      own.map(({ project: member }) => member.name ?? ''),
      names,
    );
    return { manifest: own[0].manifest, project };
  });
  return [...groupBy([...crates, ...wholes], ({ manifest }) => manifest)].map(([manifest, own]) => [
    manifest,
    { projects: Object.fromEntries(own.map(({ project }) => [project.root, project])) },
  ]);
}

/** Nx did not list a member. That is fine if the user asked for it; otherwise the crate would go unchecked in silence. */
function refuseUnlessLeftOut(manifest: string, { plugins = [] }: NxJsonConfiguration): false {
  const entries = plugins.filter((entry) => typeof entry !== 'string').filter(({ plugin }) => plugin === PLUGIN);
  const matches = (globs: string[]): boolean => picomatch(globs, { dot: true })(manifest);
  if (entries.some(({ include, exclude }) => (include && !matches(include)) || (exclude && matches(exclude))))
    return false;
  throw new UserError(
    `${manifest} is a workspace member that Nx cannot see, because it is behind a link or is ignored by .gitignore or .nxignore. ` +
      "Make it visible, or add it to the plugin's `exclude` in nx.json to leave it unchecked.",
  );
}

/** Nx needs unique names, so a name that two workspaces use gets its workspace's folder appended. */
function projectName(nxRoot: string, { workspace }: Session, crate: Crate, isUnique: boolean): string {
  return isUnique ? crate.name : qualifiedName(crate.name, relativePath(nxRoot, workspace.root));
}

export function qualifiedName(crate: string, workspace: string): string {
  return workspace === '.' ? crate : `${crate}--${workspace.replaceAll(/[^\p{L}\p{N}_-]+/gu, '-')}`;
}
