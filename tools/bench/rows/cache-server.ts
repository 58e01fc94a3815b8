import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { Agent, type IncomingMessage, request } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGzip } from 'node:zlib';
import { member, tar, tarGz } from '../../../libs/cache-server/src/archive/archive.support';
import { type Row, ULTRARUST } from '../bench';
import { TOKEN, withServer } from '../serve';

const MB = 2 ** 20;
const [ENTRIES, ENTRY_SIZE, CONNECTIONS, READ_SECONDS] = [1000, 20 * 1024, 16, 5];
const UPLOADS_IN_MB = [100, 500];

/** Serves one entry from memory and throws uploads away: the most that Node's HTTP server can do here. */
const BARE_SERVER = `
  const entry = Buffer.alloc(${ENTRY_SIZE});
  const server = require('node:http').createServer((request, response) => {
    const body = request.url === '/metrics' ? 'process_resident_memory_bytes ' + process.memoryUsage.rss() : entry;
    request.resume().on('end', () => response.end(body));
  });
  server.listen(0, '127.0.0.1', () => console.log('Listening on http://127.0.0.1:' + server.address().port));`;

const headers = { authorization: `Bearer ${TOKEN}` };
const agent = new Agent({ keepAlive: true });
const run = Date.now();

/** The flags replace `--dir`, to try another store. */
export const cacheServer: Row = async ({ scratch, flags }) => {
  const store = flags.length > 0 ? flags : ['--dir', join(scratch, 'store')];
  const ours = await withServer([...ULTRARUST, 'cache', 'serve', '--port', '0', ...store], measure);
  const bare = await withServer([process.execPath, '-e', BARE_SERVER], measure);
  const line = (name = '', ...cells: unknown[]): string =>
    name.padEnd(40) + cells.map((cell) => String(cell).padStart(12)).join('');
  return [line('', 'ultrarust', 'bare Node'), ...Object.keys(ours).map((name) => line(name, ours[name], bare[name]))];
};

async function measure(url: string): Promise<Record<string, number>> {
  const figures = await measureReads(url);
  figures['memory before the uploads, MB'] = await residentMb(url);
  for (const size of UPLOADS_IN_MB) Object.assign(figures, await measureUpload(url, size));
  return figures;
}

async function measureReads(url: string): Promise<Record<string, number>> {
  const entryUrl = (index: number): string => `${url}/v1/cache/${run}-${index % ENTRIES}`;
  for (let index = 0; index < ENTRIES; index++)
    await transfer('PUT', entryUrl(index), Readable.from([tarGz(member('out', { content: randomBytes(ENTRY_SIZE) }))]));

  const latencies: number[] = [];
  const start = performance.now();
  let next = 0;
  async function reader(): Promise<void> {
    for (let now = performance.now(); now - start < READ_SECONDS * 1000; now = performance.now()) {
      if ((await transfer('GET', entryUrl(next++))) < ENTRY_SIZE) throw new Error('An entry came back short.');
      latencies.push(performance.now() - now);
    }
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, reader));
  const seconds = (performance.now() - start) / 1000;
  latencies.sort((a, b) => a - b);
  return {
    'reads of 20 KB a second': Math.round(latencies.length / seconds),
    '99th percentile of a read, ms': Number(latencies[Math.floor(latencies.length * 0.99)]?.toFixed(1)),
  };
}

async function measureUpload(url: string, sizeInMb: number): Promise<Record<string, number>> {
  const block = randomBytes(MB);
  const parts = [member('out', { size: sizeInMb * MB }), ...Array<Buffer>(sizeInMb).fill(block), tar()];
  const start = performance.now();
  let seconds: number | undefined;
  const upload = transfer(
    'PUT',
    `${url}/v1/cache/${run}-${sizeInMb}mb`,
    Readable.from(parts).pipe(createGzip({ level: 0 })),
  );
  const timed = upload.finally(() => {
    seconds = (performance.now() - start) / 1000;
  });
  let peak = 0;
  while (seconds === undefined) {
    peak = Math.max(peak, await residentMb(url));
    await Promise.race([timed, sleep(25)]);
  }
  await timed;
  return {
    [`peak memory in a ${sizeInMb} MB upload, MB`]: peak,
    [`time of a ${sizeInMb} MB upload, s`]: Number(seconds.toFixed(1)),
  };
}

async function residentMb(url: string): Promise<number> {
  const metrics = await text(await send('GET', `${url}/metrics`));
  return Math.round(Number(/^process_resident_memory_bytes (\d+)/m.exec(metrics)?.[1]) / MB);
}

/** Gives the size of the answer. */
async function transfer(method: string, url: string, body?: Readable): Promise<number> {
  let size = 0;
  for await (const chunk of await send(method, url, body)) size += chunk.length;
  return size;
}

async function send(method: string, url: string, body?: Readable): Promise<IncomingMessage> {
  const outgoing = request(url, { method, headers, agent });
  const [[response]] = await Promise.all([
    once(outgoing, 'response'),
    body ? pipeline(body, outgoing) : outgoing.end(),
  ]);
  if (response.statusCode !== 200) throw new Error(`${method} ${url}: ${response.statusCode} ${await text(response)}`);
  return response;
}
