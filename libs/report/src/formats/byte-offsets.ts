import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { getOrSet } from '@ultrarust/core';

const BYTE_ORDER_MARK = Buffer.from('\ufeff');

interface IndexedFile {
  bytes: Buffer;
  lineStarts: number[];
}

/** Gives a place's offset in the file as it is on disk, as rustc counts it: with any byte-order mark and CRs. */
export function byteOffsets(root: string): (file: string, line: number, col: number) => number {
  const files = new Map<string, IndexedFile>();
  return (file, line, col) => {
    const indexed = getOrSet(files, file, () => indexFile(resolve(root, file)));
    const { bytes, lineStarts } = indexed;
    const start = lineStarts[line - 1] ?? bytes.length;
    const characters = [...bytes.toString('utf8', start, lineStarts[line])];
    return start + Buffer.byteLength(characters.slice(0, col - 1).join(''));
  };
}

function indexFile(path: string): IndexedFile {
  const bytes = bytesOf(path);
  const lineStarts = [bytes.subarray(0, BYTE_ORDER_MARK.length).equals(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0];
  for (let at = bytes.indexOf('\n'); at !== -1; at = bytes.indexOf('\n', at + 1)) lineStarts.push(at + 1);
  return { bytes, lineStarts };
}

function bytesOf(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch {
    // A finding can be about a file that cannot be read. Its line and column still place it.
    return Buffer.alloc(0);
  }
}
