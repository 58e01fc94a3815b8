import type { Table } from '@ultrarust/cargo';
import { didYouMean } from '@ultrarust/core';
import { describeOrigin, isEnabled, isSet, lockOn, type Policy } from '@ultrarust/policy';
import { PUBLIC_API_LIFETIMES } from '../rules/public-api-lifetimes';
import { COMPILER_LINTS } from './catalog';
import type { Lint, LintTable } from './lint-table';
import { isStrictLint, TEST_EXEMPTIONS, THRESHOLDS } from './strict';

export interface EnabledLint extends Lint {
  name: string;
  appliesToTests: boolean;
  /** A locked lint is on whatever the source and `[lints]` say. */
  isForced?: boolean;
}

const CATALOG = new Set(COMPILER_LINTS);
/** These reject the very lifetimes that `public_api_lifetimes` asks for. */
const LIFETIME_ELISION_LINTS = ['clippy::needless_lifetimes', 'clippy::elidable_lifetime_names'];

/** The lints that the policy turns on, whatever their default and the crate's `[lints]` say. */
export function enabledLints(policy: Policy, table: LintTable, clippySettings: Table): EnabledLint[] {
  const { profile, rules } = policy.settings;
  const isStrict = profile === 'strict';
  const limited = THRESHOLDS.filter(({ setting }) => isSet(policy, setting)).map(({ lint }): string => lint);
  const exempt = Object.entries(TEST_EXEMPTIONS).flatMap(([key, lints]) =>
    isStrict && clippySettings[key] !== false ? lints : [],
  );
  return [...table.lints]
    .filter(([name, { groups }]) => {
      const names = [name, ...groups];
      const level = names.map((each) => rules[each]).find((found) => found !== undefined);
      if (level) return level !== 'allow';
      return limited.includes(name) || (isStrict && (name === 'warnings' || isStrictLint(names)));
    })
    .map(([name, lint]) => ({ name, ...lint, appliesToTests: !exempt.includes(name) }));
}

/** The lints that the policy locks, each as its own lock's policy has it. */
export function forcedLints(policy: Policy, table: LintTable): EnabledLint[] {
  return policy.locks
    .filter(({ lints }) => lints.length > 0)
    .flatMap((lock) =>
      enabledLints(lock.floor, table, lock.floor.settings.clippy)
        // `warnings` is no lint that rustc can force.
        .filter(({ name, groups }) => name !== 'warnings' && lockOn(policy, [name, ...groups]) === lock)
        .map((lint) => ({ ...lint, isForced: true })),
    );
}

/** The lints whose findings are dropped, because no code could satisfy both them and another rule that is on. */
export function conflictingLints(policy: Policy): string[] {
  if (!isEnabled(policy, PUBLIC_API_LIFETIMES.meta)) return [];
  return LIFETIME_ELISION_LINTS.filter((name) => policy.settings.rules[name] === undefined);
}

/** The entries of `[rules]` that are for rustc or Clippy, and whether each is on. */
export function compilerRules({ settings, origins }: Policy): { name: string; isOn: boolean }[] {
  const isWrittenAsRustc = (name: string): boolean =>
    (origins.get(`rules.${name}`) ?? []).some(
      (origin) => 'keyPath' in origin && String(origin.keyPath.at(-1)).startsWith('rustc::'),
    );
  return Object.keys(settings.rules)
    .filter((name) => CATALOG.has(name) || name.startsWith('clippy::') || isWrittenAsRustc(name))
    .sort()
    .map((name) => ({ name, isOn: settings.rules[name] !== 'allow' }));
}

/** An error for each entry of `[rules]` that this toolchain lacks. Allowing a lint of another release is harmless. */
export function unknownLintErrors(policy: Policy, table: LintTable): string[] {
  return compilerRules(policy)
    .filter(({ name, isOn }) => (isOn || !CATALOG.has(name)) && !table.names.includes(name))
    .map(({ name }) => {
      const place = policy.origins.get(`rules.${name}`)?.map(describeOrigin).join(', ');
      return `${place}: this workspace's toolchain has no lint \`${name}\`.${didYouMean(name, table.names)}`;
    });
}
