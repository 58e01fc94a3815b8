import { groupBy } from '@ultrarust/core';
import { type Unit, visibilityOf } from '../read/units';
import { bannerIn } from './words';

/** Units that are not parted. The first one names it. */
export interface Cluster {
  units: [Unit, ...Unit[]];
  name: string;
  /** Whether it stays where it is. */
  stays: boolean;
  /** The title of the banner comment that it stands under. */
  section?: string;
}

export function linesOf(clusters: { units: Unit[] }[]): number {
  return clusters.reduce((sum, { units }) => units.reduce((lines, unit) => lines + unit.lines, sum), 0);
}

export function clustersBy(units: Unit[], keyOf: (unit: Unit) => unknown): Cluster[] {
  const sections = new Map<Unit, string | undefined>();
  let section: string | undefined;
  for (const unit of units) {
    section = bannerIn(unit.lead) ?? (unit.lead.includes('endregion') ? undefined : section);
    sections.set(unit, section);
  }
  return [...groupBy(units, keyOf).values()].map((same) => {
    const head = same.find(({ declares }) => declares.length > 0) ?? same[0];
    const others = same.filter((unit) => unit !== head);
    return { units: [head, ...others], name: head.name, stays: false, section: sections.get(head) };
  });
}

/** Which clusters use each one. Among methods, that is the call graph. */
export function usersOf(clusters: Cluster[]): Map<Cluster, Set<Cluster>> {
  const providers = new Map<string, Cluster>();
  for (const cluster of clusters)
    for (const { declares, within, name } of cluster.units)
      for (const key of within ? [`.${name}`] : declares) providers.set(key, cluster);
  const users = new Map(clusters.map((cluster) => [cluster, new Set<Cluster>()]));
  for (const cluster of clusters)
    for (const { kind, name } of cluster.units.flatMap(({ mentions }) => mentions)) {
      const provider = kind === 'field' ? undefined : providers.get(kind === 'method' ? `.${name}` : name);
      if (provider && provider !== cluster) users.get(provider)?.add(cluster);
    }
  return users;
}

export function isHelper({ units: [head], stays }: Cluster): boolean {
  return !stays && !head.isTest && visibilityOf(head.node) === '';
}

/** Joins each private helper to its only user, as far as `most` lines allow. */
export function absorbHelpers(clusters: Cluster[], most: number): Cluster[] {
  const users = usersOf(clusters);
  for (;;) {
    const joins = [...users].flatMap(([helper, [user, ...others]]) => {
      if (!user || others.length > 0 || user.stays || !isHelper(helper)) return [];
      const lines = linesOf([helper, user]);
      return lines <= most && helper.section === user.section ? [{ helper, user, lines: linesOf([helper]) }] : [];
    });
    const [smallest] = joins.sort((a, b) => a.lines - b.lines);
    if (!smallest) return [...users.keys()];
    const { helper, user } = smallest;
    user.units.push(...helper.units);
    users.delete(helper);
    for (const [used, set] of users) if (set.delete(helper) && used !== user) set.add(user);
  }
}
