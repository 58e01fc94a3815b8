import { gzipSync } from 'node:zlib';
import {
  groupBy,
  type Location,
  nameOf,
  plural,
  type Severity,
  STAGES,
  type TraceStep,
  VERSION,
  type Verdict,
} from '@ultrarust/core';
import type * as Sarif from 'sarif';
import { jsonText } from '../escape';
import { levelWord } from '../tally';
import type { Checkout } from './checkout';
import { INCOMPLETE, type Problem, problemsOf } from './problems';
import { ruleHelp } from './rule-help';

/** GitHub rejects the whole of an upload that is past one of these. */
const MOST_RESULTS = 25_000;
const MOST_GZIPPED_BYTES = 10_000_000;
const LONGEST_DESCRIPTION = 1024;
/** A score inside each of GitHub's bands. */
const SECURITY_SCORES: Record<Severity, string> = {
  critical: '9.5',
  high: '8.0',
  medium: '5.5',
  low: '2.0',
  info: '0.1',
};

/** SARIF 2.1.0. Past GitHub's limits it keeps the worst results, and says so. */
export function renderSarif(verdict: Verdict, checkout: Checkout): string {
  const problems = problemsOf(verdict, checkout);
  for (let kept = Math.min(problems.length, MOST_RESULTS); ; kept = Math.floor(kept * 0.7)) {
    const text = `${jsonText(logOf(verdict, problems.slice(0, kept), problems.length - kept, checkout), 2)}\n`;
    if (kept <= 1 || gzipSync(text).length <= MOST_GZIPPED_BYTES) return text;
  }
}

function logOf(verdict: Verdict, problems: Problem[], leftOut: number, checkout: Checkout): Sarif.Log {
  const byRule = groupBy(problems, nameOf);
  const indexes = new Map([...byRule.keys()].map((name, index) => [name, index]));
  const notifications = (level: Sarif.Notification.level, texts: string[]): Sarif.Notification[] =>
    texts.map((text) => ({ level, message: messageOf(text) }));
  const causes = problems.filter(({ rule }) => rule === INCOMPLETE).map(({ message }) => message);
  const cut = `${plural(leftOut, 'finding')} left out, to stay within GitHub's limits. The JSON report has all.`;
  const notices = STAGES.flatMap((stage) => verdict.stages[stage].notices);
  const rules = [...byRule.values()].map((group) => ruleOf(group, checkout));
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'UltraRust', semanticVersion: VERSION, rules } },
        columnKind: 'unicodeCodePoints',
        invocations: [
          {
            executionSuccessful: verdict.outcome !== 'incomplete',
            toolExecutionNotifications: [
              ...notifications('error', causes),
              ...notifications('warning', leftOut > 0 ? [cut] : []),
              ...notifications('note', notices),
            ],
          },
        ],
        results: problems.map((problem) => resultOf(problem, indexes.get(nameOf(problem)), checkout)),
      },
    ],
  };
}

/** GitHub grades by rule and not by result, so a rule takes the grade of its worst finding. */
function ruleOf(problems: [Problem, ...Problem[]], checkout: Checkout): Sarif.ReportingDescriptor {
  const [worst] = problems;
  const { summary, why, instead, url } = ruleHelp(worst, checkout);
  const help = [summary, why, instead, url].filter(Boolean).join('\n\n');
  const cwes = new Set(problems.flatMap(({ cwe }) => cwe ?? []));
  const isSecurity = cwes.size > 0 || worst.source === 'security' || worst.rule === 'vulnerability';
  const description = (text: string): Sarif.MultiformatMessageString => ({
    text: [...text].slice(0, LONGEST_DESCRIPTION).join(''),
  });
  return {
    id: nameOf(worst),
    shortDescription: description(summary),
    fullDescription: description(why ? `${summary} ${why}` : summary),
    help: { text: help, markdown: help },
    helpUri: url,
    defaultConfiguration: { level: levelWord(worst) },
    properties: {
      tags: [
        ...new Set([isSecurity ? 'security' : worst.stage, worst.stage]),
        ...[...cwes].map((cwe) => `external/cwe/cwe-${String(cwe).padStart(3, '0')}`),
      ],
      precision: worst.confidence,
      'security-severity': isSecurity ? SECURITY_SCORES[worst.severity] : undefined,
    },
  };
}

function resultOf(problem: Problem, ruleIndex: number | undefined, checkout: Checkout): Sarif.Result {
  const { message, fix, trace = [], stage, severity, confidence, crates } = problem;
  const steps = trace.map((step) => ({ location: stepOf(step, checkout) }));
  return {
    ruleId: nameOf(problem),
    ruleIndex,
    level: levelWord(problem),
    message: messageOf(fix ? `${message}\n\nFix: ${fix}` : message),
    locations: [{ physicalLocation: { artifactLocation: artifactOf(problem.path), region: regionOf(problem) } }],
    partialFingerprints: { primaryLocationLineHash: problem.fingerprint },
    codeFlows: steps.length > 0 ? [{ threadFlows: [{ locations: steps }] }] : undefined,
    fixes: fixesOf(problem, checkout),
    properties: { stage, severity, confidence, crates },
  };
}

function stepOf(step: TraceStep, checkout: Checkout): Sarif.Location {
  const path = checkout.pathOf(step.file);
  if (path === undefined) return { message: messageOf(`${step.message} (${step.file}:${step.line})`) };
  return {
    physicalLocation: { artifactLocation: artifactOf(path), region: regionOf(step) },
    message: messageOf(step.message),
  };
}

function fixesOf({ edits = [], fix }: Problem, checkout: Checkout): Sarif.Fix[] | undefined {
  const artifactChanges: Sarif.ArtifactChange[] = [];
  for (const [path, own] of groupBy(edits, ({ file }) => checkout.pathOf(file))) {
    // A part of a fix would break the code.
    if (path === undefined) return undefined;
    artifactChanges.push({
      artifactLocation: artifactOf(path),
      replacements: own.map((edit) => ({ deletedRegion: regionOf(edit), insertedContent: { text: edit.replacement } })),
    });
  }
  return edits.length > 0 ? [{ description: messageOf(fix || 'Apply the edit.'), artifactChanges }] : undefined;
}

function artifactOf(path: string): Sarif.ArtifactLocation {
  return { uri: path.split('/').map(encodeURIComponent).join('/'), uriBaseId: '%SRCROOT%' };
}

function regionOf({ line, col, endLine, endCol }: Location): Sarif.Region {
  return { startLine: line, startColumn: col, endLine, endColumn: endCol };
}

/** Even in a plain message, SARIF reads `{0}` as a placeholder and `[text](target)` as a link. */
function messageOf(text: string): Sarif.Message {
  const literal = text.replace(/[{}]/g, '$&$&');
  return { text: literal.includes('](') ? literal.replace(/[\\[\]]/g, '\\$&') : literal };
}
