import { groupBy } from '@ultrarust/core';
import type { Hit } from '../flow/flow';
import { alteredTaint, outlastsItsFunction, type Taint, union, withStep } from '../flow/taint';
import { altered } from '../flow/value';
import { leaving } from './boundary';

/**
 * A library often decodes a header in one public function and uses it in another, and only its users
 * call both. So a parameter's field may hold what the crate stores in that field anywhere.
 */
export function withStoredFields(hits: readonly Hit[]): Hit[] {
  const stores = groupBy(
    hits.filter(({ kind }) => kind === 'stored'),
    ({ other }) => other?.type.own?.node,
  );
  const storedIn = (read: Taint): Taint[] =>
    (stores.get(read.part?.of) ?? [])
      .filter(({ name }) => name === read.part?.path.at(-1))
      .flatMap(({ value, mounted: { file }, at, name }) =>
        value.taints.filter(outlastsItsFunction).map((taint) =>
          alteredTaint(withStep(leaving(taint, file), { at, file, message: `It is kept in the field \`${name}\`.` }), {
            cleared: taint.cleared | read.cleared,
            site: read.site,
            doubted: true,
          }),
        ),
      );
  return hits.map((hit) => {
    if (hit.kind !== 'allocation' && hit.kind !== 'path-join') return hit;
    return {
      ...hit,
      value: altered(hit.value, { taints: union(hit.value.taints, hit.value.taints.flatMap(storedIn)) }),
    };
  });
}
