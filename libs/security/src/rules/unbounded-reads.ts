import type { Confidence } from '@ultrarust/core';
import { atMost, confidenceOf, dataFrom, surest } from '../confidence';
import type { Hit } from '../flow/flow';
import { Hazard } from '../flow/hazard';
import { isMethodOfRead } from '../flow/sinks';
import { isUntrusted, type Taint, threatens } from '../flow/taint';
import { type Report, reportOf, type SecurityRule, securityMeta } from '../rule';
import { isFromAnyServer } from './response-reads';

export const unboundedReads: SecurityRule = {
  meta: securityMeta({
    name: 'unbounded_reads',
    severity: 'high',
    cwe: 770,
    summary: 'Input is buffered, or sizes an allocation, with no limit.',
    docs: {
      why: 'The sender decides how much memory the process takes.',
      instead: 'Read through `take`, and check a decoded length before allocating for it.',
      bad: `
        use std::{io::Read, net::TcpStream};

        pub fn receive(mut peer: TcpStream, body: &mut Vec<u8>) -> std::io::Result<usize> {
            peer.read_to_end(body)
        }`,
      good: `
        use std::{io::Read, net::TcpStream};

        pub fn receive(peer: TcpStream, body: &mut Vec<u8>) -> std::io::Result<usize> {
            peer.take(65_536).read_to_end(body)
        }`,
    },
  }),
  check: (crate) => [
    ...crate.hits('read-all', 'read-piece').flatMap(judgeRead),
    ...crate.hits('read-chunk').filter(isInUnmeteredLoop).flatMap(judgeRead),
    ...crate.hits('allocation').flatMap(judgeAllocation),
  ],
};

/** A loop that counts or compares anything is taken to stop at a limit. */
function isInUnmeteredLoop({ node }: Hit): boolean {
  const loop = node.enclosing('while_expression') ?? node.enclosing('loop_expression');
  return loop !== undefined && !/\.len\(\)|\s[<>]=?\s/.test(loop.text);
}

function judgeRead(hit: Hit): Report[] {
  const isInMemory =
    hit.node.child('function')?.kind === 'field_expression' && /^(List|Text)$/.test(hit.value.type.name);
  if (isInMemory || isForwarded(hit)) return [];
  const found = surest(hit.value.taints, (taint) =>
    threatens(taint, Hazard.length) ? confidenceOfRead(hit, taint) : undefined,
  );
  if (!found) return [];
  return [
    reportOf(hit, found.taint, {
      confidence: found.confidence,
      message: `\`${hit.name}\` buffers ${found.taint.source.kind === 'unknown' ? 'its input' : `data from ${found.taint.source.what}`} with no limit, so a large input can use up memory.`,
      arrival: 'It is read into memory.',
      fix: fixFor(hit),
    }),
  ];
}

/** A wrapper's `Read::read_to_end` must read to the end. The limit is for its caller to set, where it is looked for. */
function isForwarded({ node, name }: Hit): boolean {
  const method = node.enclosing('function_item');
  return method?.child('name')?.text === name && isMethodOfRead(method);
}

function confidenceOfRead(hit: Hit, taint: Taint): Confidence | undefined {
  const { kind } = hit;
  // A line, or an API's JSON answer, has no limit either, but nearly all code reads them so.
  if (kind === 'read-piece') return isUntrusted(taint) ? 'medium' : undefined;
  if (taint.source.server && !isFromAnyServer(hit, taint)) return atMost('medium', confidenceOf(taint));
  return taint.source.isFixedFile ? 'low' : confidenceOf(taint);
}

function fixFor({ value, name }: Hit): string {
  if (value.type.name === 'Chunk') return 'Add up the lengths of the chunks, and stop at a limit.';
  if (value.type.name === 'Response') return 'Read the body in chunks, or through `take(limit)`, and stop at a limit.';
  if (name === 'collect' || value.type.name === 'Body')
    return 'Wrap the body in `http_body_util::Limited`, or give the call a real limit where it takes one.';
  if (value.type.name === 'Text' || value.type.name === 'List')
    return 'Open the file and read it through `Read::take(limit)`.';
  return 'Read through `take(limit)`, and treat reaching the limit as an error.';
}

function judgeAllocation(hit: Hit): Report[] {
  const isChosen = (taint: Taint): boolean =>
    (taint.decoded || isUntrusted(taint)) && threatens(taint, Hazard.magnitude);
  const found = surest(hit.value.taints, (taint) => (isChosen(taint) ? confidenceOf(taint) : undefined));
  if (!found) return [];
  return [
    reportOf(hit, found.taint, {
      confidence: found.confidence,
      message: `${dataFrom(found.taint)} sets how much \`${hit.name}\` allocates, so a few bytes can ask for gigabytes.`,
      cwe: 789,
      arrival: 'It sizes an allocation.',
      fix: 'Reject a length above a limit before allocating, or cap the capacity with `.min(limit)` and let the buffer grow as data arrives.',
    }),
  ];
}
