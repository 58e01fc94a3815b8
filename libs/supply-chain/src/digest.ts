import { randomUUID } from 'node:crypto';
import type { Crate } from '@ultrarust/cargo';
import { sha256, UserError } from '@ultrarust/core';
import type { StageRequest } from '@ultrarust/policy';
import { advisoryFiles } from './advisories/database';
import { functionUse } from './advisories/functions';
import { databasesFor, matchAdvisories } from './advisories/matches';
import { isLeftOut } from './built/resolve';
import { lockedClosure, selectionOf } from './built/selection';
import type { Closure } from './closure';
import { configOf, hasExpired, isOn } from './config/config';
import type { Config, Exception, PackageSpec } from './config/model';
import { isPrivate, stillHolds } from './licenses/clarified';
import { CHECKS, SUPPLY_CHAIN_RULES } from './rules';
import { checksAdvisories, warnsOfAge } from './rules/advisories';
import { NOT_BUILT } from './rules/not-built';
import { unsafeInDependency } from './rules/unsafe-in-dependency';
import { YANKED } from './rules/yanked';
import { packagesUnder } from './skip-tree';
import { isCratesIo } from './sources';
import { platformsOf } from './unsafe/platform';
import { readYankStatuses } from './yanked/statuses';

/**
 * A digest of all that the stage reads for `crate` besides the manifests and files of the crates
 * on disk: its settings, what is locked and built, advisories and yanks. Call `refreshOutsideState` first.
 */
export async function supplyChainDigest(request: StageRequest, crate: Crate): Promise<string> {
  const state = await unlessFaulty(async () => {
    const config = configOf(request, crate);
    const policy = request.policyOf(crate);
    const on = SUPPLY_CHAIN_RULES.filter((rule) => isOn(policy, config, rule));
    const perCrate = on.filter((rule) => rule === NOT_BUILT || CHECKS.some(({ rules }) => rules.includes(rule)));
    if (isLeftOut(config.graph, crate)) return ['left out', config.unsupported];
    const locked = lockedClosure(request, crate);
    // Cargo has yet to choose versions, so no earlier result may stand for this one.
    if (locked.unlocked.length > 0) return randomUUID();
    const usesTools = policy.settings['supply-chain'].engine === 'cargo-tools';
    const countsUnsafe = unsafeInDependency.rules.some((rule) => on.includes(rule));
    const statusOf = readYankStatuses(request.workspace);
    return [
      perCrate.map(({ name }) => name),
      settingsState(request, config, locked),
      // A level of its own turns the rule on again for a kind of source that `deny.toml` lets pass.
      Object.values(config.sources.unknown).map(
        ({ level }) => level === 'allow' && policy.origins.has('rules.unknown_source'),
      ),
      usesTools && (await (await import('./cargo-tools/engine')).toolsState(request, countsUnsafe)),
      lockedState(locked),
      on.includes(YANKED) && locked.packages.filter(isCratesIo).map(statusOf),
      await builtState(request, config, locked, countsUnsafe),
      checksAdvisories(policy, config) && (await unlessFaulty(() => advisoryState(request, config, locked))),
    ];
  });
  return sha256(JSON.stringify(state));
}

/** Leaves out the entries about packages that the crate does not have, and the lines of exceptions, which no finding shows. */
function settingsState({ workspace }: StageRequest, config: Config, { root, packages }: Closure): unknown {
  const all = [root, ...packages];
  const names = new Set(all.map(({ name }) => name));
  const concerns = ({ spec }: { spec?: PackageSpec }): boolean => spec === undefined || names.has(spec.name);
  const keysOf = (entries: Exception[]): string[] => entries.map(({ key }) => key);
  const { levels, ignores, licenses, bans, sources, unsupported } = config;
  const clarifications = licenses.clarifications.filter(concerns);
  return [
    levels,
    config.graph.excludeDev,
    unsupported,
    keysOf(ignores.filter((ignore) => ignore.id === undefined && concerns(ignore) && !hasExpired(ignore))),
    { ...licenses, exceptions: keysOf(licenses.exceptions.filter(concerns)), clarifications: keysOf(clarifications) },
    all.flatMap(({ crate }) =>
      crate ? [isPrivate(workspace, crate, licenses), clarifications.map((each) => stillHolds(each, crate.dir))] : [],
    ),
    {
      ...bans,
      deny: bans.deny.filter(concerns),
      skip: keysOf(bans.skip.filter(concerns)),
      skipTrees: bans.skipTrees.flatMap((tree) => {
        const covered = packagesUnder(workspace, tree);
        return packages.filter((pkg) => covered.has(pkg)).map(({ id }) => [tree.key, id]);
      }),
    },
    { ...sources, registry: keysOf(sources.registry), git: keysOf(sources.git) },
  ];
}

/** Edges between crates on disk are in the manifests, and there may be no lockfile yet to repeat them. */
function lockedState({ edges }: Closure): unknown {
  return edges.filter(({ to }) => !to.crate).map(({ from, to }) => [from.name, from.version, to.id, to.checksum]);
}

async function builtState(
  request: StageRequest,
  config: Config,
  locked: Closure,
  countsUnsafe: boolean,
): Promise<unknown> {
  const { isBuilt, featuresOf } = await selectionOf(request, locked);
  const { edges, packages } = lockedClosure(request, locked.crate, isBuilt);
  return [
    edges.map(({ from, to, dependency }) => [from.name, from.version, to.id, dependency?.keyPath]),
    countsUnsafe && packages.filter(({ member }) => !member).map(featuresOf),
    countsUnsafe && (await platformsOf(request.workspace, config.graph.targets)),
  ];
}

async function advisoryState(request: StageRequest, config: Config, locked: Closure): Promise<unknown> {
  const { workspace } = request;
  const policy = request.policyOf(locked.crate);
  const matches = matchAdvisories(policy, config, locked.packages, []);
  const ids = matches.map(({ advisory }) => advisory.id);
  const { scopes, leastSeverity, os, arch } = config.advisories;
  return [
    [scopes, leastSeverity, os, arch],
    databasesFor(policy, config, locked.packages).map(([database, covered]) =>
      advisoryFiles(
        database,
        covered.map(({ name }) => name),
      ),
    ),
    config.ignores.filter((ignore) => ids.includes(ignore.id ?? '') && !hasExpired(ignore)).map(({ key }) => key),
    matches.map((match) => functionUse(workspace, locked, match)),
    await warnsOfAge(request, config, locked),
  ];
}

/** A fault makes the stage incomplete, and that is never cached, so one fault need not differ from another. */
async function unlessFaulty(read: () => Promise<unknown>): Promise<unknown> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof UserError) return 'unreadable';
    throw error;
  }
}
