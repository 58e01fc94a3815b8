import { resolve } from 'node:path';
import { isTable, type TomlFile, toolVersion } from '@ultrarust/cargo';
import { compareText, messageOf, relativePath, sha256 } from '@ultrarust/core';
import { isSet, type Policy } from '@ultrarust/policy';
import { readCargoConfigs } from './cargo-config';
import { featureChoice } from './features';
import { compilerRules, conflictingLints } from './lints';
import { formatSettings, mergeSettings } from './settings';
import { THRESHOLDS } from './strict';

const FLAG_VARIABLE =
  /^(RUSTFLAGS|RUSTC_BOOTSTRAP|CARGO_(ENCODED|BUILD|TARGET_\w+)_RUSTFLAGS|CARGO_BUILD_TARGET|CARGO_PROFILE_\w+_(DEBUG_ASSERTIONS|OVERFLOW_CHECKS|PANIC|OPT_LEVEL))$/;

/** The part of a crate's policy that its findings depend on. A move between `warn` and `deny` leaves it as it is. */
export function clippyInputs(policy: Policy): unknown {
  return {
    profile: policy.settings.profile,
    rules: compilerRules(policy),
    conflicting: conflictingLints(policy),
    settings: formatSettings(mergeSettings(policy, undefined)),
    // A value that is set overrides the user's clippy.toml, even if it equals the profile's.
    set: [
      ...THRESHOLDS.map(({ setting }) => setting),
      ...Object.keys(policy.settings.clippy).map((key) => `clippy.${key}`),
    ]
      .filter((key) => isSet(policy, key))
      .sort(),
    features: featureChoice(policy),
    locks: policy.locks
      .filter(({ lints }) => lints.length > 0)
      .map(({ lints, floor }) => [lints, clippyInputs(floor), floor.settings.exclude]),
  };
}

/** A digest of the tools and flags that the workspace at `root` is checked with. It holds no path of this machine. */
export async function toolchainDigest(root: string): Promise<string> {
  const versions = await Promise.all([
    toolVersion('cargo', ['-V'], root),
    toolVersion(process.env.RUSTC || 'rustc', ['-vV'], root),
    toolVersion('clippy-driver', ['-V'], root),
  ]);
  const variables = Object.entries(process.env)
    .filter(([name]) => FLAG_VARIABLE.test(name))
    .sort(([a], [b]) => compareText(a, b));
  const { CLIPPY_CONF_DIR } = process.env;
  const clippyDir = CLIPPY_CONF_DIR && relativePath(root, resolve(root, CLIPPY_CONF_DIR));
  return sha256(JSON.stringify([versions, variables, clippyDir, configuredFlags(root)]));
}

/** Cargo also reads configuration files outside the repository, which no other input covers. */
function configuredFlags(root: string): unknown[] {
  try {
    return readCargoConfigs(root).flatMap(flagsIn);
  } catch (error) {
    return [messageOf(error)];
  }
}

function flagsIn(config: TomlFile): unknown[] {
  const platforms = Object.keys(isTable(config.data.target) ? config.data.target : {});
  return [
    ['build', 'rustflags'],
    ['build', 'target'],
    ['profile'],
    ['env'],
    ...platforms.map((name) => ['target', name, 'rustflags']),
  ]
    .map((keyPath) => [keyPath, config.get(keyPath)])
    .filter(([, value]) => value !== undefined);
}
