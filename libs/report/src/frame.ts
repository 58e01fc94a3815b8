import { type JudgedFinding, type Location, nameOf } from '@ultrarust/core';
import type { Colors } from 'picocolors/types';
import stringWidth from 'string-width';
import { levelWord } from './tally';
import { printable, printableLine } from './terminal';

export interface FrameStyle {
  colors: Colors;
  /** Turns a report's path into the one to show. */
  pathOf: (file: string) => string;
}

const TAB = '    ';
const MOST_CRATES_NAMED = 5;

/** One finding, laid out as rustc does it, so that editors and people already know how to read it. */
export function renderFinding(finding: JudgedFinding, { colors, pathOf }: FrameStyle): string {
  const { level, severity, confidence, line, snippet, trace = [], crates } = finding;
  const tint = level === 'deny' ? colors.red : colors.yellow;
  const margin = ' '.repeat(String(line).length);
  const placeOf = (at: Location): string => `${printableLine(pathOf(at.file))}:${at.line}:${at.col}`;
  const note = (label: string, text: string): string =>
    `${margin} ${colors.blue('=')} ${colors.bold(label)}: ${hang(text, `${margin}   `)}`;
  const grade = [severity, confidence !== 'high' && `${confidence} confidence`, finding.cwe && `CWE-${finding.cwe}`]
    .filter(Boolean)
    .join(', ');
  const title = `${levelWord(finding)}[${printableLine(nameOf(finding))}]`;

  const lines = [
    `${colors.bold(tint(title))}: ${colors.bold(hang(finding.message, '  '))}`,
    `${margin}${colors.blue('-->')} ${placeOf(finding)} ${colors.dim(`(${grade})`)}`,
  ];
  const underline = underlineOf(finding);
  if (underline) {
    lines.push(
      `${colors.blue(`${line} |`)} ${printableLine(snippet).replaceAll('\t', TAB)}`,
      `${margin} ${colors.blue('|')} ${tint(underline)}`,
    );
  }
  for (const step of trace) lines.push(note('trace', `${step.message} (${placeOf(step)})`));
  if (crates.length > 1) lines.push(note('reaches', nameSome(crates)));
  if (finding.fix) lines.push(note('fix', finding.fix));
  return lines.join('\n');
}

export function nameSome(names: string[]): string {
  const rest = names.length - MOST_CRATES_NAMED;
  const named = rest > 1 ? `${names.slice(0, MOST_CRATES_NAMED).join(', ')} and ${rest} more` : names.join(', ');
  return printableLine(named);
}

/** Indents the later lines of a text, so that none of it can pass for a line of the report. */
export function hang(text: string, indent: string): string {
  return printable(text).replaceAll('\n', `\n${indent}`);
}

/** Undefined for a finding about a whole file. */
function underlineOf({ snippet, snippetCol, line, col, endLine, endCol }: JudgedFinding): string | undefined {
  if (snippet === '' || (line === 1 && endLine === 1 && endCol === 1)) return undefined;
  const characters = [...printableLine(snippet)];
  const width = (from: number, to?: number): number =>
    stringWidth(characters.slice(from, to).join('').replaceAll('\t', TAB));
  const marked = width(col - snippetCol, endLine === line ? endCol - snippetCol : undefined);
  return ' '.repeat(width(0, col - snippetCol)) + '^'.repeat(Math.max(1, marked));
}
