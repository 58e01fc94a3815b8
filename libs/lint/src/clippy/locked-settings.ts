import type { TomlFile } from '@ultrarust/cargo';
import { dashed } from '@ultrarust/core';
import { lockOn, type Policy } from '@ultrarust/policy';
import type { EnabledLint } from './lints';
import { isStricter, mergeSettings, type Setting } from './settings';
import { TEST_EXEMPTIONS, THRESHOLDS } from './strict';

/**
 * Keeps a crate's policy and `clippy.toml` from easing a locked lint through its settings. Those come
 * from the lock's policy and the `clippy.toml` at the workspace's root, unless the crate's are stricter.
 */
export function withLockedSettings(
  settings: Setting[],
  policy: Policy,
  forced: EnabledLint[],
  rootToml: TomlFile | undefined,
): Setting[] {
  const byKey = new Map(settings.map((setting) => [setting.key, setting]));
  for (const lock of policy.locks) {
    const keys = forced
      .filter(({ name, groups }) => lockOn(policy, [name, ...groups]) === lock)
      .flatMap(({ name }) => keysOf(name));
    const floor = mergeSettings(lock.floor, rootToml);
    for (const key of new Set(keys)) {
      const [own, held] = [byKey.get(key), floor.find((setting) => setting.key === key)];
      if (Array.isArray(own?.value) && key.startsWith('disallowed-')) {
        const entries = [...own.value, ...(Array.isArray(held?.value) ? held.value : [])];
        byKey.set(key, {
          ...own,
          value: [...new Map(entries.map((entry) => [JSON.stringify(entry), entry])).values()],
        });
      } else if (!held) byKey.delete(key);
      else if (!isStricter(key, own?.value, held.value)) byKey.set(key, held);
    }
  }
  return [...byKey.values()];
}

/** The keys of `clippy.toml` that are known to tune a lint, or are named after it. */
function keysOf(lint: string): string[] {
  const name = dashed(lint.replace('clippy::', ''));
  return [
    ...THRESHOLDS.filter((threshold) => threshold.lint === lint).map(({ key }) => key),
    ...Object.entries(TEST_EXEMPTIONS).flatMap(([key, lints]) => (lints.includes(lint) ? [key] : [])),
    ...[name, `${name}-threshold`, `${name}-allowed`, `allow-${name.replace('-used', '')}-types`],
  ];
}
