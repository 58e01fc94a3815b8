import type { Applied } from './calls';
import { alteredTaint, isData, type Taint } from './taint';
import type { Value } from './value';

const TAKES_URL = /^(get|post|put|delete|patch|head|request)$/;
const STARTS_WITH_HOST = /^\w+:\/\/[^/]*\{\}/;

/** The flows that choose the server to which an HTTP request goes. A request that is being built holds them. */
export function serverOf(call: Applied): readonly Taint[] {
  return choosersOf(call).map((taint) =>
    // A chain of requests, each to an address from the last, must not nest.
    taint.source.server ? alteredTaint(taint, { source: { ...taint.source, server: undefined } }) : taint,
  );
}

function choosersOf({ name, args, receiver }: Applied): readonly Taint[] {
  const url = TAKES_URL.test(name) ? args.at(-1) : undefined;
  return url ? hostOf(url) : (receiver?.taints.filter(isData) ?? []);
}

/** The flows that have a say in the host of a URL. */
export function hostOf(url: Value | undefined): readonly Taint[] {
  if (!url) return [];
  const isInHost = STARTS_WITH_HOST.test(url.text ?? '');
  return url.taints.filter((taint) => isData(taint) && (isInHost || taint.spliced !== 'inner'));
}
