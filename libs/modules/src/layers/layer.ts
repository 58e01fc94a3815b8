import type { Crate, Workspace } from '@ultrarust/cargo';
import type { Location, TraceStep } from '@ultrarust/core';
import type { Policy, Settings } from '@ultrarust/policy';
import { matchOf, type Place, Places, reachesInto, startsWith } from './selectors';

/** One `[[modules.layers]]`. */
export type Layer = Settings['modules']['layers'][number] & {
  /** Where one of its keys is written. */
  locate(...keyPath: (string | number)[]): Location;
};

/** What layers need to know of a crate. It holds no source. */
export interface LayerSubject {
  workspace: Workspace;
  crate: Crate;
  policyOf: (crate?: Crate) => Policy;
}

export function layersOf({ settings, origins }: Policy): Layer[] {
  return settings.modules.layers.flatMap((layer, index) => {
    const origin = origins.get('modules.layers')?.[index];
    if (!origin || !('file' in origin)) return [];
    return [{ ...layer, locate: (...keyPath) => origin.file.locate([...origin.keyPath, ...keyPath]) }];
  });
}

export function placesFor({ workspace, crate, policyOf }: LayerSubject): Places {
  const members = new Set(workspace.members);
  return new Places(crate, (each) => (members.has(each) ? policyOf(each).settings.tags : []));
}

/** The line of `layer` that denies `used` to `user`. Code is never denied the crate or module that it is in. */
export function deniedBy(layer: Layer, user: Place, used: Place): TraceStep | undefined {
  const index = (layer.deny ?? []).findIndex((selector) => {
    const match = matchOf(selector, used);
    return match && !startsWith(user.path, match);
  });
  if (index === -1) return undefined;
  return { ...layer.locate('deny', index), message: `\`${layer.from}\` is denied \`${layer.deny?.[index]}\`` };
}

/** The line of `layer` whose `only` leaves out `used`. It need not list `std`, nor what `from` itself names. */
export function leftOutBy(layer: Layer, user: Place, used: Place): TraceStep | undefined {
  const home = matchOf(layer.from, user);
  if (!layer.only || !home || used.path[0] === 'std') return undefined;
  // A module on the way to what is allowed, as in `use super::*`, gives nothing by itself.
  if (startsWith(used.path, home) || startsWith(home, used.path)) return undefined;
  if (layer.only.some((selector) => reachesInto(selector, used))) return undefined;
  const allowed = layer.only.map((selector) => `\`${selector}\``).join(', ') || 'itself';
  return { ...layer.locate('only'), message: `\`${layer.from}\` may use only ${allowed}` };
}

export function withReason(sentence: string, { reason }: Layer): string {
  return reason === undefined ? sentence : `${sentence} ${reason}`;
}

/** The text of each file that has one of the policies' layers. Findings about a layer show its lines. */
export function layerSources(policies: Policy[]): string[] {
  const origins = policies.flatMap(({ origins }) => origins.get('modules.layers') ?? []);
  return [...new Set(origins.flatMap((origin) => ('file' in origin ? [origin.file.text] : [])))];
}
