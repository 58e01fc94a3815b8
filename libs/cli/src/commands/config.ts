import { RULES } from '@ultrarust/pipeline';
import { renderPolicy } from '@ultrarust/report';
import { supplyChainConfig } from '@ultrarust/supply-chain';
import { crateOf, type SelectionOptions, select } from '../selection';

export function config(path: string | undefined, options: SelectionOptions & { package?: string }): void {
  const selection = select(path, options);
  const { session } = selection;
  const crate = crateOf(selection, options.package);
  const heading = crate
    ? `# The policy of ${crate.name}.`
    : "# The workspace's policy. Add --package NAME for a crate's.";
  const { levels } = supplyChainConfig(session, crate);
  process.stdout.write(
    `${heading} Paths and globs start at the workspace's root.\n${renderPolicy(session.policyOf(crate), RULES, levels)}`,
  );
}
