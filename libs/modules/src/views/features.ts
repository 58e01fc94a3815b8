import { type Crate, cratesOnDisk, type Dependency, type Workspace } from '@ultrarust/cargo';
import { didYouMean, UserError } from '@ultrarust/core';
import { lex } from '@ultrarust/syntax';
import { holds, parseCfg } from './cfg';
import type { Platform } from './platforms';

export interface FeatureChoice {
  /** Each is `feature`, `dependency/feature` or `package/feature`. */
  features: string[];
  allFeatures: boolean;
  defaultFeatures: boolean;
  /** Whether the chosen crates' dev-dependencies count. */
  cfgTest: boolean;
}

/** What is turned on in one crate. */
export interface Enabled {
  features: Set<string>;
  dependencies: Dependency[];
}

/** The features and dependencies that building `chosen` together turns on, in each crate on disk that it reaches. */
export function resolveFeatures(
  workspace: Workspace,
  chosen: Crate[],
  choice: FeatureChoice,
  platform: Platform,
): Map<Crate, Enabled> {
  const asked = new Map(chosen.map((crate) => [crate, firstRequests(crate, choice)]));
  for (const feature of choice.features) {
    const takers = chosen.flatMap((crate) => {
      const request = requestFor(crate, feature);
      return request === undefined ? [] : [asked.get(crate)?.add(request)];
    });
    if (takers.length > 0) continue;
    const hint = didYouMean(feature, chosen.flatMap(featuresOf));
    throw new UserError(`No selected package has the feature \`${feature}\`.${hint}`);
  }

  const enabled = new Map<Crate, Enabled>();
  const pending = [...chosen];
  for (const crate of pending) {
    const withDev = choice.cfgTest && chosen.includes(crate);
    const candidates = crate.dependencies.filter(
      (dependency) =>
        (dependency.kind === 'normal' || (dependency.kind === 'dev' && withDev)) && appliesTo(dependency, platform),
    );
    const requests = closureOf(crate, asked.get(crate) ?? [], candidates);
    const dependencies = candidates.filter(({ name, optional }) => !optional || requests.has(`dep:${name}`));
    enabled.set(crate, { features: new Set(featuresOf(crate).filter((name) => requests.has(name))), dependencies });

    const onDisk = cratesOnDisk(workspace, crate);
    for (const dependency of dependencies) {
      const used = onDisk.get(dependency);
      if (!used) continue;
      const before = asked.get(used);
      const passed = [...requests].map(splitRequest).filter((request) => request?.dependency === dependency.name);
      const after = new Set([
        ...(before ?? []),
        ...dependency.features,
        ...(dependency.defaultFeatures ? ['default'] : []),
        ...passed.map((request) => request?.feature ?? ''),
      ]);
      asked.set(used, after);
      if (after.size !== before?.size) pending.push(used);
    }
  }
  return enabled;
}

function firstRequests(crate: Crate, { allFeatures, defaultFeatures }: FeatureChoice): Set<string> {
  return new Set(allFeatures ? featuresOf(crate) : defaultFeatures ? ['default'] : []);
}

function requestFor(crate: Crate, feature: string): string | undefined {
  const split = splitRequest(feature);
  if (split && crate.dependencies.some(({ name }) => name === split.dependency)) return feature;
  const own = split?.dependency === crate.name ? split.feature : feature;
  return featuresOf(crate).includes(own) ? own : undefined;
}

/** An optional dependency is a feature too, unless `dep:` names it somewhere. */
function featuresOf({ features, dependencies }: Crate): string[] {
  const values = Object.values(features).flat();
  const implied = dependencies.filter(({ name, optional }) => optional && !values.includes(`dep:${name}`));
  return [...Object.keys(features), ...implied.map(({ name }) => name)];
}

function closureOf(crate: Crate, first: Iterable<string>, dependencies: Dependency[]): Set<string> {
  const requests = new Set(first);
  for (const request of requests) {
    const split = splitRequest(request);
    if (!split) {
      const implied = Object.hasOwn(crate.features, request) ? crate.features[request] : undefined;
      for (const next of implied ?? (request.startsWith('dep:') ? [] : [`dep:${request}`])) requests.add(next);
    } else if (!split.weak && dependencies.some(({ name, optional }) => optional && name === split.dependency)) {
      requests.add(split.dependency).add(`dep:${split.dependency}`);
    }
  }
  return requests;
}

function splitRequest(request: string): { dependency: string; weak: boolean; feature: string } | undefined {
  const [, dependency, weak, feature] = /^([^?/]+)(\?)?\/(.+)$/.exec(request) ?? [];
  return dependency && feature ? { dependency, weak: weak !== undefined, feature } : undefined;
}

function appliesTo({ platform: wanted }: Dependency, { triple, options }: Platform): boolean {
  if (wanted === undefined || wanted === triple) return true;
  const [name, predicate] = lex(wanted).tokens;
  return name?.text === 'cfg' && holds(parseCfg(predicate?.children ?? []), new Set(options));
}
