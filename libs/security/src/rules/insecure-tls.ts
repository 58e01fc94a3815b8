import { type MountedFile, type Node, segmentsOf, walk } from '@ultrarust/syntax';
import type { Hit } from '../flow/flow';
import { type Report, type SecurityRule, securityMeta } from '../rule';

const FIX =
  "Keep verification on. To trust a private or self-signed certificate, add it to the client's root certificates.";
const NAMES_THE_CHOICE = /insecure|danger|verif|invalid_?(cert|host)|self_?signed/i;
const CONSEQUENCE = 'anyone on the network can pose as the server.';

export const insecureTls: SecurityRule = {
  meta: securityMeta({
    name: 'insecure_tls',
    severity: 'critical',
    cwe: 295,
    summary: "A TLS client does not verify the server's certificate.",
    docs: {
      why: 'Anyone on the network path can pose as the server, and then read or change the traffic.',
      instead: 'Keep verification on. For a private authority, add its certificate as a root.',
      bad: `
        pub fn client() -> reqwest::Result<reqwest::Client> {
            reqwest::Client::builder().danger_accept_invalid_certs(true).build()
        }`,
      good: `
        pub fn client(root: reqwest::Certificate) -> reqwest::Result<reqwest::Client> {
            reqwest::Client::builder().add_root_certificate(root).build()
        }`,
    },
  }),
  check: (crate) => [
    ...crate.hits('tls-off-if-true', 'tls-off-if-false').flatMap(judgeFlag),
    ...crate.hits('tls-mode', 'tls-possible-mode', 'tls-callback').flatMap(judgeOpenssl),
    ...crate.files.flatMap(acceptingVerifiers),
  ],
};

function judgeFlag({ kind, mounted, node, at, name, value: { symbol } }: Hit): Report[] {
  const [off, on] = kind === 'tls-off-if-true' ? ['true', 'false'] : ['false', 'true'];
  if (symbol === on) return [];
  const isAlways = symbol === off && !isOptedInto(node);
  const message =
    symbol === off
      ? `\`${name}(${off})\` turns off verification, so ${CONSEQUENCE}`
      : `\`${name}\` is given a flag that can turn off verification. Then ${CONSEQUENCE}`;
  return [{ mounted, node, at, confidence: isAlways ? 'high' : 'medium', message, fix: FIX }];
}

/** `if insecure { …(true) }` is a flag in a variable, spelled as a branch. */
function isOptedInto(call: Node): boolean {
  for (let node = call; node.parent && node.kind !== 'function_item'; node = node.parent) {
    const { parent, field } = node;
    const isBranch =
      field === 'consequence' || field === 'alternative' || (field === 'value' && parent.kind === 'match_arm');
    if (isBranch && NAMES_THE_CHOICE.test((parent.child('condition') ?? parent.child('pattern'))?.text ?? ''))
      return true;
  }
  return false;
}

function judgeOpenssl({ kind, mounted, node, at, value: { symbol = '' } }: Hit): Report[] {
  if (kind === 'tls-callback') {
    const message = `The verify callback accepts every certificate, so ${CONSEQUENCE}`;
    const confidence = isOptedInto(node) ? 'medium' : 'high';
    return symbol === 'true' ? [{ mounted, node, at, confidence, message, fix: FIX }] : [];
  }
  if (!/^(openssl|boring)::.*(SslVerifyMode::|SSL_VERIFY_)NONE$/.test(symbol)) return [];
  // On a server this mode is the default, and only means that clients need no certificate.
  const isClient = kind === 'tls-mode';
  const message = `Verify mode \`NONE\` turns off verification, so ${isClient ? '' : 'if this is a client, '}${CONSEQUENCE}`;
  return [
    {
      mounted,
      node,
      at,
      confidence: isClient && !isOptedInto(node) ? 'high' : 'medium',
      message,
      fix: `Use \`SslVerifyMode::PEER\`. ${FIX}`,
    },
  ];
}

/** The rustls verifiers that have no way to refuse a certificate. */
function acceptingVerifiers(mounted: MountedFile): Report[] {
  const reports: Report[] = [];
  if (!mounted.file.text.includes('verify_server_cert')) return reports;
  walk(mounted.file.tree.root, (node) => {
    if (node.kind !== 'function_item' || node.child('name')?.text !== 'verify_server_cert') return;
    const trait = node.parent?.parent?.child('trait');
    if (!trait || !isVerifierTrait(trait, mounted)) return;
    const acceptance = unconditionalAcceptance(node.child('body'));
    const message = `This verifier accepts every certificate, so ${CONSEQUENCE}`;
    const fix =
      "Use rustls's `WebPkiServerVerifier` with the roots that you trust, or compare the certificate with a pinned one.";
    if (acceptance) reports.push({ mounted, node: acceptance, at: acceptance, confidence: 'high', message, fix });
  });
  return reports;
}

function isVerifierTrait(trait: Node, mounted: MountedFile): boolean {
  return mounted.resolve(trait).some((found) => 'path' in found && /(^|::)ServerCertVerifier$/.test(found.path));
}

/** The `Ok(…)` of a body in which every way out is one. */
function unconditionalAcceptance(body: Node | undefined): Node | undefined {
  if (!body) return undefined;
  const results = [body];
  let mayFail = false;
  walk(body, (node) => {
    if (node.kind === 'return_expression') results.push(...node.children);
    const macro = node.child('macro')?.text ?? '';
    mayFail ||= node.kind === 'try_expression' || /(assert|assert_eq|panic|bail|ensure)$/.test(macro);
  });
  const leaves: Node[] = [];
  for (let node = results.pop(); node; node = results.pop()) {
    const inner = resultsWithin(node);
    if (inner) results.push(...inner);
    else leaves.push(node);
  }
  const isAcceptance = (leaf: Node): boolean => segmentsOf(leaf.child('function'))?.at(-1) === 'Ok';
  return !mayFail && leaves.every(isAcceptance) ? leaves.at(-1) : undefined;
}

function resultsWithin(node: Node): readonly Node[] | undefined {
  switch (node.kind) {
    case 'block':
    case 'else_clause':
    case 'expression_statement':
    case 'match_arm':
      return node.children.slice(-1);
    case 'if_expression':
    case 'match_expression':
      return node.children.slice(1);
    case 'match_block':
      return node.children;
    case 'return_expression':
      return [];
    default:
      return undefined;
  }
}
