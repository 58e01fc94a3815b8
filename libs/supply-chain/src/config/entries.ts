import { satisfiesRequirement } from '@ultrarust/cargo';
import type { Level } from '@ultrarust/core';
import { withoutCredentials } from '../sources';
import type { AllowedSource, Ban, Bans, Clarification, Exception, Ignore, Licenses, PackageSpec } from './model';
import type { Setting } from './setting';

// Readers of the list entries that `deny.toml` and the policy write alike.

const ADVISORY_RULES = ['vulnerability', 'unsound', 'unmaintained', 'notice'];
const REQUIREMENT = /^(\s*([<>]=?|[=^~])?\s*(\*|\d+(\.(\d+|[*xX])){0,2}([-+][\w.+-]+)?)\s*(,(?!$)|$))+$/;

/** `name`, `name@version` or `name:requirement`, alone or as `crate`; or the older `name` and `version`. */
export function readSpec(entry: Setting): PackageSpec {
  const written = entry.field('name')?.string() ?? (entry.field('crate') ?? entry).requiredString();
  const [, name, mark, rest] = /^([\w-]+)(?:([@:])(.+))?$/.exec(written) ?? [];
  const requirement = mark === '@' ? `=${rest}` : (rest ?? entry.field('version')?.string());
  if (name === undefined || !REQUIREMENT.test(requirement ?? '*')) {
    throw entry.error('must name a crate, as in "name", "name@1.2.3" or "name:<2"');
  }
  // A reason is for the reader of the file.
  entry.field('reason')?.string();
  return { name, requirement };
}

export function matchesSpec({ name, requirement }: PackageSpec, pkg: { name: string; version: string }): boolean {
  return name === pkg.name && (requirement === undefined || satisfiesRequirement(pkg.version, requirement));
}

export function readIgnore(entry: Setting, unusedLevel?: Level): Ignore {
  const { value } = entry;
  const id = typeof value === 'string' && /^[A-Z]+-\w{4}-[\w-]+$/.test(value) ? value : entry.field('id')?.string();
  const spec = id === undefined || entry.field('crate')?.isSet ? readSpec(entry) : undefined;
  entry.field('reason')?.string();
  const rules = id === undefined ? ['yanked'] : ADVISORY_RULES;
  const subject = [id, spec && describeSpec(spec)].filter(Boolean).join(' in ');
  return { ...exception(entry, `The ignore of ${subject}`, rules, unusedLevel), id, spec };
}

export function readLicenseException(entry: Setting, unusedLevel?: Level): Licenses['exceptions'][number] {
  const spec = readSpec(entry);
  const label = `The licence exception for ${describeSpec(spec)}`;
  return { ...exception(entry, label, ['license'], unusedLevel), spec, allow: entry.at('allow').strings() };
}

export function readClarification(entry: Setting, unusedLevel?: Level): Clarification {
  const spec = readSpec(entry);
  return {
    ...exception(entry, `The clarification of ${describeSpec(spec)}`, ['license'], unusedLevel),
    spec,
    expression: entry.at('expression').requiredString(),
    files: entry
      .at('license-files')
      .entries()
      .map((file) => ({ path: file.at('path').requiredString(), hash: file.at('hash').number() ?? 0 })),
  };
}

export function readBan(entry: Setting): Ban {
  const instead = entry.field('use-instead')?.string();
  const reason = entry.field('reason')?.string()?.trim();
  const advice = [reason?.replace(/[^.!?]$/, '$&.'), instead && `Use ${instead} instead.`].filter(Boolean).join(' ');
  return {
    spec: readSpec(entry),
    wrappers: entry.field('wrappers')?.strings() ?? [],
    onlyDuplicates: entry.field('deny-multiple-versions')?.boolean(),
    advice: advice || undefined,
    setAt: entry.place,
  };
}

export function readSkip(entry: Setting, unusedLevel?: Level): Bans['skip'][number] {
  const spec = readSpec(entry);
  return { ...exception(entry, `The skip of ${describeSpec(spec)}`, ['duplicate'], unusedLevel), spec };
}

export function readSkipTree(entry: Setting, unusedLevel?: Level): Bans['skipTrees'][number] {
  const spec = readSpec(entry);
  const label = `The skip of the tree of ${describeSpec(spec)}`;
  return { ...exception(entry, label, ['duplicate'], unusedLevel), spec, depth: entry.field('depth')?.number() };
}

/** `base` makes the entry a name below that URL, and allows all below the two. */
export function readSource(entry: Setting, unusedLevel?: Level, base?: string): AllowedSource {
  const url = withoutCredentials(`${base ?? ''}${entry.requiredString()}`);
  const label = `The allowed source ${url}`;
  return { ...exception(entry, label, ['unknown_source'], unusedLevel), url, isPrefix: base !== undefined };
}

function exception({ location, value }: Setting, label: string, rules: string[], unusedLevel?: Level): Exception {
  const key = withoutCredentials(JSON.stringify([location.file, label, value]));
  return { key, label, rules, at: location, unusedLevel };
}

function describeSpec({ name, requirement }: PackageSpec): string {
  return requirement === undefined ? `\`${name}\`` : `\`${name}\` ${requirement.replace(/^=/, '')}`;
}
