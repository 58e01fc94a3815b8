import { availableParallelism } from 'node:os';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { IS_BUNDLED, UserError } from '@ultrarust/core';
import type { Encoded } from './encoding';
import type { Depth } from './parse-cache';

export interface ParseJob {
  text: string;
  cachePath: string | undefined;
}

export interface WorkerData {
  jobs: ParseJob[];
  depth: Depth;
  /** One `STATE` per job, shared by all threads. */
  states: Int32Array;
  port: MessagePort;
}

export interface WorkerResult {
  index: number;
  encoded: Encoded;
}

export const STATE = { waiting: 0, taken: 1, ended: 2 } as const;
/** Starting a thread takes about as long as parsing this many characters. */
const LENGTH_PER_WORKER = 300_000;
/** Past this, parsing is no longer what the rules wait for. */
const MOST_WORKERS = 3;
/** A thread that dies says nothing to one that is blocked. */
const PATIENCE_MS = 10_000;

/** The states of the pools that still have a thread, by thread. */
const running = new Map<Worker, Int32Array>();

/** Node aborts the process if it ends a thread that is in the native parser, so each finishes its text first. */
function settleThreads(): void {
  const pools = new Set(running.values());
  for (const states of pools)
    for (const index of states.keys()) Atomics.compareExchange(states, index, STATE.waiting, STATE.ended);
  for (const states of pools) for (const index of states.keys()) Atomics.wait(states, index, STATE.taken, PATIENCE_MS);
}

function settleAtExit(worker: Worker, states: Int32Array): void {
  if (running.size === 0) process.on('exit', settleThreads);
  running.set(worker, states);
  worker.on('exit', () => {
    running.delete(worker);
    if (running.size === 0) process.off('exit', settleThreads);
  });
}

/**
 * Parses texts on other threads, in the order given, while this one runs the rules. Rules ask for files as
 * they meet them and cannot await, so results are handed over through shared memory rather than by promises.
 */
export class ParsePool {
  private readonly states: Int32Array;
  private readonly indexes: Map<string, number>;
  private readonly results = new Map<number, Encoded>();
  private readonly ports: MessagePort[] = [];

  constructor(
    private readonly jobs: ParseJob[],
    depth: Depth,
  ) {
    this.states = new Int32Array(new SharedArrayBuffer(jobs.length * Int32Array.BYTES_PER_ELEMENT));
    this.indexes = new Map(jobs.map(({ text }, index) => [text, index]));
    for (let count = workerCount(jobs); count > 0; count--) {
      const { port1, port2: port } = new MessageChannel();
      const workerData: WorkerData = { jobs, depth, states: this.states, port };
      const worker = new Worker(new URL('./parse-worker.js', import.meta.url), { workerData, transferList: [port] });
      // What a thread fails to parse is parsed here, where the failure is reported.
      worker.on('error', () => {}).unref();
      settleAtExit(worker, this.states);
      this.ports.push(port1);
    }
  }

  /** Undefined if the caller is to parse the text itself, which no thread then starts on. */
  take(text: string): Encoded | undefined {
    const index = this.indexes.get(text);
    if (index === undefined) return undefined;
    if (Atomics.compareExchange(this.states, index, STATE.waiting, STATE.ended) === STATE.waiting) return undefined;
    Atomics.wait(this.states, index, STATE.taken, PATIENCE_MS);
    for (const port of this.ports) {
      for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) {
        const result: WorkerResult = next.message;
        this.results.set(result.index, result.encoded);
      }
    }
    const encoded = this.results.get(index);
    this.results.delete(index);
    return encoded;
  }

  /** Gives the caller a text that no thread has started on, if it would otherwise wait for `text`. */
  spareJob(text: string): string | undefined {
    const index = this.indexes.get(text);
    if (index === undefined || Atomics.load(this.states, index) !== STATE.taken) return undefined;
    return this.jobs[this.states.indexOf(STATE.waiting, index)]?.text;
  }
}

function workerCount(jobs: ParseJob[]): number {
  const chosen = process.env.ULTRARUST_WORKERS;
  if (chosen && !/^\d{1,2}$/.test(chosen))
    throw new UserError('ULTRARUST_WORKERS must be a whole number from 0 to 99.');
  // A thread starts from a file of the bundle.
  if (!IS_BUNDLED || jobs.length === 0) return 0;
  if (chosen) return Number(chosen);
  const length = jobs.reduce((sum, { text }) => sum + text.length, 0);
  return Math.min(availableParallelism() - 1, MOST_WORKERS, Math.floor(length / LENGTH_PER_WORKER));
}
