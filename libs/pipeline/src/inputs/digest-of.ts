import { sha256 } from '@ultrarust/core';

export function digestOf(value: unknown): string {
  try {
    return sha256(JSON.stringify(value));
  } catch {
    // Only a very large number in a manifest needs the replacer, which takes several times as long.
    return sha256(JSON.stringify(value, (_key, inner) => (typeof inner === 'bigint' ? String(inner) : inner)));
  }
}
