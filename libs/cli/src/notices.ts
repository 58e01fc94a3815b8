import { printable } from '@ultrarust/report';

const printed = new Set<string>();

/** Once, however often a command reads the policy. */
export function printNotice(notice: string): void {
  if (!printed.has(notice)) process.stderr.write(`note: ${printable(notice)}\n`);
  printed.add(notice);
}
