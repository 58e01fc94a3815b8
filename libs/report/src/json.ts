import {
  findingsOf,
  type JudgedFinding,
  type Location,
  nameOf,
  SEVERITIES,
  STAGES,
  type StageVerdict,
  VERSION,
  type Verdict,
} from '@ultrarust/core';
import { jsonText } from './escape';

const SCHEMA_VERSION = 1;

export function renderJson(verdict: Verdict): string {
  const { outcome, stages, crates } = verdict;
  const supplyChain = stages['supply-chain'].findings;
  const count = (rule: string): number => supplyChain.filter((finding) => finding.rule === rule).length;
  const all = findingsOf(verdict);
  const bySeverity = SEVERITIES.map(
    (severity) => [severity, all.filter((finding) => finding.severity === severity).length] as const,
  );
  const report = {
    ultrarust_version: VERSION,
    schema_version: SCHEMA_VERSION,
    pass: outcome === 'pass',
    crates: crates.map(({ name, outcome: own }) => ({ name, pass: own === 'pass' })),
    stages: {
      supply_chain: {
        ...stageHead(stages['supply-chain']),
        vulnerabilities: count('vulnerability'),
        banned_deps: count('banned'),
        license_violations: count('license'),
        unsafe_in_deps: count('unsafe-in-dependency'),
        findings: supplyChain.map(toJson),
      },
      compile_lint: { ...stageHead(stages.lint), violations: stages.lint.findings.map(toJson) },
      security: { ...stageHead(stages.security), findings: stages.security.findings.map(toJson) },
      modules: { ...stageHead(stages.modules), findings: stages.modules.findings.map(toJson) },
    },
    summary: {
      total_issues: all.length,
      baselined: STAGES.reduce((sum, stage) => sum + stages[stage].baselined, 0),
      by_severity: Object.fromEntries(bySeverity.filter(([, total]) => total > 0)),
    },
  };
  return `${jsonText(report, 2)}\n`;
}

function stageHead({ pass, status, errors, notices }: StageVerdict): object {
  return {
    pass,
    status,
    errors: errors.length > 0 ? errors.map(({ message, crates }) => `${crates.join(', ')}: ${message}`) : undefined,
    notices: notices.length > 0 ? notices : undefined,
  };
}

function toJson(finding: JudgedFinding): object {
  const { source, rule, severity, level, confidence, crate, crates, message, snippet, fix, fingerprint, trace, edits } =
    finding;
  return {
    source,
    check_name: nameOf(finding),
    rule,
    severity,
    level,
    confidence,
    cwe: finding.cwe === undefined ? undefined : `CWE-${finding.cwe}`,
    crate,
    crates,
    ...place(finding),
    message,
    snippet,
    fix,
    fingerprint,
    trace: trace?.map((step) => ({ ...place(step), message: step.message })),
    edits: edits?.map((edit) => ({ ...place(edit), replacement: edit.replacement })),
  };
}

function place({ file, line, col, endLine, endCol }: Location): object {
  return { file, line, col, end_line: endLine, end_col: endCol };
}
