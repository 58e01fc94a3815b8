import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { errorCodeOf, messageOf } from '@ultrarust/core';
import { Refusal } from '../refusal';
import { ByteReader } from './byte-reader';
import { createPathCheck } from './paths';
import { readMembers } from './tar';

/** Throws a `Refusal` unless the bytes are one whole tar.gz that stays inside the folder it is unpacked in. */
export async function checkArchive(
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  maxUnpackedSize: number,
): Promise<void> {
  let lastFour = Buffer.alloc(0);
  async function* watched(): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      lastFour = Buffer.concat([lastFour, chunk.subarray(-4)]).subarray(-4);
      yield chunk;
    }
  }

  const gunzip = createGunzip({ chunkSize: 64 * 1024 });
  // A fault in feeding reaches the reader as well, through the stream.
  const feeding = pipeline(watched(), gunzip).catch(() => {});
  const reader = new ByteReader(gunzip, maxUnpackedSize);
  try {
    const checkPaths = createPathCheck();
    for await (const member of readMembers(reader)) checkPaths(member);
  } catch (error) {
    if (!errorCodeOf(error).startsWith('Z_')) throw error;
    throw new Refusal('corrupt', `it is not a sound gzip file (${messageOf(error)})`);
  } finally {
    gunzip.destroy();
    await feeding;
  }

  // Node reads on into a second gzip stream, where Nx stops. A stream ends with its own length, which tells.
  if (lastFour.readUInt32LE() !== reader.position % 2 ** 32)
    throw new Refusal('corrupt', 'it has more after its gzip stream');
}
