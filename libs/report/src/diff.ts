import picocolors from 'picocolors';
import { withoutControls } from './terminal';

/** A unified diff, fit for a terminal. */
export function renderDiff(diff: string, color: boolean): string {
  const { bold, cyan, green, red } = picocolors.createColors(color);
  return withoutControls(diff).replaceAll(/^[-+@].*/gm, (line) => {
    if (/^(---|\+\+\+) (a\/|b\/|\/dev\/null)/.test(line)) return bold(line);
    return line.startsWith('@') ? cyan(line) : line.startsWith('+') ? green(line) : red(line);
  });
}
