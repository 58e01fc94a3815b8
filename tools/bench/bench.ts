import { fileURLToPath } from 'node:url';

/** What every row is given. */
export interface Bench {
  /** The workspace to measure. It is only read. */
  path: string;
  /** Removed at the end. */
  scratch: string;
  rounds: number;
  /** The size of the smaller generated workspace. */
  crates: number;
  /** A file that replaces the copy's `ultrarust.toml`. */
  policy?: string;
  package?: string;
  /** Flags for the program that a row measures, from after `--`. */
  flags: string[];
}

/** Gives the lines to print. */
export type Row = (bench: Bench) => Promise<string[]>;

/** The row cannot run on this machine or workspace. Any other error fails the benchmark. */
export class Skipped extends Error {}

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));
export const ULTRARUST = [process.execPath, fileURLToPath(new URL('../../dist/cli.js', import.meta.url))];

/** For work that several rows need. */
export function shared<Value>(make: (bench: Bench) => Promise<Value>): (bench: Bench) => Promise<Value> {
  let value: Promise<Value> | undefined;
  return (bench) => {
    value ??= make(bench);
    return value;
  };
}
