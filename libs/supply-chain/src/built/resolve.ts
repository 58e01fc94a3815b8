import { type Crate, cargoTree, packageFlag, type Workspace } from '@ultrarust/cargo';
import { getOrSet, UserError } from '@ultrarust/core';
import { choosesOwnFeatures, type StageRequest } from '@ultrarust/policy';
import { remembered } from '../cargo-answers';
import { configOf } from '../config/config';
import { matchesSpec } from '../config/entries';
import type { Graph } from '../config/model';
import { cargoComplaint } from '../metadata';
import { lockfileText } from '../package-graph';

/** By `name vVERSION`, what cargo builds. `cargo metadata` cannot tell: it lists what weak features only lock. */
export type Resolution = Map<string, { features: Set<string>; dependencies: Set<string> }>;

const resolutions = new WeakMap<Workspace, Map<string, Promise<Resolution>>>();

/** Resolves the whole workspace, whichever crates were asked for, unless `crate` chooses its own features. */
export function resolveBuild(request: StageRequest, crate: Crate): Promise<Resolution> {
  const { workspace } = request;
  const args = selectionArgs(request, crate);
  const key = JSON.stringify([args, lockfileText(workspace)]);
  const known = getOrSet(resolutions, workspace, () => new Map());
  return getOrSet(known, key, () => askCargo(request, args));
}

export function isLeftOut({ exclude, excludeUnpublished }: Graph, member: Crate): boolean {
  return (excludeUnpublished && !member.published) || exclude.some((spec) => matchesSpec(spec, member));
}

function selectionArgs(request: StageRequest, crate: Crate): string[] {
  const { graph } = configOf(request, crate);
  const isAlone = choosesOwnFeatures(request.policyOf(crate));
  const leftOut = request.workspace.members.filter((member) => isLeftOut(graph, member));
  return [
    ...(isAlone ? [packageFlag(crate)] : ['--workspace', ...leftOut.map(({ name }) => `--exclude=${name}`)]),
    ...graph.features.map((feature) => `--features=${feature}`),
    ...(graph.allFeatures ? ['--all-features'] : []),
    ...(graph.noDefaultFeatures ? ['--no-default-features'] : []),
    ...(graph.targets.length > 0 ? graph.targets : ['all']).map((target) => `--target=${target}`),
    graph.excludeDev ? '--edges=normal,build' : '--edges=normal,build,dev',
  ];
}

async function askCargo({ workspace, offline }: StageRequest, selection: string[]): Promise<Resolution> {
  const { root } = workspace;
  const rows = await remembered(workspace, ['tree rows', ...selection], async () => {
    const run = await cargoTree(root, selection, offline);
    if (run.exitCode === 0 && run.rows.length > 0) return run.rows;
    const complaint = cargoComplaint(run.stderr, root) || 'it printed nothing.';
    throw new UserError(
      `What is built is not known, as \`cargo tree ${selection.join(' ').replace(/file:\S*#/, '')}\` failed: ${complaint}`,
    );
  });

  const resolution: Resolution = new Map();
  const path: string[] = [];
  for (const { depth, features, package: pkg } of rows) {
    const node = getOrSet(resolution, pkg, () => ({ features: new Set<string>(), dependencies: new Set<string>() }));
    for (const feature of features) node.features.add(feature);
    path.length = depth;
    resolution.get(path.at(-1) ?? '')?.dependencies.add(pkg);
    path.push(pkg);
  }
  return resolution;
}
