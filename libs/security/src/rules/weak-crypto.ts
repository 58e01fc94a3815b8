import type { Hit } from '../flow/flow';
import type { Taint } from '../flow/taint';
import { placeKey, type Report, reportOf, type SecurityRule, securityMeta } from '../rule';
import { secrecyOf, secrecyOfResult } from '../tables/secret-names';
import { mayBeText } from '../types/type';

const HASH_FIX =
  'Use SHA-256 or BLAKE3. For a password use Argon2, scrypt or bcrypt, and for a signature HMAC-SHA-256.';
const CIPHER_FIX =
  'Use an authenticated cipher, such as AES-GCM or ChaCha20-Poly1305, with a fresh nonce for each message.';

export const weakCrypto: SecurityRule = {
  meta: securityMeta({
    name: 'weak_crypto',
    severity: 'high',
    cwe: 327,
    summary: 'A broken hash, cipher or cipher mode is used.',
    docs: {
      why: 'Collisions for MD5 and SHA-1 can be made to order, the old ciphers can be broken, and ECB shows patterns in the data.',
      instead: 'Use SHA-256 or better for digests, Argon2 for passwords, and AES-GCM or ChaCha20-Poly1305 to encrypt.',
      bad: `
        use md5::{Digest, Md5};

        pub fn stored_form(token: &str) -> Vec<u8> {
            Md5::digest(token).to_vec()
        }`,
      good: `
        use sha2::{Digest, Sha256};

        pub fn stored_form(token: &str) -> Vec<u8> {
            Sha256::digest(token).to_vec()
        }`,
    },
  }),
  check(crate) {
    // Each use of a hash is reported once: where it first meets a secret, or else where it is named.
    const reported = new Set<string>();
    const keyOf = (hit: Hit, taint: Taint): string => placeKey(hit, taint, taint.source.at);
    const onSecrets = crate.hits('hash-input', 'named', 'returned').flatMap((hit) => {
      const hash = hit.value.taints.find(
        (taint) => taint.source.kind === 'weak-hash' && !reported.has(keyOf(hit, taint)),
      );
      const report = hash && !hash.doubted && !isWebSocketHandshake(hit) ? judgeUse(hit, hash) : undefined;
      if (hash && report) reported.add(keyOf(hit, hash));
      return report ?? [];
    });
    const others = crate
      .hits('algorithm')
      .filter((hit) => !hit.value.taints.some((taint) => reported.has(keyOf(hit, taint))));
    return [...onSecrets, ...others.flatMap(judgeAlgorithm)];
  },
};

/** RFC 6455 prescribes SHA-1 of a public key and this constant. The digest guards nothing. */
function isWebSocketHandshake({ node }: Hit): boolean {
  return node.enclosing('function_item')?.text.includes('258EAFA5-E914-47DA-95CA-C5AB0DC85B11') === true;
}

function judgeUse(hit: Hit, hash: Taint): Report | undefined {
  const algorithm = hash.source.what;
  const details = { confidence: 'high', cwe: 328, fix: HASH_FIX } as const;
  if (hit.kind === 'hash-input') {
    const secret = hit.value.taints.find(({ source }) => source.kind === 'secret' && isSecret(source.what));
    const message = `\`${secret?.source.what}\` is hashed with ${algorithm}, which is too weak to protect a secret.`;
    return secret && reportOf(hit, secret, { ...details, message, arrival: `It is hashed with ${algorithm}.` });
  }
  const isSigning = hit.kind === 'returned' && /^sign(_|$)/.test(hit.name);
  if (!mayBeText(hit.value.type) || !(isSigning || isSecret(hit.name))) return undefined;
  const message = `\`${hit.name}\` is made with ${algorithm}, which is too weak for a password, token or signature.`;
  return reportOf(hit, hash, { ...details, message, arrival: 'The digest is used as a secret.' });
}

function isSecret(name: string): boolean {
  const secrecy = secrecyOf(name) ?? secrecyOfResult(name);
  return secrecy === 'credential' || secrecy === 'ambiguous';
}

function judgeAlgorithm({ mounted, node, at, value }: Hit): Report[] {
  return value.taints.map(({ source: { kind, what } }): Report => {
    if (kind === 'weak-hash') {
      const message = `${what} is broken: two inputs with one digest can be made. That matters wherever the digest is trusted.`;
      return { mounted, node, at, confidence: 'low', cwe: 328, message, fix: HASH_FIX };
    }
    const flaw =
      what === 'ECB mode'
        ? 'encrypts equal blocks alike, so patterns in the data show'
        : 'is obsolete, and practical attacks on it are known';
    return { mounted, node, at, confidence: 'high', message: `${what} ${flaw}.`, fix: CIPHER_FIX };
  });
}
