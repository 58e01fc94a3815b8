import { atMost, confidenceOf, dataFrom, surest } from '../confidence';
import type { Hit } from '../flow/flow';
import { Hazard } from '../flow/hazard';
import { threatens } from '../flow/taint';
import { type Report, reportOf, type SecurityRule, securityMeta } from '../rule';

export const insecureDeserialization: SecurityRule = {
  meta: securityMeta({
    name: 'insecure_deserialization',
    severity: 'medium',
    cwe: 502,
    summary: 'Input is deserialized with no limit on its size or depth.',
    docs: {
      why: "One large or deeply nested message can use up the process's memory or stack.",
      instead: "Limit the input before it is parsed, and keep the parser's recursion limit.",
      bad: `
        use std::net::TcpStream;

        pub fn receive(peer: TcpStream) -> serde_json::Result<Vec<String>> {
            serde_json::from_reader(peer)
        }`,
      good: `
        use std::{io::Read, net::TcpStream};

        pub fn receive(peer: TcpStream) -> serde_json::Result<Vec<String>> {
            serde_json::from_reader(peer.take(65_536))
        }`,
    },
  }),
  check: (crate) => [
    ...crate.hits('deserialize-stream', 'deserialize').flatMap(judgeInput),
    ...crate.hits('recursion-limit').map(judgeRecursionLimit),
  ],
};

function judgeInput(hit: Hit): Report[] {
  const found = surest(hit.value.taints, (taint) =>
    threatens(taint, Hazard.length) ? confidenceOf(taint) : undefined,
  );
  if (!found) return [];
  const isReader = hit.kind === 'deserialize-stream';
  // Bytes that are read through `Read` are in memory all the same.
  const isStream = isReader && hit.value.type.name !== 'List' && hit.value.type.name !== 'Text';
  return [
    reportOf(hit, found.taint, {
      confidence: isStream ? found.confidence : atMost('medium', found.confidence),
      severity: isReader ? 'high' : 'medium',
      message: `${dataFrom(found.taint)} is deserialized by \`${hit.name}\` with no limit on its size, so it can use up memory.`,
      arrival: 'It is deserialized.',
      fix: isStream
        ? 'Read through `Read::take(limit)`. With bincode, also set `with_limit`, since a length in the input sizes an allocation.'
        : "Check the input's length against a limit first, or limit it where it is read.",
    }),
  ];
}

function judgeRecursionLimit({ mounted, node, at }: Hit): Report {
  return {
    mounted,
    node,
    at,
    cwe: 674,
    confidence: 'medium',
    message: 'The recursion limit is turned off, so deeply nested input can overflow the stack.',
    fix: 'Keep the limit. If the input must nest deeper, deserialize through `serde_stacker`, and take care when dropping the result.',
  };
}
