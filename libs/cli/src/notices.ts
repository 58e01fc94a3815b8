import { printable } from '@ultrarust/report';

const noted = new Set<string>();

export function note(message: string): void {
  process.stderr.write(`note: ${printable(message)}\n`);
}

/** For the policy's notices, since a command may read the policy several times. */
export function noteOnce(message: string): void {
  if (!noted.has(message)) note(message);
  noted.add(message);
}

export function warn(message: string): void {
  process.stderr.write(`warning: ${printable(message)}\n`);
}
