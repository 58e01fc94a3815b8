import { setImmediate } from 'node:timers/promises';
import { workerData } from 'node:worker_threads';
import { parseAndKeep } from './parse-cache';
import { STATE, type WorkerData, type WorkerResult } from './parse-pool';

const { jobs, depth, states, port }: WorkerData = workerData;

for (const [index, { text, cachePath }] of jobs.entries()) {
  if (Atomics.compareExchange(states, index, STATE.waiting, STATE.taken) !== STATE.waiting) continue;
  try {
    const result: WorkerResult = { index, encoded: new Uint8Array(parseAndKeep(text, depth, cachePath).encoded) };
    port.postMessage(result, [result.encoded.buffer as ArrayBuffer]);
  } finally {
    Atomics.store(states, index, STATE.ended);
    Atomics.notify(states, index);
  }
  // The parser's native trees are freed only between turns.
  await setImmediate();
}
