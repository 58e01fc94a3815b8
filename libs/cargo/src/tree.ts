import { cargoFlags } from './flags';
import { runTool, type ToolRun } from './run';

/** A line of `cargo tree`. A package has one for each place where it is used. */
export interface TreeRow {
  depth: number;
  /** As `name vVERSION`. */
  package: string;
  features: string[];
}

/** What cargo would build, and with which features. It compiles nothing. A failure is the caller's to word. */
export async function cargoTree(
  root: string,
  selection: string[],
  offline: boolean,
): Promise<ToolRun & { rows: TreeRow[] }> {
  const format = ['--prefix=depth', '--format=|{f}|{p}', '--color=never'];
  const run = await runTool('cargo', ['tree', ...selection, ...format, ...(await cargoFlags(root, offline))], {
    cwd: root,
  });
  const rows = [...run.stdout.matchAll(/^(\d+)\|([^|\n]*)\|(\S+ v\S+)/gm)].map(
    ([, depth, features = '', pkg = '']) => ({
      depth: Number(depth),
      package: pkg,
      features: features.split(',').filter(Boolean),
    }),
  );
  return { ...run, rows };
}
