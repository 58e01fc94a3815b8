import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { cargoHome, readText, toolVersion } from '@ultrarust/cargo';
import type { StageRequest } from '@ultrarust/policy';
import { exceptionsOf, toolConfigPaths } from '../config/config';
import { lockfileText } from '../package-graph';
import type { Check } from '../rules/check';
import { auditAdvisories, auditYanked } from './audit';
import { deny } from './deny';
import { geiger } from './geiger';
import { oncePerRun } from './run';

/** The tools leave no record of what they excused, so only the policy's own ignores may be called unused. */
const excusedByTools: Check = {
  rules: [auditAdvisories, auditYanked, deny].flatMap(({ rules }) => rules),
  run({ config, used }) {
    const ours = config.ignores.filter(({ unusedLevel }) => !unusedLevel).map(({ key }) => key);
    for (const { key } of exceptionsOf(config)) if (!ours.includes(key)) used.add(key);
  },
};

export const TOOL_CHECKS: readonly Check[] = [auditAdvisories, auditYanked, deny, geiger, excusedByTools];

/**
 * What the tools read beyond the built-in engine: their own versions, all keys of their files, the
 * manifests of other members, and the compiler and platform that cargo-geiger builds with.
 */
export async function toolsState(request: StageRequest, countsUnsafe: boolean): Promise<unknown> {
  const { workspace } = request;
  const files = [...toolConfigPaths(workspace.root), [join(cargoHome(), 'audit.toml')]]
    .map((paths) => paths.find((path) => existsSync(path)))
    .map((path) => path && readText(path, path));
  const commands = [
    ['cargo', 'audit', '--version'],
    ['cargo', 'deny', '--version'],
    ...(countsUnsafe
      ? [
          ['cargo', 'geiger', '--version'],
          ['rustc', '-vV'],
        ]
      : []),
  ];
  const versions = commands.map(([program = '', ...args]) =>
    oncePerRun(workspace, [program, ...args].join(' '), () => toolVersion(program, args, workspace.root)),
  );
  const manifests = [workspace, ...workspace.members].map(({ manifest }) => manifest.text);
  return [files, manifests, lockfileText(workspace), await Promise.all(versions)];
}
