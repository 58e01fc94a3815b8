import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Crate, readToml, type TomlFile, type Workspace } from '@ultrarust/cargo';
import { foldersUpFrom, getOrSet, type RuleMeta, relativePath } from '@ultrarust/core';
import type { Policy, StageRequest } from '@ultrarust/policy';
import { applyAuditToml } from './audit-toml';
import { applyDenyToml, applyLicenseExceptions } from './deny-toml';
import type { Config, Exception, Ignore } from './model';
import { applyPolicy } from './own-policy';
import { profileConfig } from './profile';
import { Setting } from './setting';

const configs = new WeakMap<Policy, Config>();
const toolFiles = new WeakMap<Workspace, (TomlFile | undefined)[]>();

/** What `crate` is held to, or the workspace without one. Throws a `UserError` if a tool's file is faulty. */
export function configOf({ workspace, policyOf }: Pick<StageRequest, 'workspace' | 'policyOf'>, crate?: Crate): Config {
  const policy = policyOf(crate);
  return getOrSet(configs, policy, () => readConfig(workspace, policy));
}

/** For `deny.toml`, `deny.exceptions.toml` and `audit.toml`: where it may be. The first that exists is read. */
export function toolConfigPaths(root: string): string[][] {
  const asCargoDenyLooks = (name: string): string[] =>
    foldersUpFrom(root).flatMap((dir) => [name, `.${name}`, `.cargo/${name}`].map((path) => join(dir, path)));
  return [asCargoDenyLooks('deny.toml'), asCargoDenyLooks('deny.exceptions.toml'), [join(root, '.cargo/audit.toml')]];
}

/** Whether the stage looks for `rule`: by the policy's own level, else by a tool's file, else by the profile. */
export function isOn({ settings }: Policy, config: Config, rule: RuleMeta): boolean {
  return (settings.rules[rule.name] ?? config.levels[rule.name] ?? rule.levels[settings.profile]) !== 'allow';
}

export function exceptionsOf({ ignores, licenses, bans, sources }: Config): (Exception & Pick<Ignore, 'expires'>)[] {
  return [
    ...ignores,
    ...licenses.exceptions,
    ...licenses.clarifications,
    ...bans.skip,
    ...bans.skipTrees,
    ...sources.registry,
    ...sources.git,
  ];
}

/** Days are those of UTC, so that all machines agree. */
export function hasExpired({ expires }: Pick<Ignore, 'expires'>): boolean {
  return expires !== undefined && expires < new Date().toISOString().slice(0, 10);
}

function readConfig(workspace: Workspace, policy: Policy): Config {
  const { root } = workspace;
  const files = getOrSet(toolFiles, workspace, () =>
    toolConfigPaths(root)
      .map((paths) => paths.find((path) => existsSync(path)))
      .map((path) => (path === undefined ? undefined : readToml(path, relativePath(root, path)))),
  );

  const config = profileConfig(policy.settings.profile);
  const [deny, exceptions, audit] = files.map((file) => file && new Setting(root, file));
  if (deny) applyDenyToml(config, deny);
  if (exceptions) applyLicenseExceptions(config, exceptions);
  if (audit) applyAuditToml(config, audit, root);
  config.unsupported = [deny, exceptions, audit].flatMap((file) => file?.unsupported() ?? []);
  applyPolicy(config, policy, root);
  return config;
}
