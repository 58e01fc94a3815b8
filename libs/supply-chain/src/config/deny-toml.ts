import { LEVELS, type Level } from '@ultrarust/core';
import { isDatabaseUrl } from '../advisories/database';
import { isCratesIoUrl } from '../sources';
import {
  readBan,
  readClarification,
  readIgnore,
  readLicenseException,
  readSkip,
  readSkipTree,
  readSource,
  readSpec,
} from './entries';
import { ADVISORY_SCOPES, type Config, GIT_SPECS } from './model';
import type { Setting } from './setting';

const ORGANISATION_HOSTS = { github: 'github.com', gitlab: 'gitlab.com', bitbucket: 'bitbucket.org' };

const isEmptyList = (value: unknown): boolean => Array.isArray(value) && value.length === 0;
const isAllow = (value: unknown): boolean => value === 'allow';

/** Lays cargo-deny's settings over the profile's. A level or a list that the file leaves out stays the profile's. */
export function applyDenyToml(config: Config, file: Setting): void {
  applyGraph(config, file.at('graph'));
  applyAdvisories(config, file.at('advisories'));
  applyLicenses(config, file.at('licenses'));
  applyBans(config, file.at('bans'));
  applySources(config, file.at('sources'));
}

/** For `[licenses]`, and for the top of `deny.exceptions.toml`. */
export function applyLicenseExceptions({ licenses }: Config, table: Setting): void {
  const unused = unusedLevel(table, 'unused-license-exception');
  const entries = table.at('exceptions').entries();
  licenses.exceptions.push(...entries.map((entry) => readLicenseException(entry, unused)));
}

function applyGraph(config: Config, table: Setting): void {
  const targets = table.at('targets').entries();
  config.graph = {
    targets: targets.map((entry) => (entry.field('triple') ?? entry).requiredString()),
    features: table.at('features').strings(),
    allFeatures: table.at('all-features').boolean() ?? false,
    noDefaultFeatures: table.at('no-default-features').boolean() ?? false,
    exclude: table.at('exclude').entries().map(readSpec),
    excludeDev: table.at('exclude-dev').boolean() ?? false,
    excludeUnpublished: table.at('exclude-unpublished').boolean() ?? false,
  };
}

function applyAdvisories(config: Config, table: Setting): void {
  const unused = unusedLevel(table, 'unused-ignored-advisory');
  const ignores = table.at('ignore').entries();
  config.ignores.push(...ignores.map((entry) => readIgnore(entry, unused)));
  setLevel(config, 'yanked', table.at('yanked'));
  if (table.at('disable-yank-checking').boolean()) config.levels.yanked = 'allow';
  for (const rule of ['unmaintained', 'unsound']) {
    const scope = table.at(rule).oneOf(ADVISORY_SCOPES);
    if (scope === undefined) continue;
    config.advisories.scopes[rule] = scope;
    config.levels[rule] = scope === 'none' ? 'allow' : 'deny';
  }
  table.accept('version', (value) => value === 2);
  table.accept('git-fetch-with-cli', (value) => value === true);
  table.accept('db-urls', (urls) => Array.isArray(urls) && urls.every(isDatabaseUrl));
}

function applyLicenses(config: Config, table: Setting): void {
  if (!table.isSet) return;
  const { licenses } = config;
  const allow = table.at('allow');
  if (allow.isSet) licenses.allow = { entries: allow.strings(), setAt: [allow.place] };
  config.levels.license = 'deny';
  applyLicenseExceptions(config, table);
  const clarifications = table.at('clarify').entries();
  licenses.clarifications = clarifications.map((entry) => readClarification(entry, 'warn'));
  licenses.includeDev = table.at('include-dev').boolean() ?? false;
  licenses.includeBuild = table.at('include-build').boolean() ?? true;
  licenses.ignoresPrivate = table.at('private').at('ignore').boolean() ?? false;
  licenses.privateRegistries = table.at('private').at('registries').strings();
  licenses.ignoredSources = table.at('private').at('ignore-sources').strings();
  table.accept('version', (value) => value === 2);
  table.accept('unused-allowed-license', isAllow);
}

function applyBans(config: Config, table: Setting): void {
  if (!table.isSet) return;
  const { bans } = config;
  for (const [rule, key] of Object.entries({ duplicate: 'multiple-versions', wildcard: 'wildcards' })) {
    setLevel(config, rule, table.at(key));
    if (table.at(key).isSet) bans.setAt[rule] = table.at(key).place;
  }
  const [deny, allow] = [table.at('deny'), table.at('allow')];
  if (deny.isSet) bans.deny = deny.entries().map(readBan);
  if (allow.isSet) bans.allow = { entries: allow.entries().map(readSpec), setAt: [allow.place] };
  bans.allowsMembers = table.at('allow-workspace').boolean() ?? false;
  const [skips, trees] = [table.at('skip').entries(), table.at('skip-tree').entries()];
  bans.skip = skips.map((entry) => readSkip(entry, 'warn'));
  bans.skipTrees = trees.map((entry) => readSkipTree(entry, 'warn'));
  bans.duplicatesIncludeDev = table.at('multiple-versions-include-dev').boolean() ?? false;
  bans.allowsWildcardPaths = table.at('allow-wildcard-paths').boolean() ?? false;
  table.accept('workspace-default-features', isAllow);
  table.accept('external-default-features', isAllow);
  table.accept('features', isEmptyList);
}

function applySources({ sources }: Config, table: Setting): void {
  for (const kind of ['registry', 'git'] as const) {
    const setting = table.at(`unknown-${kind}`);
    const level = setting.oneOf(LEVELS);
    if (level) sources.unknown[kind] = { level, setAt: setting.place };
  }
  const unused = unusedLevel(table, 'unused-allowed-source');
  const read = (list: Setting, base?: string) => list.entries().map((entry) => readSource(entry, unused, base));
  const registries = table.at('allow-registry');
  if (registries.isSet) sources.allowsCratesIo = registries.strings().some(isCratesIoUrl);
  const hosts = read(table.at('private'), '');
  sources.registry = [...read(registries).filter(({ url }) => !isCratesIoUrl(url)), ...hosts];
  sources.git = [
    ...read(table.at('allow-git')),
    ...hosts,
    ...Object.entries(ORGANISATION_HOSTS).flatMap(([key, host]) =>
      read(table.at('allow-org').at(key), `https://${host}/`),
    ),
  ];
  const spec = table.at('required-git-spec');
  const least = spec.oneOf(GIT_SPECS);
  if (least) sources.requiredGitSpec = { least, setAt: spec.place };
}

function setLevel({ levels }: Config, rule: string, setting: Setting): void {
  const level = setting.oneOf(LEVELS);
  if (level) levels[rule] = level;
}

function unusedLevel(table: Setting, key: string): Level {
  return table.at(key).oneOf(LEVELS) ?? 'warn';
}
