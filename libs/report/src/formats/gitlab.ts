import { nameOf, type Severity, type Verdict } from '@ultrarust/core';
import { jsonText } from '../escape';
import type { Checkout } from './checkout';
import { problemsOf } from './problems';

const GRADES: Record<Severity, string> = {
  critical: 'blocker',
  high: 'critical',
  medium: 'major',
  low: 'minor',
  info: 'info',
};

/** GitLab's Code Quality report. */
export function renderGitlab(verdict: Verdict, checkout: Checkout): string {
  const entries = problemsOf(verdict, checkout).map((problem) => ({
    description: problem.message,
    check_name: nameOf(problem),
    fingerprint: problem.fingerprint,
    severity: GRADES[problem.severity],
    location: { path: problem.path, lines: { begin: problem.line, end: problem.endLine } },
  }));
  return `${jsonText(entries, 2)}\n`;
}
