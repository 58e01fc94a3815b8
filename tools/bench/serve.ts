import { randomBytes } from 'node:crypto';
import { createInterface } from 'node:readline';
import { signToken } from '@ultrarust/cache-server';
import { execa } from 'execa';

const SECRET = randomBytes(32).toString('hex');
const TOKEN_LIFE_MS = 24 * 3_600_000;

export const TOKEN = signToken({ access: 'trusted' }, Date.now() + TOKEN_LIFE_MS, SECRET);

/** Runs a server that prints its address, for as long as `use` takes. */
export async function withServer<Value>(
  [program = '', ...args]: string[],
  use: (url: string) => Promise<Value>,
): Promise<Value> {
  const server = execa(program, args, { env: { ULTRARUST_CACHE_SECRET: SECRET }, stderr: 'inherit', reject: false });
  try {
    const first = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
    if (first.done) throw new Error('The server ended before it listened.');
    server.stdout.resume();
    return await use(first.value.replace('Listening on ', ''));
  } finally {
    server.kill();
    await server;
  }
}
