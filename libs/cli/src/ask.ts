import { createInterface } from 'node:readline/promises';

/** Asks for a yes or no on stderr. Undefined if stdin ends without an answer. */
export async function ask(question: string): Promise<boolean | undefined> {
  process.stderr.write(`${question} [y/N] `);
  for await (const answer of createInterface({ input: process.stdin })) {
    process.stdin.destroy();
    return /^y(es)?$/i.test(answer.trim());
  }
  return undefined;
}
