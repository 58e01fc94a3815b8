import { type Crate, cargoTree, type Workspace } from '@ultrarust/cargo';
import { getOrSet, groupBy, UserError } from '@ultrarust/core';
import type { Policy } from '@ultrarust/policy';
import { featureArgs } from './clippy/features';

/** The feature lists that a package is built with: none if it is not built, two if host and target differ. */
export type FeaturesOf = (pkg: { name: string; version: string }) => string[];

/**
 * Asks cargo which features it turns on when a crate is linted. Any member can turn one on in a dependency
 * that it shares with others, so this cannot be told from the crate's own closure. It compiles nothing.
 */
export function resolveFeatures(
  workspace: Workspace,
  offline: boolean,
): (crate: Crate, policy: Policy) => Promise<FeaturesOf> {
  const answers = new Map<string, Promise<FeaturesOf>>();
  return (crate, policy) => {
    const args = featureArgs(crate, policy);
    return getOrSet(answers, args.join(' '), () => askCargo(workspace.root, args, offline));
  };
}

async function askCargo(root: string, selection: string[], offline: boolean): Promise<FeaturesOf> {
  const run = await cargoTree(root, [...selection, '--edges=normal,build,dev'], offline);
  if (run.exitCode !== 0) throw new UserError(`\`cargo tree\` failed: ${run.stderr}`);
  const byPackage = groupBy(run.rows, (row) => row.package);
  return ({ name, version }) =>
    [...new Set(byPackage.get(`${name} v${version}`)?.map(({ features }) => features.join(',')))].sort();
}
