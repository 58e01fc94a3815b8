import { byGravity, findingsOf, type JudgedFinding, nameOf, plural, STAGES, type Verdict } from '@ultrarust/core';
import { printable } from '@ultrarust/report';

const MOST_FINDINGS = 15;
const MOST_OTHER_LINES = 8;
const LONGEST_TEXT = 200;

/** What keeps the gate from passing, short enough for a prompt. Empty if it passes. */
export function describeFailure(verdict: Verdict, pathOf: (file: string) => string, command: string): string {
  const denied = findingsOf(verdict)
    .filter(({ level }) => level === 'deny')
    .sort(byGravity);
  const causes = STAGES.flatMap((stage) => verdict.stages[stage].errors.map(({ message }) => `${stage}: ${message}`));
  const lineOf = (finding: JudgedFinding): string =>
    `${clipped(`${pathOf(finding.file)}:${finding.line}:${finding.col} ${nameOf(finding)}: ${finding.message}`)}` +
    (finding.fix === '' ? '' : `\n  fix: ${clipped(finding.fix)}`);
  return [
    denied.length > 0 &&
      `UltraRust denies ${plural(denied.length, 'finding')}. Mend the code; do not suppress a finding or relax the policy.\n` +
        listed(denied.map(lineOf), MOST_FINDINGS),
    causes.length > 0 && describeIncomplete(causes),
    verdict.outcome !== 'pass' && `\`${command}\` gives the full report.`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

export function describeIncomplete(causes: string[]): string {
  return (
    "UltraRust's check is INCOMPLETE, which is not a pass. Mend the cause if it is yours; if not, tell the user.\n" +
    shortList(causes)
  );
}

export function shortList(lines: string[]): string {
  return listed(
    lines.map((line) => clipped(line, 2 * LONGEST_TEXT)),
    MOST_OTHER_LINES,
  );
}

function listed(lines: string[], most: number): string {
  const more = lines.length > most ? [`and ${lines.length - most} more`] : [];
  return [...lines.slice(0, most), ...more].map((line) => `- ${line}`).join('\n');
}

function clipped(text: string, longest = LONGEST_TEXT): string {
  const characters = [...printable(text.replace(/\s+/g, ' '))];
  return characters.length > longest ? `${characters.slice(0, longest).join('')}…` : characters.join('');
}
