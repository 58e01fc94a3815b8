import {
  type Crate,
  cratesOnDisk,
  type LockedPackage,
  type Lockfile,
  readLockfile,
  type Workspace,
} from '@ultrarust/cargo';
import type { Draft, Location, TraceStep } from '@ultrarust/core';
import { deniedBy, type Layer, type LayerSubject, layersOf, leftOutBy, placesFor, withReason } from './layer';
import { externalPlace, matchOf, segmentsOf, TAG } from './selectors';

export type Violation = Location & Pick<Draft, 'message' | 'fix' | 'subject' | 'trace'>;

/** A crate, and the way by which the checked one depends on it. */
interface Reached {
  name: string;
  onDisk: Crate | undefined;
  locked: LockedPackage[];
  /** Only the manifests on disk have places. */
  route: { from: string; to: string; location?: Location }[];
}

const lockfiles = new WeakMap<Workspace, Lockfile | undefined>();

/** The dependencies of a crate, at any depth, that its layers forbid. It reads manifests and the lockfile only. */
export function forbiddenCrates(subject: LayerSubject): Violation[] {
  const { workspace, crate } = subject;
  const places = placesFor(subject);
  const user = places.ofCrate(crate);
  return layersAround(subject).flatMap((layer) => {
    const lockfile = deniesOutsiders(layer, subject) ? lockfileOf(workspace) : undefined;
    const queue = reachedFrom(workspace, lockfile, { name: crate.name, onDisk: crate, locked: [], route: [] }, layer);
    const seen = new Set<string>();
    const violations: Violation[] = [];
    for (const reached of queue) {
      if (reached.onDisk === crate) continue;
      const used = reached.onDisk ? places.ofCrate(reached.onDisk) : externalPlace(reached.name);
      // To allow a crate from a registry is to allow what it is made of.
      const isChosenHere = reached.route.at(-1)?.location !== undefined;
      const rule = deniedBy(layer, user, used) ?? (isChosenHere ? leftOutBy(layer, user, used) : undefined);
      // `only` may let a crate pass on one route and forbid it on another.
      const versions = reached.onDisk ? [] : reached.locked.map(({ version }) => version);
      const id = [reached.name, ...versions, rule ? 'forbidden' : 'allowed'].join(' ');
      if (seen.has(id)) continue;
      seen.add(id);
      if (!rule) queue.push(...reachedFrom(workspace, lockfile, reached, layer));
      else if (!violations.some(({ subject: about }) => about === subjectOf(layer, reached)))
        violations.push(describe(crate, layer, reached, rule));
    }
    return violations;
  });
}

/** Whether a layer of the crate would look behind its dependencies from registries, if there were a lockfile. */
export function lacksLockfile(subject: LayerSubject): boolean {
  const { workspace, crate } = subject;
  return (
    crate.dependencies.length > 0 &&
    layersAround(subject).some((layer) => deniesOutsiders(layer, subject)) &&
    lockfileOf(workspace) === undefined
  );
}

/** The layers whose `from` is the whole crate. */
function layersAround(subject: LayerSubject): Layer[] {
  const place = placesFor(subject).ofCrate(subject.crate);
  return layersOf(subject.policyOf(subject.crate)).filter(({ from }) => matchOf(from, place));
}

function deniesOutsiders({ deny = [] }: Layer, { workspace }: LayerSubject): boolean {
  const isMember = (selector: string): boolean =>
    workspace.members.some(({ name }) => segmentsOf(name)[0] === segmentsOf(selector)[0]);
  return deny.some((selector) => !selector.startsWith(TAG) && segmentsOf(selector).length === 1 && !isMember(selector));
}

function reachedFrom(workspace: Workspace, lockfile: Lockfile | undefined, from: Reached, layer: Layer): Reached[] {
  const { name, onDisk: crate, route } = from;
  const own = crate
    ? (lockfile?.packages.filter((each) => each.name === name && each.source === undefined) ?? [])
    : from.locked;
  const locked = own.flatMap(({ id }) => lockfile?.graph.mapOutNeighbors(id, (_id, node) => node.package) ?? []);
  if (!crate)
    return locked.map((each) => ({
      name: each.name,
      onDisk: undefined,
      locked: [each],
      route: [...route, { from: name, to: each.name }],
    }));

  const onDisk = cratesOnDisk(workspace, crate);
  return crate.dependencies
    .filter(({ kind }) => kind === 'normal' || (route.length === 0 && (kind === 'build' || layer.tests)))
    .map((dependency) => ({
      name: dependency.package,
      onDisk: onDisk.get(dependency),
      locked: locked.filter((each) => each.name === dependency.package),
      route: [...route, { from: name, to: dependency.package, location: crate.manifest.locate(dependency.keyPath) }],
    }));
}

function describe(crate: Crate, layer: Layer, reached: Reached, rule: TraceStep): Violation {
  const { route, name } = reached;
  const [first, ...later] = route;
  const way = later.length > 0 ? `: ${[crate.name, ...route.map(({ to }) => to)].join(' → ')}` : '';
  const steps = later.flatMap(({ from, to, location }) =>
    location ? [{ ...location, message: `\`${from}\` depends on \`${to}\`` }] : [],
  );
  return {
    ...(first?.location ?? crate.manifest.locate([])),
    message: withReason(`\`${crate.name}\` may not depend on \`${name}\`${way}.`, layer),
    fix: `${later.length > 0 ? 'Cut one of these dependencies' : 'Remove the dependency'}, and have an outer layer pass in what is needed, as a value or a trait object.`,
    subject: subjectOf(layer, reached),
    trace: [...steps, rule],
  };
}

/** By the last edge, so that all crates which stand on one bad edge are listed as one finding. */
function subjectOf(layer: Layer, { route }: Reached): string {
  return `${layer.from} ${route.at(-1)?.from} ${route.at(-1)?.to}`;
}

function lockfileOf(workspace: Workspace): Lockfile | undefined {
  if (!lockfiles.has(workspace)) lockfiles.set(workspace, readLockfile(workspace.root));
  return lockfiles.get(workspace);
}
