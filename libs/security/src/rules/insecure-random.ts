import type { Confidence } from '@ultrarust/core';
import { surest } from '../confidence';
import type { Hit } from '../flow/flow';
import { needsSecrecy } from '../flow/secrecy';
import { isRandom, type Taint } from '../flow/taint';
import { placeKey, type Report, reportOf, type SecurityRule, securityMeta } from '../rule';
import { isNumber } from '../types/type';

export const insecureRandom: SecurityRule = {
  meta: securityMeta({
    name: 'insecure_random',
    severity: 'high',
    cwe: 338,
    summary: "A token, key or other secret does not come from the system's generator.",
    docs: {
      why: "A fast generator's next output follows from a few earlier ones, or from a guess at its seed.",
      instead: 'Use `getrandom` or `OsRng`.',
      bad: `
        pub fn session_token() -> u64 {
            fastrand::u64(..)
        }`,
      good: `
        pub fn session_token() -> Result<u64, getrandom::Error> {
            getrandom::u64()
        }`,
    },
  }),
  check(crate) {
    const uses = crate.hits('named', 'key', 'returned').filter(needsSecrecy);
    // One draw may get several secret names on its way. The first is reported.
    const reported = new Set<string>();
    return uses
      .sort((a, b) => a.distance - b.distance || a.node.end - b.node.end)
      .flatMap((hit) => {
        const fresh = hit.value.taints.filter(
          (taint) => isRandom(taint) && !reported.has(placeKey(hit, taint, taint.site ?? taint.source.at)),
        );
        const found = surest(fresh, (taint) => confidenceAt(hit, taint));
        for (const taint of fresh)
          reported.add(
            placeKey(hit, taint, taint.site ?? (hit.value.type.name === 'Rng' ? hit.node : taint.source.at)),
          );
        return found ? report(hit, found.taint, found.confidence) : [];
      });
  },
};

function confidenceAt({ name, value }: Hit, taint: Taint): Confidence {
  if (taint.source.kind === 'library-random') return 'low';
  // A number that is called just `key` is most often a map's.
  return taint.doubted || (name === 'key' && isNumber(value.type)) ? 'medium' : 'high';
}

function report(hit: Hit, taint: Taint, confidence: Confidence): Report {
  const target =
    hit.kind === 'key'
      ? 'A key, nonce or salt'
      : hit.kind === 'returned'
        ? `The result of \`${hit.name}\``
        : `\`${hit.name}\``;
  const verdict =
    taint.source.kind === 'library-random'
      ? ". That is cryptographic, but policy prefers the operating system's generator for secrets."
      : ', so it can be predicted.';
  return reportOf(hit, taint, {
    confidence,
    message: `${target} comes from ${taint.source.what}${verdict}`,
    arrival: 'It is used as a secret.',
    fix: "Draw it from the operating system: `getrandom::fill`, or `rand`'s `OsRng` (`SysRng` from rand 0.10).",
  });
}
